"""Legal but unusual studies, and what is said about them."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from app.commands.analyse import print_analysis
from core import analyse_study
from core.monitoring.look import ConditionalPower
from core.problems import InputError
from core.report.interim.sentences import analysis_answer, conditional_power_sentence, overrun_sentence
from core.simulation.calibration import calibrate
from core.simulation.results import SweepPoint
from core.simulation.scenario import visit_times
from core.study.keys import study_from_tables
from core.study.model import AnalysisPlan, Spending, Study
from core.study.presets import BASE_STUDY
from core.study.scenario import Scenario
from core.workflow.design import design_study
from core.workflow.sweep import study_at
from tests.core.workflow.test_analyse import CONTINUES, INPUTS, analysed, codes, look


def designed(**changes):
    return design_study(Study(design=replace(INPUTS, **changes)))


@pytest.mark.parametrize(
    ("key", "value"),
    [("threshold", 1e-200), ("selection_probability", 0.25 + 1e-11), ("log_hazard_ratio", -1e-200)],
)
def test_an_input_next_to_its_limit_is_refused(key, value):
    with pytest.raises(InputError) as raised:
        designed(**{key: value})
    assert raised.value.key == f"design.{key}"


def test_a_first_look_has_at_least_one_event():
    assert designed(threshold=0.002, events_per_information=1e-6).events[0] == 1


def test_a_subgroup_with_hardly_any_events_is_named():
    (notice,) = [n for n in designed(prevalence=(0.95, 0.05)).notices if n.code == "few-first-events"]
    assert notice.prominent and notice.message.startswith("S2 is expected to have only 2.4 events")
    assert "few-first-events" not in codes(designed())


def test_a_next_look_whose_events_are_in_is_not_called_future():
    _, detail = analysis_answer(analysed(CONTINUES, look(-0.45, 0.2, 160), timing=(0.4, 0.7)))
    assert detail.endswith("The next look is planned at 148 events, and there are already 160.")


def test_an_over_run_ends_a_trial_that_might_have_gone_on():
    weak = look(-0.255, second=0.05)
    assert analysed(weak, futility="non-binding").conditional_power
    ended = analysed(weak, look(-0.5, 0.3, 52, overrun=True), futility="non-binding")
    headline, detail = analysis_answer(ended)
    assert headline == "Stop for futility in S1." and "go on" not in detail
    assert ended.conditional_power is None


def test_the_inference_at_a_non_binding_bound_is_provisional(capsys):
    print_analysis(analysed(look(-0.255, second=0.05), futility="non-binding"))
    assert "If the trial stops here: One-sided p" in capsys.readouterr().out


def test_a_conditional_power_is_never_called_certain():
    sentence = conditional_power_sentence(designed(), ConditionalPower(1.0, 0.0, 0.5, -2.0, (), ()))
    assert "is >99.9% under" in sentence and "and <0.1% under" in sentence


def test_an_over_run_that_selects_says_whom():
    found = analysed(look(-0.1, second=0.0), look(-0.1, 0.3, 52, second=-0.9, overrun=True))
    assert "(52 events in S1), the population is S2 and Z = 1.96" in overrun_sentence(
        found.design, found.overruns[0]
    )


def test_a_look_that_leaves_alpha_unspent_does_not_claim_to_spend_it_all():
    found = analysed(look(-0.9, second=0.0, final=True), threshold=2.6, events=(46, 200))
    assert {"early-last-look", "alpha-unspent"} <= {notice.code for notice in found.looks[0].notices}
    assert not any("spends all" in notice.message for notice in found.notices)


def test_a_typed_rmst_difference_in_months_is_refused():
    study = Study(
        design=replace(INPUTS, rmst_difference=0.4),
        analysis=AnalysisPlan("rmst"),
        looks=(look(7.2, 3.9, second=0.1),),
    )
    with pytest.raises(InputError, match="in years") as raised:
        analyse_study(study)
    assert raised.value.key == "looks.1.summary.S1.estimate"


def test_a_visit_far_beyond_the_last_one_is_left_out():
    assert visit_times(Scenario(visit_weeks=(0, 1e300), then_every_months=1)).tolist() == [0]


def test_a_spending_family_may_be_named_alone():
    study = study_from_tables({"design": {"alpha_spending": "pocock"}})
    assert study.design.alpha_spending == Spending("pocock")


def test_a_count_with_decimals_is_told_apart_from_a_whole_number():
    with pytest.raises(InputError, match="a whole number, not a number with decimals"):
        study_from_tables({"design": {"events": [50.0, 200]}})


def test_a_sweep_does_not_round_its_patients_in_silence():
    with pytest.raises(InputError, match="whole number"):
        study_at(BASE_STUDY, SweepPoint({"max_patients": 150.5}), recalibrate=False)


def test_two_threads_share_one_calibration():
    study = replace(BASE_STUDY, scenario=replace(BASE_STUDY.scenario, source="not calibrated before"))
    begun = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(calibrate, study, "cox", 0.5, lambda *_: begun.set())
        assert begun.wait(60)
        said = set()
        second = calibrate(study, "cox", 0.5, lambda _, doing: said.add(doing))
    assert first.result() is second and said <= {"Calibrating"}
