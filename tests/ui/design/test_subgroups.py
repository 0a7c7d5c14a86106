from dataclasses import replace

from core.study.mapping import PatientsSource, SubgroupCoding
from core.study.model import DesignInputs, Look, Study, Summary
from core.study.scenario import Scenario
from ui.design.subgroups import added, removed, renamed

STUDY = Study(
    design=DesignInputs(("A", "B", "C"), (0.5, 0.3, 0.2), events_per_information=(5.0, 6.0, 7.0)),
    patients=PatientsSource(subgroup=SubgroupCoding("group", {"A": (1,), "B": (2,), "C": (3,)})),
    looks=(Look(summary={"A": Summary(events=1), "B": Summary(events=2)}),),
    scenario=Scenario(
        log_hazard_ratio=(-0.5, -0.2, -0.1), association=0.8, hazard=(1.0, 2.0, 3.0), knots=(1, 2)
    ),
)


def test_a_new_name_reaches_the_mapping_and_the_summaries():
    study = renamed(STUDY, 1, "HER2.low")
    assert study.design.subgroups == ("A", "HER2.low", "C")
    assert study.patients.subgroup.values == {"A": (1,), "HER2.low": (2,), "C": (3,)}
    assert study.looks[0].summary["HER2.low"].events == 2
    assert renamed(study, 1, "B") == STUDY


def test_removing_drops_that_subgroups_values_but_not_an_interval_of_the_hazard():
    study = removed(STUDY, 0)
    assert (study.design.prevalence, study.design.events_per_information) == ((0.6, 0.4), (6.0, 7.0))
    assert list(study.patients.subgroup.values) == ["B", "C"] and list(study.looks[0].summary) == ["B"]
    assert (study.scenario.log_hazard_ratio, study.scenario.hazard) == ((-0.2, -0.1), (1.0, 2.0, 3.0))


def test_an_added_subgroup_is_like_the_last_but_has_no_effect():
    study = added(STUDY)
    assert (study.design.subgroups[3], study.design.prevalence) == ("S4", (0.5, 0.3, 0.1, 0.1))
    assert study.design.events_per_information[3] == 7.0
    assert (study.scenario.log_hazard_ratio[3], study.scenario.association) == (0.0, 0.8)
    assert added(Study(scenario=Scenario(hazard=((1.0,), (2.0,))))).scenario.hazard == (
        (1.0,),
        (2.0,),
        (2.0,),
    )


def guided(**shares):
    design = replace(STUDY.design, kind="guided", alpha_shares=shares)
    return replace(STUDY, design=design, looks=(Look(keep=("A", "B")),))


def test_a_new_name_reaches_the_shares_and_the_committees_choice():
    study = renamed(renamed(guided(**{"A": 0.5, "B+A": 0.3, "full": 0.2}), 0, "HER2+"), 1, "low")
    assert study.design.alpha_shares == {"HER2+": 0.5, "HER2++low": 0.3, "full": 0.2}
    assert study.looks[0].keep == ("HER2+", "low")


def test_a_removed_subgroup_leaves_every_candidate():
    study = removed(guided(**{"A": 0.4, "B": 0.1, "A+B": 0.2, "A+C": 0.1, "full": 0.2}), 1)
    assert study.design.alpha_shares == {"A": 0.6, "full": 0.3} and study.looks[0].keep == ("A",)
