"""The root rule and the variance, against slow continuation of a brute-force score."""

import numpy as np
import pytest

from core.estimation.fit import fit_subgroup
from core.study.model import AnalysisPlan
from tests.core.estimation.brute_force import BruteForce, error_variance
from tests.core.estimation.cohorts import VISITS, cohort_of, patients_of, simulated


def fit(cohort, method="conditional-score"):
    return fit_subgroup(cohort, method, AnalysisPlan())


def test_noisy_cohorts_get_the_root_and_status_of_slow_continuation():
    statuses = []
    for seed in range(16):
        cohort = simulated(seed, 35, error_variance=2.25)
        found, root = fit(cohort), BruteForce(cohort).follow(error_variance(cohort), steps=20)
        statuses.append(found.status)
        if root is None:
            assert found.status == "no stable root"
        else:
            assert (found.association, found.estimate) == pytest.approx(root, abs=1e-8)
    assert set(statuses) == {"ok", "no stable root"}


def test_a_root_beyond_a_fold_is_not_taken():
    cohort = simulated([16, 149], 110, error_variance=2.25, visits=VISITS[[0, 1, 6, 10, 16]])
    spurious = BruteForce(cohort).newton(np.array([0.59, -1.12]), error_variance(cohort))
    found = fit(cohort)
    assert spurious is not None
    assert (found.status, found.estimate, found.se, found.association) == ("no stable root", None, None, None)
    assert (found.error_variance, found.events_used) == (pytest.approx(error_variance(cohort)), 37)
    assert "measurement error" in found.advice


def test_the_variance_is_the_leave_one_out_sandwich():
    cohort = simulated(7, 40)
    found, patients, brute = fit(cohort), patients_of(cohort), BruteForce(cohort)
    point = (found.association, found.estimate, found.error_variance)
    lost = [-BruteForce(cohort_of(*patients[:i], *patients[i + 1 :])).score(*point) for i in range(40)]
    changes = np.linalg.solve(brute.derivatives(*point)[:, :2], np.transpose(lost))
    assert found.se == pytest.approx(np.linalg.norm(changes[1]), rel=1e-6)


def test_error_variance_and_used_events_by_hand():
    found = fit(
        cohort_of(
            (3, 1, 0, [(0, 0), (1, 3), (2, 0)]),  # residuals −1, 2, −1
            (3, 0, 1, [(0, 1), (0, 3), (1, 4), (1, 6)]),  # residuals ±1, with two degrees of freedom
            (1, 1, 1, [(-1, 5), (1, 9)]),  # used, thanks to a sample before entry and one on the day
            (2, 1, 0, [(0, 0), (0, 50), (5e-10, 99)]),  # all at one time
            (2, 1, 1, []),
        )
    )
    assert (found.status, found.events, found.events_used) == ("too few events", 4, 2)
    assert found.error_variance == pytest.approx((6 + 4) / (1 + 2))


def test_with_two_samples_each_it_is_a_cox_model_of_the_lines():
    patients = [
        (time, event, arm, samples[0][1]) for time, event, arm, samples in patients_of(simulated(8, 60))
    ]
    cohort = cohort_of(*[(*patient, [(-1, value), (0, value)]) for *patient, value in patients])
    found, cox = fit(cohort), fit(cohort, "cox-biomarker")
    assert found.error_variance == 0
    assert (found.association, found.estimate) == pytest.approx((cox.association, cox.estimate), abs=1e-9)
