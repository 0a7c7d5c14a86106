"""Data that allow no estimate never get one, and the advice says why."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from core.estimation.advice import usable_events
from core.estimation.fit import fit_cohort, fit_subgroup
from core.estimation.inputs import options_of
from core.problems import InputError
from core.study.model import AnalysisPlan
from tests.core.estimation.brute_force import BruteForce
from tests.core.estimation.cohorts import cohort_of, patients_of, simulated

WITH_SAMPLES = ("conditional-score", "cox-biomarker")
METHODS = ("cox", *WITH_SAMPLES)
BASE = simulated(1, 80)
OWNER = BASE.sample_patient


def assert_fails(cohort, method, status, advice):
    for ties in ("breslow", "efron"):
        found = fit_subgroup(cohort, method, AnalysisPlan(ties=ties))
        assert (found.status, found.estimate, found.se, found.association) == (status, None, None, None)
        assert advice in found.advice
        assert found.events_used == usable_events(cohort, method).sum()


@pytest.mark.parametrize("method", METHODS)
def test_too_few_events(method):
    assert_fails(cohort_of(), method, "too few events", "no patients")
    assert_fails(replace(BASE, event=np.zeros(80, bool)), method, "too few events", "has 0")
    assert_fails(replace(BASE, event=BASE.time >= np.sort(BASE.time)[-2]), method, "too few events", "has 2")


@pytest.mark.parametrize("method", WITH_SAMPLES)
def test_no_samples(method):
    cohort = BASE.keep(np.ones(80, bool), np.zeros(len(OWNER), bool))
    assert_fails(cohort, method, "too few events", "can use 0 of")


@pytest.mark.parametrize("arm", [0, 1])
@pytest.mark.parametrize("method", METHODS)
def test_separation_by_arm(method, arm):
    own = BASE.arm == arm
    assert_fails(BASE.keep(own), method, "separation", "nothing to compare")
    assert_fails(replace(BASE, event=BASE.event & own), method, "separation", "has no event")
    assert_fails(
        replace(BASE, time=BASE.time + 5 * own), method, "separation", "after follow-up in the other"
    )


DEGENERATE = {
    "one line for everyone": 0.1 + 0.3 * BASE.sample_time,
    "the arm itself": 0.1 + 0.7 * BASE.arm[OWNER],
    "the order of the events": -BASE.time[OWNER],
    "the order of the events, with the arm": 3 * BASE.arm[OWNER] - BASE.time[OWNER],
    "whether there is an event": 0.1 + 0.7 * BASE.event[OWNER],
    "one censored patient differs": 0.1 + (np.argmax(BASE.time * ~BASE.event) == OWNER),
}


@pytest.mark.parametrize("offset", [0, 1000])
@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize("method", WITH_SAMPLES)
def test_a_biomarker_with_no_finite_association(method, name, offset):
    assert_fails(replace(BASE, sample_value=DEGENERATE[name] + offset), method, "separation", "no finite")


@pytest.mark.parametrize("value", [0.0, 0.1, 1e300])
@pytest.mark.parametrize("method", WITH_SAMPLES)
def test_a_constant_biomarker(method, value):
    assert_fails(replace(BASE, sample_value=np.full(len(OWNER), value)), method, "separation", "same value")


def has_finite_maximum(cohort):
    """It has one exactly when positive weights make the cases' differences from their risk sets cancel."""
    brute = BruteForce(cohort)
    values = np.stack(np.broadcast_arrays(brute.level, brute.arm))
    differences = (values - values[:, brute.is_case][:, :, None])[:, brute.at_risk]
    weights = linprog(np.zeros(differences.shape[1]), A_eq=differences, b_eq=[0, 0], bounds=(1, None))
    return weights.success and np.linalg.matrix_rank(differences, 1e-9) == 2


@pytest.mark.parametrize("rounded", [False, True])
def test_separation_in_tiny_cohorts_is_what_a_linear_programme_finds(rounded):
    random, seen = np.random.default_rng(1), set()
    for _ in range(120):
        values = random.integers(0, 3, 6) / 10 if rounded else random.normal(size=6)
        cohort = cohort_of(
            *[
                (1 + i, i != 3, random.integers(2), [(-1, value), (0, value)])
                for i, value in enumerate(values)
            ]
        )
        seen.add(expected := "ok" if has_finite_maximum(cohort) else "separation")
        assert [fit_subgroup(cohort, method, AnalysisPlan()).status for method in WITH_SAMPLES] == [
            expected
        ] * 2
    assert len(seen) == 2


@pytest.mark.parametrize("method", WITH_SAMPLES)
def test_a_wild_value_that_fits_the_model_changes_nothing(method):
    # The first event, at a level a million times the others', is certain at any positive association.
    cohort = cohort_of(*patients_of(BASE), (0, 1, 1, [(-1, 1e6), (0, 1e6)]))
    found, expected = (fit_subgroup(each, method, AnalysisPlan()) for each in (cohort, BASE))
    if method == "cox-biomarker":
        assert found.events_used == expected.events_used + 1
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se), abs=1e-6)


def test_each_subgroup_is_fitted_alone():
    cohort, plan = simulated(2, 150, prevalence=0.6), AnalysisPlan()
    expected = {name: fit_subgroup(cohort.of_subgroup(j), "cox", plan) for j, name in enumerate(("S1", "S2"))}
    assert fit_cohort(cohort, "cox", plan) == expected
    assert fit_cohort(cohort, "cox", plan, ["S2"]) == {"S2": expected["S2"]}


@pytest.mark.parametrize(("key", "value"), [("horizon", 0), ("knots", (0,)), ("knots", (2, 1))])
def test_horizon_and_knots_are_checked_only_where_they_matter(key, value):
    assert options_of(AnalysisPlan(ties="efron", **{key: value}))[0] == 1
    with pytest.raises(InputError) as error:
        options_of(AnalysisPlan(method="rmst", **{key: value}))
    assert error.value.key == f"analysis.{key}"


@pytest.mark.parametrize(("key", "value"), [("horizon", np.nan), ("knots", (np.inf,))])
def test_a_setting_that_is_no_number_never_reaches_a_kernel(key, value):
    with pytest.raises(InputError) as error:
        AnalysisPlan(**{key: value})
    assert error.value.key.startswith(f"analysis.{key}")
