"""What must not change an estimate."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.fit import fit_subgroup
from core.estimation.inputs import arrays_of
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import cohort_of, in_whole_weeks, patients_of, simulated

cohorts = st.builds(
    lambda seed, patients, noise: in_whole_weeks(simulated(seed, patients, error_variance=noise)),
    st.integers(0, 10**6),
    st.sampled_from([12, 30, 80]),
    st.sampled_from([0.25, 2.25]),
)


def assert_same(cohort, changed, scale=1.0, sign=1, tolerance=1e-6):
    for method in ("conditional-score", "cox", "cox-biomarker"):
        for ties in ("breslow", "efron"):
            before, after = (
                fit_subgroup(each, method, AnalysisPlan(ties=ties)) for each in (cohort, changed)
            )
            assert (after.status, after.events_used) == (before.status, before.events_used)
            if before.ok:
                found = (sign * after.estimate, after.se, scale * (after.association or 0))
                expected = (before.estimate, before.se, before.association or 0)
                assert found == pytest.approx(expected, rel=tolerance, abs=tolerance)


@given(cohorts, st.randoms())
def test_row_order(cohort, random):
    assert_same(cohort, cohort_of(*random.sample(patients_of(cohort), len(cohort))))


@given(cohorts, st.sampled_from([-7.5, 1e3, -1e6]))
def test_a_constant_added_to_the_biomarker(cohort, offset):
    assert_same(cohort, replace(cohort, sample_value=cohort.sample_value + offset))


@given(cohorts, st.sampled_from([-1.0, 1e-200, 1e-6, 37.0, 1e9, 1e200]))
def test_rescaling_the_biomarker_rescales_only_the_association(cohort, scale):
    assert_same(cohort, replace(cohort, sample_value=cohort.sample_value * scale), scale)


@given(cohorts, st.sampled_from([7, 365.25]))
def test_the_unit_of_time(cohort, factor):
    assert_same(cohort, replace(cohort, time=cohort.time * factor, sample_time=cohort.sample_time * factor))


@given(cohorts)
def test_rounding_in_times(cohort):
    def jitter(times):
        return times + np.random.default_rng(0).uniform(0, 9e-10, len(times))

    assert_same(
        cohort,
        replace(cohort, time=jitter(cohort.time), sample_time=jitter(cohort.sample_time)),
        tolerance=1e-5,
    )


@given(cohorts)
def test_swapping_the_arms_changes_only_the_sign(cohort):
    assert_same(cohort, replace(cohort, arm=1 - cohort.arm), sign=-1)


@given(cohorts)
def test_the_data_are_left_as_they_were(cohort):
    before = [array.copy() for array in arrays_of(cohort)]
    assert_same(cohort, cohort)
    assert all(np.array_equal(*pair) for pair in zip(before, arrays_of(cohort), strict=True))


def test_replicates_count_as_their_mean_in_cox_with_biomarker():
    cohort = simulated(3, 60)
    doubled = [
        (*patient, [(time, value + sign * i) for time, value in samples for sign in (1, -1)])
        for i, (*patient, samples) in enumerate(patients_of(cohort))
    ]
    before, after = (
        fit_subgroup(each, "cox-biomarker", AnalysisPlan()) for each in (cohort, cohort_of(*doubled))
    )
    assert (after.estimate, after.association) == pytest.approx((before.estimate, before.association))
