"""Whether treatment moves the biomarker, and whether the trajectories are straight."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from core.diagnostics import biomarker_shift, straightness
from core.diagnostics.binning import binned_means
from core.diagnostics.mixed_model import arm_difference
from tests.core.diagnostics.situations import codes, situation_of, two_subgroups
from tests.core.estimation.cohorts import VISITS, cohort_of, simulated


def test_the_level_and_slope_of_a_difference_are_recovered():
    found = arm_difference(simulated(1, 3000, gamma=0.01, treatment_level=0.6, treatment_slope=-1.5))
    assert found.slope == pytest.approx(-1.5, abs=0.3)
    assert found.level == pytest.approx(0.6 - 1.5 * found.time, abs=0.1)
    assert found.p_value < 1e-9


def test_a_direct_effect_on_survival_alone_seldom_raises_the_alarm():
    p_values = np.array([arm_difference(simulated(seed, theta=-1)).p_value for seed in range(100)])
    assert np.sum(p_values < 0.05) <= stats.binom.ppf(0.99, 100, 0.05)
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_the_test_ignores_the_offset_and_scale_of_the_biomarker():
    cohort = simulated(2)
    before, after = (
        arm_difference(cohort),
        arm_difference(replace(cohort, sample_value=1e9 - 1e5 * cohort.sample_value)),
    )
    assert (after.p_value, after.level) == pytest.approx((before.p_value, -1e5 * before.level))


def test_one_visit_after_entry_tests_the_level_alone():
    found = arm_difference(simulated(3, treatment_level=1, visits=VISITS[[0, 3]]))
    assert found.slope is None
    assert found.p_value < 0.001
    assert arm_difference(simulated(3, visits=VISITS[:1])) is None


@pytest.mark.parametrize(("method", "prominent"), [("conditional-score", True), ("cox", False)])
def test_the_warning_says_what_the_estimate_means(method, prominent):
    (notice,) = biomarker_shift.check(situation_of(two_subgroups(4, treatment_level=-1), method)).notices
    assert (notice.code, notice.prominent) == ("treatment-moves-biomarker", prominent)
    assert ("rmst" in notice.message) == prominent


def test_the_bend_test_is_a_t_test_of_each_patients_quadratic_term():
    values = np.random.default_rng(5).normal(size=(9, 3))
    cohort = cohort_of(
        *[(2, 0, 1, list(enumerate(row))) for row in values], (2, 0, 1, [(0, 1), (0, 9), (1, 2)])
    )
    expected = stats.ttest_1samp(values @ [1, -2, 1] / np.sqrt(6), 0)
    found = straightness.bend_tests(straightness.with_three_times(cohort))
    assert found == {1: pytest.approx((np.mean(values @ [1, -2, 1]) / np.sqrt(6), expected.pvalue))}


def test_a_bend_is_found_and_exact_lines_have_none():
    bent = straightness.check(situation_of(two_subgroups(6, bend=-3)))
    assert codes(bent) == ["trajectories-bend"]
    assert "downward" in bent.answer
    assert not straightness.check(situation_of(two_subgroups(6, error_variance=0))).concern


def test_samples_not_detected_are_counted_by_arm():
    cohort = two_subgroups(7, error_variance=0)
    treated = cohort.arm[cohort.sample_patient] == 1
    finding = straightness.check(
        situation_of(replace(cohort, sample_detected=~treated | (np.cumsum(treated) > 200)))
    )
    assert codes(finding) == ["many-not-detected"]
    assert f"200 of {treated.sum():,} (" in finding.answer
    assert f"0 of {np.sum(~treated):,} in the control arm" in finding.answer


def test_binned_means_have_t_intervals():
    values = np.array([1.0, 2, 6, 5, 5, 8])
    series = binned_means("", np.repeat([0.0, 1], 3), values, np.tile(np.arange(3), 2), 2)
    assert (series.x, series.y) == ((0, 1), (3, 6))
    assert (series.lower[0], series.upper[0]) == pytest.approx(
        stats.ttest_1samp(values[:3], 0).confidence_interval()
    )
