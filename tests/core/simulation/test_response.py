"""The early response, the assay, and recruitment that changes."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from core.estimation.joint.curves import survival
from core.problems import InputError
from core.simulation.cut import cut_at
from core.simulation.patients import event_time, recruit
from core.simulation.preview import example_cohort, preview
from core.simulation.scenario import subgroup_models, world_of
from core.simulation.world import PATIENT
from core.workflow.simulate import simulate_study
from tests.core.simulation.studies import guided_study
from tests.core.simulation.test_patients import COUNT, drawn

WEEK = 7 / 365.25


def test_event_times_agree_with_numerical_inversion_of_the_hazard():
    random, never = np.random.default_rng(3), 0
    hazards, knots = np.array([0.4, 0.0, 1.1]), np.array([0.25, 0.6])
    for tau in (0.1, 0.25, 0.4, 1.5):  # before, on, between and after the knots
        for _ in range(12):
            level, growth, early = random.normal(0, (0.5, 1.0, 2.0))
            exposure = random.exponential()

            def excess(end, level=level, growth=growth, early=early, tau=tau, exposure=exposure):
                def hazard(t):
                    return hazards[np.searchsorted(knots, t)] * math.exp(
                        level + growth * t + early * min(t / tau, 1)
                    )

                corners = [t for t in (*knots, tau) if t < end]
                return integrate.quad(hazard, 0, end, points=corners or None, epsabs=1e-12)[0] - exposure

            found = event_time(
                np.log(hazards, where=hazards > 0, out=np.full(3, -np.inf)),
                knots,
                level,
                growth,
                early,
                tau,
                exposure,
            )
            if excess(100) < 0:
                assert found > 100
                never += 1
            else:
                assert found == pytest.approx(optimize.brentq(excess, 0, 100, xtol=1e-12), abs=1e-7)
    assert 0 < never < 24


@pytest.mark.parametrize(
    "matrix",
    [
        [[3.0, 1.0, -1.5], [1.0, 6.0, 2.0], [-1.5, 2.0, 3.0]],
        [[1.0, 2.0, -1.0], [2.0, 4.0, -2.0], [-1.0, -2.0, 3.0]],  # the slope follows from the intercept
        [[0.0, 0.0, 0.0], [0.0, 4.0, -2.0], [0.0, -2.0, 1.0]],
    ],
)
def test_the_three_effects_have_the_scenarios_covariance_and_survival(matrix):
    (intercept, covariance, with_intercept), (_, slope, with_slope), (_, _, response) = matrix
    study = guided_study(
        intercept_variance=intercept,
        slope_variance=slope,
        response_variance=response,
        covariance=covariance,
        response_intercept_covariance=with_intercept,
        response_slope_covariance=with_slope,
    )
    _, patients = drawn(study)
    treated = patients[(patients["subgroup"] == 0) & (patients["arm"] == 1)]
    assert treated["response"].mean() == pytest.approx(-3.7, abs=0.05)
    assert np.cov([treated[key] for key in ("intercept", "slope", "response")]) == pytest.approx(
        np.array(matrix), abs=0.2
    )
    assert np.median(patients["event"][patients["arm"] == 0]) == pytest.approx(1, abs=0.04)
    for time in (0.1, 0.8, 3.0):
        assert (treated["event"] > time).mean() == pytest.approx(
            survival(subgroup_models(study)[0], 1, time), abs=0.014
        )


def test_samples_carry_the_shift_and_the_limit_and_survival_does_not():
    keys = {"error_variance": 0.0, "visit_weeks": (-2, 0, 3, 12), "response_weeks": (6.0, 8.0)}
    world, patients = drawn(guided_study(assay_shift=(2.0, 0.0), detection_limit=(1.0, -9.0), **keys))
    np.testing.assert_array_equal(patients, drawn(guided_study(detection_limit=None, **keys))[1])
    data, given = cut_at(world, patients, 500, 0, 1e4, 99)
    owner = patients[:500][patients[:500]["subgroup"] == 0][
        np.repeat(np.arange(len(data.time)), np.diff(data.sample_start))
    ]
    early = (owner["response"] + 2 * owner["arm"]) * np.clip(data.sample_time / (6 * WEEK), 0, 1)
    reading = owner["intercept"] + owner["slope"] * data.sample_time + early
    assert given == len(reading) and 0.1 < (reading < 1).mean() < 0.5
    assert data.sample_value == pytest.approx(np.maximum(reading, 1))
    np.testing.assert_array_equal(data.sample_limit, np.where(reading < 1, 1, np.nan))


def test_reading_fewer_visits_gives_the_same_first_samples_and_counts_them_all():
    world, patients = drawn(guided_study())
    (whole, given), (part, counted) = (
        cut_at(world, patients, 300, 0, patients["arrival"][299], n) for n in (99, 3)
    )
    assert given == counted == np.searchsorted(world.visits, whole.time, side="right").sum()
    np.testing.assert_array_equal(part.sample_value, whole.sample_value[whole.sample_time <= world.visits[2]])


def test_recruitment_follows_its_rates_and_slows_after_a_selection():
    study = guided_study(
        patients_per_week=(100, 0, 300, 0), recruitment_knots=(1, 1.5, 3), enriched_rate=0.25
    )
    world, patients = world_of(study, 1)._replace(most_patients=COUNT), np.empty(COUNT, PATIENT)
    count, _, reached = recruit(world, 7, patients, 0, 3, 0, 1, 2.0)
    years, expected = [0, 1, 1.5, 2, 3], np.cumsum([0, 100, 0, 150, 75]) / WEEK
    arrival = patients["arrival"][:count]
    assert not reached and count == pytest.approx(expected[-1], abs=4 * expected[-1] ** 0.5)
    assert stats.kstest(np.interp(arrival, years, expected / expected[-1]), "uniform").pvalue > 0.001
    assert arrival.max() < 3 and not ((arrival > 1) & (arrival < 1.5)).any()


@pytest.mark.parametrize("threshold", [False, True])
def test_the_enriched_rate_touches_only_trials_that_dropped_a_subgroup(threshold):
    kind = {"design": {"kind": "threshold"}, "analysis": {"method": "cox"}} if threshold else {}
    full, slow = (
        next(iter(simulate_study(guided_study(80, enriched_rate=rate, **kind)).trials.values()))
        for rate in (1.0, 0.5)
    )
    np.testing.assert_array_equal(full.first_z, slow.first_z)
    enriched = np.isin(full.outcome["selected"], (1, 2)) & (full.outcome["looks"] == 2)
    assert 20 < enriched.sum() < 70
    assert (slow.outcome["years"] > full.outcome["years"])[enriched].all()
    np.testing.assert_array_equal(slow.outcome["years"][~enriched], full.outcome["years"][~enriched])


def test_the_share_follows_the_allocation_ratio_unless_it_is_given():
    def codes(**scenario):
        study = guided_study(2, design={"allocation_ratio": 3}, **scenario)
        return world_of(study, 1).experimental_share, [
            n.code for n in simulate_study(study).simulation.notices
        ]

    assert codes() == codes(experimental_share=0.75) == (0.75, [])
    assert codes(experimental_share=0.5) == (0.5, ["allocation-differs"])


def test_the_preview_shows_the_response_the_shift_and_the_limit():
    study = guided_study(assay_shift=(1.0, 0.0))
    first, second = preview(study).values()
    at = np.flatnonzero(np.isclose(first.times, 8 * WEEK))[0]
    control = 3.5 + 3 * 8 * WEEK - 2.5
    assert [line[at] for line in (*first.mean_biomarker, first.mean_reading)] == pytest.approx(
        [control, control - 1.2, control - 0.2]
    )
    assert second.mean_reading is None and second.detection_limit == -0.5
    cohort = example_cohort(study, 3000, second.times[-1]).of_subgroup(1)
    assert second.not_detected == pytest.approx(1 - cohort.sample_detected.mean(), abs=0.015)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"response_intercept_covariance": 3.1}, "response_intercept_covariance", "within ±3"),
        (
            {"response_variance": 0, "response_slope_covariance": 1},
            "response_slope_covariance",
            "Set it to 0",
        ),
        # Correlations of 0.8 and 0.8 leave 0.28 to 1 for the third, times √(3·3).
        (
            {"slope_variance": 3, "covariance": 2.4, "response_intercept_covariance": 2.4},
            "response_slope_covariance",
            "from 0.84 to 3",
        ),
        ({"detection_limit": (0, 60)}, "detection_limit", "nearly all samples of S2"),
        ({"response_weeks": 0}, "response_weeks", "at least"),
        ({"response_variance": -1}, "response_variance", "at least 0"),
        ({"assay_shift": (1, 2, 3)}, "assay_shift", "each of the 2"),
        ({"patients_per_week": (1, 2)}, "recruitment_knots", "2 rates and 0 times"),
        ({"recruitment_knots": (1,)}, "patients_per_week", "1 rate and 1 time"),
        ({"patients_per_week": (1, 2, 3), "recruitment_knots": (2, 1)}, "recruitment_knots", "rising"),
        ({"patients_per_week": (0, 0), "recruitment_knots": (1,)}, "patients_per_week", "per week"),
        ({"patients_per_week": (2, -1), "recruitment_knots": (1,)}, "patients_per_week", "per week"),
        ({"enriched_rate": 60}, "enriched_rate", "0.6"),
    ],
)
def test_an_impossible_scenario_says_what_to_change(changes, key, words):
    with pytest.raises(InputError, match=words) as caught:
        simulate_study(guided_study(**changes))
    assert caught.value.key == f"scenario.{key}"


def test_a_trial_that_nobody_enters_is_counted():
    study = guided_study(5, patients_per_week=(0.001, 0), recruitment_knots=(0.01,))
    summary = simulate_study(study).simulation.methods["log-rank"]
    assert (summary.patients.value, summary.events_ran_out.value, summary.reject_any.value) == (0, 1, 0)
