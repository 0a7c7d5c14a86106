import datetime
from dataclasses import replace

import numpy as np
import pytest

from core import analyse_study
from core.data.load import load_look
from core.problems import InputError
from core.report.interim.sentences import analysis_answer, overrun_sentence
from core.study.file import load_study
from core.study.model import DesignInputs, Look, Study, Summary
from core.workflow.analyse import Analyser
from core.workflow.design import design_study
from core.workflow.results import LookError
from resources import EXAMPLE

INPUTS = DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=5.0)


def look(first, se=0.33, events=46, second=None, **keys):
    summary = {"S1": Summary(first, se, events)} | (
        {} if second is None else {"S2": Summary(second, 0.46, 24)}
    )
    return Look(summary=summary, **keys)


def analysed(*looks, **changes):
    return analyse_study(Study(design=replace(INPUTS, **changes), looks=looks))


def codes(analysis):
    return {notice.code for notice in analysis.notices}


def with_cohort(change, **plan):
    study = load_study(EXAMPLE)
    data = load_look(study)
    data = replace(data, cohort=change(data.cohort))
    study = replace(study, analysis=replace(study.analysis, **plan))
    return Analyser(study, design_study(study), lambda *_: data).run()


CONTINUES, WINS = look(-0.58, second=0.05), look(-1.1, second=0.05)


def test_the_answer_is_a_sentence():
    assert analysis_answer(analysed(CONTINUES)) == (
        "Continue in S1 only.",
        "Z = 1.76 lies between 0.79 and 3.03. The final analysis is at 200 events.",
    )


def test_a_z_just_below_its_bound_is_not_rounded_onto_it():
    _, detail = analysis_answer(analysed(CONTINUES, look(-2.099 * 0.16, 0.16, 197)))
    assert detail == "Z = 2.099 is below the final bound of 2.100."


@pytest.mark.parametrize(
    ("looks", "key", "before"),
    [
        ((WINS, look(-0.4, 0.16, 200)), "looks.2.overrun", 1),
        ((CONTINUES, look(-0.4, 0.16, 200, overrun=True)), "looks.2.overrun", 1),
        ((CONTINUES, look(-0.4, 0.2, 120)), "looks.2.final", 1),
        ((look(-0.58),), "looks.1.summary.S2.estimate", 0),
        ((look(-0.58, se=0, second=0),), "looks.1.summary.S1.se", 0),
        ((replace(CONTINUES, cutoff=datetime.date(2025, 1, 1)),), "looks.1.summary", 0),
        ((replace(CONTINUES, method="cox"),), "looks.1.method", 0),
        ((Look(),), "patients.file", 0),
    ],
)
def test_a_look_that_cannot_be_taken_names_its_key_and_keeps_those_before(looks, key, before):
    with pytest.raises(LookError) as caught:
        analysed(*looks)
    assert (caught.value.key, len(caught.value.partial.looks)) == (key, before)


def test_going_on_past_non_binding_futility_is_stated():
    analysis = analysed(look(-0.253, second=0), look(-0.41, 0.16, 197), futility="non-binding")
    assert [found.decision for found in analysis.looks] == ["futility", "efficacy"]
    assert "futility-overruled" in codes(analysis)


@pytest.mark.parametrize(("estimate", "reverses"), [(-1.05, False), (-0.7, True)])
def test_over_running_events_leave_the_decision_and_flag_a_reversal(estimate, reverses):
    alone, analysis = analysed(WINS), analysed(WINS, look(estimate, 0.3, 56, overrun=True))
    assert (analysis.looks, analysis.inference) == (alone.looks, alone.inference)
    (overrun,) = analysis.overruns
    assert overrun.look.efficacy < alone.looks[0].efficacy
    assert (overrun.reverses, "overrun-reverses" in codes(analysis)) == (reverses, reverses)
    assert "final analysis" not in overrun_sentence(analysis.design, overrun)


def test_an_over_run_uses_a_dropped_subgroups_new_data_but_keeps_the_selection():
    (overrun,) = analysed(WINS, look(-1.05, 0.3, 56, second=-0.9, overrun=True)).overruns
    assert (overrun.look.selected, overrun.look.populations["S2"].estimate) == ("S1", -0.9)


def test_a_typed_variance_in_place_of_a_standard_error_warns():
    assert "summary-too-precise" in codes(analysed(look(-0.58, se=0.33**2, second=0)))


def test_one_sample_each_falls_back_in_every_subgroup():
    def thinned(cohort):
        kept = (cohort.sample_time == 0) | (cohort.subgroup[cohort.sample_patient] == 0)
        return cohort.keep(np.ones(len(cohort), bool), kept)

    analysis = with_cohort(thinned)
    assert {found.method for found in analysis.looks[0].populations.values()} == {"cox-biomarker"}
    assert (analysis.notices[0].code, analysis.notices[0].prominent) == ("fallback", True)
    assert (
        with_cohort(thinned, fallback="none").undecided.attempt.estimates["HER2-positive"].status
        == "too few events"
    )


def test_an_arm_with_no_events_or_an_empty_subgroup_allows_no_decision():
    no_events = with_cohort(lambda cohort: replace(cohort, event=cohort.event & (cohort.arm == 0)))
    assert "separation" in analysis_answer(no_events)[1]
    assert no_events.undecided.evidence.diagnostics.findings
    empty = with_cohort(lambda cohort: cohort.of_subgroup(0))
    assert (empty.looks, analysis_answer(empty)[0]) == ((), "No decision at look 1.")


def test_a_drug_that_only_raises_the_biomarker_is_caught_by_the_plain_hazard_ratio():
    def raised(cohort):
        swapped = np.where(cohort.subgroup == 0, 1 - cohort.arm, cohort.arm)
        return replace(
            cohort, arm=swapped, sample_value=cohort.sample_value + 6 * swapped[cohort.sample_patient]
        )

    analysis = with_cohort(raised)
    assert analysis.looks[0].decision == "efficacy"
    assert "plain-hazard-ratio-disagrees" in codes(analysis)
    shown = analysis_answer(analysis)[1].partition("plain Cox hazard ratio is ")[2]
    assert float(shown.split()[0]) > 1


def test_a_fallback_on_another_scale_is_refused():
    with pytest.raises(InputError, match="same scale"):
        analyse_study(load_study(EXAMPLE, ["analysis.fallback=rmst"]))
