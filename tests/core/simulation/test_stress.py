import csv
import math
from dataclasses import replace

import pytest

from core.problems import Cancelled, InputError
from core.simulation.stress_worlds import worlds_of
from core.study.file import load_study
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study
from core.workflow.stress import stress_study
from tests.core.simulation.studies import guided_study, study_with


def effects(scenario):
    keys = ("log_hazard_ratio", "treatment_slope", "treatment_response", "assay_shift")
    values = [getattr(scenario, key) for key in keys]
    return [each for value in values for each in (value if isinstance(value, tuple) else (value, value))]


def test_each_world_has_its_own_effects_and_no_other():
    study = guided_study(
        log_hazard_ratio=(-0.3, -0.1),
        treatment_response=(-1.0, 2.0),
        association=(0.5, 0.25),
        treatment_slope=-1,
        assay_shift=3,
        intercept_variance=(4, 9),
    )
    made = worlds_of(study)
    expected = {
        "no-effect": [0, 0, 0, 0, 0, 0, 0, 0],
        "assay-falls": [0, 0, 0, 0, 0, 0, -1, -1.5],
        "assay-rises": [0, 0, 0, 0, 0, 0, 1, 1.5],
        "direct": [-0.8, 0, 0, 0, 0, 0, 0, 0],
        "half-and-half": [-0.4, 0, 0, 0, -0.8, 0, 0, 0],
        "through-biomarker": [0, 0, 0, 0, -1.6, 0, 0, 0],
        "everyone": [-0.4, -0.4, 0, 0, -0.8, -1.6, 0, 0],
    }
    found = made.without_benefit | made.with_benefit
    assert list(found) == list(expected) and not made.notices
    for name, values in expected.items():
        assert effects(found[name]) == pytest.approx(values)


def test_with_no_association_or_no_effect_the_result_says_what_it_did():
    made = worlds_of(guided_study(association=0, log_hazard_ratio=0))
    assert list(made.with_benefit) == ["direct", "everyone"]
    assert effects(made.with_benefit["everyone"]) == [-0.5, -0.5, 0, 0, 0, 0, 0, 0]
    assert [notice.code for notice in made.notices] == ["effect-from-design", "worlds-left-out"]
    in_years = {"log_hazard_ratio": None, "rmst_difference": 0.3}
    with pytest.raises(InputError, match="no hazard ratio"):
        worlds_of(study_with(design=in_years, analysis={"method": "rmst"}, log_hazard_ratio=0))


def test_a_world_is_a_plain_simulation_with_the_design_held_fixed():
    study = study_with(30, (), {"events": None}, {"method": "cox"})
    design, world = design_study(study), stress_study(study, threads=2).worlds["through-biomarker"]
    assert world.simulation.designs["cox"] == design
    fixed = replace(study.design, events_per_information=design.events_per_information)
    alone = replace(study, design=fixed, scenario=worlds_of(study).with_benefit["through-biomarker"])
    assert world.simulation.methods == simulate_study(alone, threads=1).simulation.methods


def test_the_warning_names_each_world_and_method_with_false_claims():
    found = stress_study(guided_study(40), both_kinds=True)
    assert found.methods == ("log-rank", "conditional-score")
    (notice,) = (each for each in found.notices if each.code == "false-claims-above-alpha")
    assert '"assay-rises"' in notice.message and '"conditional-score"' in notice.message


def test_results_fill_in_and_cancelling_keeps_them():
    seen = []

    def cancel(share, doing):
        if seen:
            raise Cancelled

    found = stress_study(guided_study(1_000_000), cancel, watch=seen.append)
    assert found.partial and found.notices[0].code == "partial" and 0 < seen[0].trials <= found.trials
    assert {world.simulation.methods["log-rank"].fwer.count for world in found.worlds.values()} == {
        found.trials
    }


def test_false_claims_are_judged_by_survival_and_the_error_rate_by_the_hypothesis():
    """A direct benefit that a rise of the biomarker more than undoes."""
    study = study_with(200, ("cox-biomarker", "cox"), log_hazard_ratio=-0.5, treatment_response=1.0)
    simulation = simulate_study(study).simulation
    given_level, plain = simulation.methods["cox-biomarker"], simulation.methods["cox"]
    assert (given_level.fwer.value, given_level.true_claims.value, given_level.true_nulls) == (0, 0, ())
    assert given_level.false_claims.value == given_level.reject_any.value > 0.5
    assert plain.true_nulls == ("S1", "S2", "full")
    assert [notice.code for notice in simulation.notices] == ["false-claims-above-alpha"]


@pytest.mark.parametrize(("kind", "trials"), [("guided", 1500), ("threshold", 120)])
def test_every_world_agrees_with_the_independent_implementation(shared, kind, trials):
    with (shared / "reference-stress.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["kind"] == kind]
    methods = list(dict.fromkeys(row["method"] for row in rows))
    keys = {"design.kind": kind, "simulation.methods": methods, "simulation.trials": trials}
    worlds = stress_study(load_study(shared / "studies" / "ctdna.toml", keys)).worlds
    assert len(rows) == 7 * len(methods)
    for row in rows:
        summary, theirs = worlds[row["world"]].simulation.methods[row["method"]], int(row["trials"])
        shares = {f"select_{name}": summary.selection[name] for name in ("S1", "full", "none")}
        for key, share in (shares | {"reject_any": summary.reject_any}).items():
            both = (share.value * trials + float(row[key]) * theirs) / (trials + theirs)
            error = math.sqrt(both * (1 - both) * (1 / trials + 1 / theirs))
            assert share.value == pytest.approx(float(row[key]), abs=4 * error), (row, key)
        for key, mean in (("years", summary.years), ("patients", summary.patients)):
            assert mean.value == pytest.approx(
                float(row[key]), abs=4 * mean.se * math.sqrt(1 + trials / theirs)
            )


def test_a_mishap_in_every_world_is_told_once():
    (notice,) = stress_study(guided_study(60, max_patients=30)).notices
    assert notice.code == "events-ran-out" and "6 other worlds" in notice.message
