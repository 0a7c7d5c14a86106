"""The checks under the guided design, where the biomarker steers the selection and nothing else."""

import json
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest

from core.diagnostics import biomarker_shift, influence, leave_out, root_path, straightness
from core.diagnostics.diagnose import diagnose
from core.diagnostics.residuals import response_influence
from core.diagnostics.situation import NotChecked, Situation
from core.estimation.fit import fit_cohort, fit_populations, fit_subgroup
from core.monitoring.decision import decide
from core.monitoring.look import Guidance, NoDecision
from core.problems import no_progress
from core.study.model import AnalysisPlan, DesignInputs, Study
from core.workflow.design import design_study
from tests.core.diagnostics.situations import codes, situation_of, two_subgroups
from tests.core.diagnostics.test_diagnose import AWKWARD
from tests.core.diagnostics.test_influence import without

PLAN = AnalysisPlan("log-rank")


@cache
def guided_design(*statistics):
    keep_if = dict.fromkeys(statistics, 0.75)
    return design_study(
        Study(
            design=DesignInputs(kind="guided", prevalence=(0.6, 0.4), log_hazard_ratio=-0.5, keep_if=keep_if)
        )
    )


def guided(cohort, *statistics, keep=None):
    design = guided_design(*statistics)
    others = {
        method: {name: found.z for name, found in fit_cohort(cohort, method, PLAN).items()}
        for method in statistics
        if method != "response"
    }
    estimates = fit_populations(cohort, "log-rank", PLAN, design.prevalence)
    try:
        look = decide(design, (), estimates, guidance=Guidance(others, keep, "safety"))
    except NoDecision:
        look = None
    return Situation(cohort, PLAN, design, (), look, no_progress)


@pytest.mark.parametrize("statistic", ["log-rank", "response", "cox-biomarker"])
def test_leaving_out_is_analysing_again_with_every_statistic_of_the_rule(statistic):
    seen = set()
    for seed in range(4):
        situation = guided(cohort := two_subgroups(seed, 60, treatment_level=-0.15), statistic)
        omissions = leave_out.Retaker(situation, situation.look).omissions(situation.look)
        found = {each.patient: (each.look.selected, each.look.z) for each in omissions}
        looks = {cohort.ids[i]: guided(without(cohort, i), statistic).look for i in range(60)}
        assert found == {patient: (look.selected, look.z) for patient, look in looks.items()}
        seen.add(changed := len({look.selected for look in looks.values()}) > 1)
        assert codes(influence.check(situation)) == ["decision-rests-on-one-patient"] * changed
    assert True in seen


def test_the_committees_choice_is_held_fixed():
    finding = influence.check(guided(two_subgroups(1, 60, theta=0.5), keep=("S1", "S2")))
    assert (codes(finding), "held fixed" in finding.answer) == ([], True)


def test_the_screen_predicts_the_responses_refits():
    cohort = two_subgroups(1, 200)
    whole, *rest = (
        fit_subgroup(each, "log-rank", PLAN).response.estimate
        for each in (cohort, *(without(cohort, i) for i in range(200)))
    )
    real = whole - np.array(rest)
    assert np.linalg.norm(response_influence(cohort, PLAN) - real) < 0.05 * np.linalg.norm(real)


def test_a_biomarker_that_treatment_moves_or_that_bends_worries_only_a_method_that_it_misleads():
    cohort = two_subgroups(2, treatment_level=-2, bend=3)
    for check, code in ((biomarker_shift, "treatment-moves-biomarker"), (straightness, "trajectories-bend")):
        finding = check.check(guided(cohort))
        assert (codes(finding), "no harm" in finding.answer, "θ" in finding.answer) == ([], True, False)
        assert codes(check.check(guided(cohort, "conditional-score"))) == [code]
    with pytest.raises(NotChecked):
        root_path.check(guided(cohort))
    assert root_path.check(guided(cohort, "conditional-score")).checked


def test_samples_not_detected_are_no_concern_for_the_log_rank_test():
    cohort = two_subgroups(2)
    cohort = replace(cohort, sample_detected=cohort.sample_value > 4)
    assert "many-not-detected" not in codes(straightness.check(guided(cohort)))
    assert "many-not-detected" in codes(straightness.check(guided(cohort, "cox-biomarker")))


def test_a_bend_points_to_the_response_model_unless_that_is_in_use():
    situation = replace(situation_of(two_subgroups(2, bend=3), "cox"), look=None, plan=AnalysisPlan("rmst"))
    [notice] = straightness.check(situation).notices
    assert "early response" in notice.message
    assert not straightness.check(
        replace(situation, plan=AnalysisPlan("rmst", trajectory="response"))
    ).concern


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_get_answers(name):
    situation = guided(AWKWARD[name])
    found = diagnose(situation.cohort, PLAN, situation.design, (), situation.look)
    json.dumps(asdict(found), allow_nan=False)
    assert all(finding.answer.endswith(".") for finding in found.findings)
