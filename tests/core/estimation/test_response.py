"""The response and the baseline, by hand and against least squares."""

from dataclasses import replace

import numpy as np
import pytest

from core.estimation.baseline import baselines
from core.estimation.fit import fit_notices, fit_subgroup
from core.estimation.inputs import arrays_of
from core.study.model import AnalysisPlan
from tests.core.estimation import plain_log_rank as plain
from tests.core.estimation.cohorts import cohort_of, patients_of, simulated

PLAN, WEEK = AnalysisPlan("log-rank"), 7 / 365.25


def response_of(cohort, **settings):
    return fit_subgroup(cohort, "log-rank", replace(PLAN, **settings)).response


def measured(control, experimental, baseline=0.1):
    arms = [(0, value) for value in control] + [(1, value) for value in experimental]
    return cohort_of(*[(1, 1, arm, [(0, baseline), (4 * WEEK - 1e-12, value)]) for arm, value in arms])


def test_the_baseline_is_the_latest_sample_or_else_the_mean_of_the_others():
    samples = ([(-1, 9), (-1e-12, 1), (1e-12, 3), (0.1, 7)], [(-2, 4)], [(0.1, 1)], [])
    data = arrays_of(cohort_of(*[(1, 1, 0, own) for own in samples]))
    assert baselines(data, 0.0).tolist() == [2, 4, 3, 3]
    assert baselines(data, 0.1).tolist() == [7, 4, 1, 4]


@pytest.mark.parametrize("seed", range(3))
def test_it_is_least_squares_with_the_hc3_error(seed):
    cohort = simulated(seed, 60, treatment_level=-1)
    cohort = cohort.keep(np.ones(60, bool), np.random.default_rng(seed).random(len(cohort.sample_time)) < 0.8)
    estimate, se = plain.response(patients_of(cohort), 4 * WEEK - 1e-12, 13 * WEEK)
    found = response_of(cohort)
    assert (found.estimate, found.se, found.z) == pytest.approx((estimate, se, -estimate / se))
    assert response_of(cohort, better="higher").z == -found.z
    assert response_of(cohort, baseline_biomarker=False) == found


def test_a_baseline_that_does_not_vary_leaves_a_difference_in_means():
    cohort = cohort_of(*patients_of(measured([1, 2, 3, 4, 5], [0, 0, 1, 2, 2])), (0.01, 1, 1, [(0, 0.1)]))
    found = response_of(cohort)
    assert (found.estimate, found.se) == pytest.approx((-2, np.sqrt((10 + 4) / 4**2)))
    assert (found.patients, found.left_out) == (10, (0, 1))
    told = {notice.code: notice.message for notice in fit_notices(cohort, "log-rank", PLAN)}
    assert "in S1, 0 in the control arm and 1 in the experimental arm" in told["response-left-out"]


@pytest.mark.parametrize(
    ("control", "experimental", "cause"),
    [([1, 2, 3, 4, 5], [1, 2, 3, 4], "4 in the experimental arm"), ([0.1] * 7, [0.1] * 11, "do not vary")],
)
def test_too_few_or_equal_samples_give_no_estimate(control, experimental, cause):
    cohort = measured(control, experimental)
    found = response_of(cohort)
    assert (found.estimate, found.se, found.z, found.patients) == (None, None, None, len(cohort))
    assert any(n.code == "no-response" and cause in n.message for n in fit_notices(cohort, "log-rank", PLAN))
