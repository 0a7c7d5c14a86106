from dataclasses import replace

import numpy as np
import pytest

from core import fit_study
from core.data.load import load_look
from core.estimation.joint.curves import fitted_parameters, rmst_difference
from core.estimation.joint.notices import model_notices
from core.estimation.joint.other_starts import maximum_from_scattered_start
from core.estimation.joint.result import rmst_estimate
from core.study.file import load_study
from core.study.model import AnalysisPlan
from core.study.sweepable import MODEL_KEYS, RESPONSE_KEYS
from tests.core.estimation.joint.cohorts import CTDNA, CTDNA_VISITS, draw_cohort

BOTH = AnalysisPlan(method="rmst", horizon=2.0, trajectory="response", below_limit="censored")
COHORT = draw_cohort(50, CTDNA, visits=CTDNA_VISITS[:8], limit=0.0)


def test_a_large_cohort_gives_back_its_parameters_only_if_censoring_is_allowed_for():
    truth = replace(CTDNA, covariance=1.0, response_intercept_covariance=-1.0, response_slope_covariance=-2.0)
    cohort = draw_cohort(800, truth, visits=CTDNA_VISITS[:9], limit=0.0)
    found, naive = rmst_estimate(cohort, BOTH), rmst_estimate(cohort, replace(BOTH, below_limit="substitute"))
    for key in {*MODEL_KEYS, *RESPONSE_KEYS} - {"response_weeks"}:
        assert found.model[key] == pytest.approx(getattr(truth, key), abs=3.5 * found.model_se[key]), key
    assert found.estimate == pytest.approx(rmst_difference(truth, 2.0), abs=3 * found.se)
    assert found.estimate == pytest.approx(rmst_difference(fitted_parameters(found), 2.0), abs=1e-6)
    assert naive.error_variance < truth.error_variance - 5 * naive.model_se["error_variance"]


def test_neither_the_substitute_nor_the_units_change_a_censored_fit():
    values = np.where(COHORT.sample_detected, 3 * COHORT.sample_value + 7, -50.0)
    other = replace(COHORT, sample_value=values, sample_limit=3 * COHORT.sample_limit + 7)
    assert rmst_estimate(other, BOTH).z == pytest.approx(rmst_estimate(COHORT, BOTH).z, rel=1e-6)


def test_with_every_sample_detected_censoring_changes_nothing():
    cohort = draw_cohort(50, CTDNA, visits=CTDNA_VISITS, limit=-100.0)
    assert rmst_estimate(cohort, BOTH) == rmst_estimate(cohort, replace(BOTH, below_limit="substitute"))


def test_samples_with_no_known_limit_are_reported():
    cohort = replace(COHORT, sample_limit=None)
    assert "limit-unknown" in [n.code for n in model_notices("S1", cohort, rmst_estimate(cohort, BOTH), BOTH)]


def only_samples(kept):
    return COHORT.keep(COHORT.time > 0, kept)


def test_an_arm_that_is_never_detected_is_named_whether_or_not_the_fit_converges():
    plan, converged = replace(BOTH, trajectory="line"), set()
    for seed in range(3):
        cohort = draw_cohort(24, CTDNA, seed, visits=CTDNA_VISITS[:5], limit=0.0)
        gone = (cohort.sample_time > 0) & (cohort.arm[cohort.sample_patient] == 1)
        cohort = replace(cohort, sample_limit=np.where(gone, 0.0, cohort.sample_limit))
        found = rmst_estimate(cohort, plan)
        warnings = (
            [n.message for n in model_notices("S1", cohort, found, plan) if n.prominent] if found.ok else []
        )
        assert "o sample of the experimental arm was detected" in found.advice + "".join(warnings)
        converged.add(found.ok)
    assert converged == {True, False}


@pytest.mark.parametrize(
    ("cohort", "cause"),
    [
        (only_samples(COHORT.sample_time < 0.16), "No sample was taken after week 8"),
        (only_samples(COHORT.sample_time > 0.15), "No sample was taken before week 8"),
        (only_samples(np.isin(COHORT.sample_time, CTDNA_VISITS[[0, 3]])), "only two times"),
    ],
)
def test_a_failure_names_its_cause(cohort, cause):
    found = rmst_estimate(cohort, BOTH)
    assert found.estimate is None and cause in found.advice, found


@pytest.mark.parametrize("name", ["pacto", "checkpac", "ffcd", "aids"])
@pytest.mark.parametrize("trajectory", ["line", "response"])
def test_real_subgroups_have_an_estimate_that_no_other_start_beats(shared, name, trajectory):
    study = load_study(shared / "studies" / f"{name}.toml")
    cohort, plan = (
        load_look(study).cohort,
        replace(study.analysis, trajectory=trajectory, below_limit="censored"),
    )
    for j in range(2):
        found = rmst_estimate(cohort.of_subgroup(j), plan)
        assert found.ok
        assert (
            not maximum_from_scattered_start(cohort.of_subgroup(j), plan, 0)
            > found.model["log_likelihood"] + 1e-3
        )


def test_a_patient_far_down_the_hazards_cliff_does_not_stop_the_fit(shared):
    """One patient of CheckPAC lived for over five years, where the typical course gives a hazard of e⁹⁰."""
    cohort = load_look(load_study(shared / "studies" / "checkpac.toml")).cohort
    assert rmst_estimate(cohort, replace(BOTH, response_weeks=20.0)).ok


def test_a_likelihood_with_two_maxima_says_so(shared):
    """Only nine patients of CheckPAC's second subgroup have samples."""
    fit = fit_study(load_study(shared / "studies" / "checkpac.toml", {"analysis.method": "rmst"}))
    [notice] = [notice for notice in fit.notices if notice.code == "several-maxima"]
    assert notice.message.startswith("In S2") and "the highest found" in notice.message


def test_a_higher_maximum_than_the_fit_is_a_prominent_warning():
    cohort, plan = draw_cohort(50), AnalysisPlan("rmst")
    found = rmst_estimate(cohort, plan)
    assert "several-maxima" not in {notice.code for notice in model_notices("S1", cohort, found, plan)}
    lower = replace(found, model=found.model | {"log_likelihood": found.model["log_likelihood"] - 1})
    assert model_notices("S1", cohort, lower, plan)[-1].prominent
