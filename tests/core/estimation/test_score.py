"""The kernels' sums against brute force."""

import numpy as np
import pytest

from core.estimation.cox_score import cox_score
from core.estimation.exponential import exponential
from core.estimation.inputs import arrays_of
from core.estimation.risk_sets import LOST_1, LOST_2, risk_sets
from core.estimation.score import score
from tests.core.estimation.brute_force import BruteForce, error_variance
from tests.core.estimation.cohorts import cohort_of, in_whole_weeks, patients_of, simulated

# The last point gives weights far beyond the range of a float.
POINTS = [(0.0, 0.0, 0.3), (0.7, -0.4, 0.0), (0.7, -0.4, 0.3), (-1.5, 2.0, 1.0), (200.0, 1.0, 1e-5)]
COHORTS = {"no ties": simulated(1, 40), "ties": in_whole_weeks(simulated(2, 60))}


def evaluate(cohort, gamma, theta, variance):
    """U, its derivatives in (γ, θ, σ²) and the leave-one-out terms, on the biomarker's own scale."""
    risk = risk_sets(arrays_of(cohort), True)
    at = score(risk, gamma * risk.unit, theta, variance / risk.unit**2, False, True)
    rows = np.array([[risk.unit], [1]])
    derivatives = np.array([[-at.a11, -at.a12, at.drift1], [-at.a21, -at.a22, at.drift2]])
    lost = (rows * risk.current[[LOST_1, LOST_2]])[:, np.argsort(risk.order)]
    return rows[:, 0] * [at.u1, at.u2], rows * derivatives * [risk.unit, 1, risk.unit**-2], lost.T


@pytest.mark.parametrize("point", POINTS)
@pytest.mark.parametrize("name", COHORTS)
def test_score_and_derivatives(name, point):
    brute = BruteForce(COHORTS[name])
    value, derivatives, _ = evaluate(COHORTS[name], *point)
    assert value == pytest.approx(brute.score(*point), rel=1e-10, abs=1e-10)
    assert derivatives == pytest.approx(brute.derivatives(*point), rel=1e-8, abs=1e-8)


@pytest.mark.parametrize("name", COHORTS)
def test_leave_one_out_terms_are_what_the_score_loses(name):
    patients, whole = patients_of(COHORTS[name]), BruteForce(COHORTS[name])
    rests = [BruteForce(cohort_of(*patients[:i], *patients[i + 1 :])) for i in range(len(patients))]
    for point in POINTS:
        expected = np.array([whole.score(*point) - rest.score(*point) for rest in rests])
        assert evaluate(COHORTS[name], *point)[2] == pytest.approx(expected, abs=1e-8)


def test_error_variance():
    risk = risk_sets(arrays_of(COHORTS["ties"]), True)
    assert risk.error_variance * risk.unit**2 == pytest.approx(error_variance(COHORTS["ties"]), rel=1e-12)


def test_the_shortcut_for_carried_samples_gives_the_same_score():
    risk = risk_sets(arrays_of(COHORTS["ties"]), False)
    quick, general = cox_score(risk, 6.0, -0.4, False), score(risk, 6.0, -0.4, 0.0, False, False)
    assert (*quick[:6], quick.log_likelihood) == pytest.approx(
        (*general[:6], general.log_likelihood), rel=1e-12
    )


def test_memory_grows_with_samples_and_not_with_events_times_patients():
    cohort = simulated(3, 5000, 3.0)
    risk = risk_sets(arrays_of(cohort), True)
    size = sum(part.nbytes for part in risk if isinstance(part, np.ndarray))
    assert size < 250 * len(cohort) + 60 * len(cohort.sample_time)


def test_exponential():
    x = np.concatenate((np.linspace(-300, 300, 4001), np.linspace(-1, 1, 2001)))
    assert np.array([exponential(value) for value in x]) == pytest.approx(np.exp(x), rel=1e-15, abs=0)
    assert (exponential(-np.inf), exponential(1e300)) == (exponential(-300.0), exponential(300.0))
