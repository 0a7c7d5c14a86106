import math

import numpy as np
import pytest
from scipy import integrate, stats

from core.estimation.joint.curves import survival
from core.problems import InputError
from core.simulation.cut import cut_at
from core.simulation.patients import event_time, recruit
from core.simulation.scenario import subgroup_models, visit_times, world_of
from core.simulation.world import PATIENT
from tests.core.simulation.studies import study_with

COUNT = 60_000


def drawn(study):
    world = world_of(study, 1)._replace(most_patients=COUNT)
    patients = np.empty(COUNT, PATIENT)
    assert recruit(world, 7, patients, 0, 3, 0, 1, math.inf)[0] == COUNT
    return world, patients


@pytest.mark.parametrize("growth", [-0.3, -1e-12, 0.0, 2.0])
@pytest.mark.parametrize("exposure", [0.05, 0.6, 1.5])
def test_an_event_time_inverts_the_cumulative_hazard(growth, exposure):
    hazards, knots = np.array([0.2, 1e-300, 0.9, 0.5]), np.array([0.5, 0.8, 2.0])
    time = event_time(np.log(hazards), knots, 0.3, growth, 0.0, 1.0, exposure)
    total, _ = integrate.quad(
        lambda t: hazards[np.searchsorted(knots, t)] * math.exp(0.3 + growth * t),
        0,
        time,
        points=knots[knots < time],
    )
    assert total == pytest.approx(exposure)


def test_with_a_falling_biomarker_the_event_may_never_come():
    # The hazard exp(−t) adds up to 1 in all.
    assert event_time(np.zeros(1), np.empty(0), 0.0, -1.0, 0.0, 1.0, 1.01) == math.inf
    assert event_time(np.zeros(1), np.empty(0), 0.0, -1.0, 0.0, 1.0, 0.5) == pytest.approx(math.log(2))


def test_patients_follow_each_key_of_the_scenario():
    study = study_with(
        treatment_slope=(-1.0, 0.0),
        slope_mean=(1.81, 0.5),
        dropout_per_year=(0.1, 0.4),
        error_variance=(0.25, 1.0),
        experimental_share=0.7,
        hazard=((0.01, 0.02, 0.01), (0.03, 0.01, 0.02)),
        knots=(0.5, 1.5),
    )
    world, patients = drawn(study)
    assert stats.kstest(np.diff(patients["arrival"]) * 2 * 365.25 / 7, "expon").pvalue > 0.001
    assert patients["arm"].mean() == pytest.approx(0.7, abs=0.007)
    assert (patients["subgroup"] == 0).mean() == pytest.approx(2 / 3, abs=0.007)
    assert np.median(patients["event"][patients["arm"] == 0]) == pytest.approx(1, abs=0.03)
    for j, model in enumerate(subgroup_models(study)):
        own = patients[patients["subgroup"] == j]
        treated = own[own["arm"] == 1]
        assert treated["slope"].mean() == pytest.approx((0.81, 0.5)[j], abs=0.07)
        assert np.cov(treated["intercept"], treated["slope"]).ravel() == pytest.approx(
            [2.5, 1.7, 1.7, 5], rel=0.06
        )
        assert own["dropout"].mean() == pytest.approx((10, 2.5)[j], rel=0.03)
        for time in (0.4, 2.0):
            assert (treated["event"] > time).mean() == pytest.approx(survival(model, 1, time), abs=0.016)
        _, _, _, start, at, value, *_ = cut_at(world, patients, COUNT, j, 1e4, 99)[0]
        owner = own[np.repeat(np.arange(len(own)), np.diff(start))]
        error = (value - owner["intercept"] - owner["slope"] * at) / (0.5, 1.0)[j]
        assert stats.kstest(error, "norm").pvalue > 0.001
        assert abs(np.corrcoef(error[1:], error[:-1])[0, 1]) < 0.01


def test_a_look_comes_at_its_event_with_everyone_who_has_arrived():
    world, everyone = drawn(study_with())
    first = everyone[(everyone["subgroup"] == 0) & (everyone["event"] < everyone["dropout"])]
    due = np.sort(first["arrival"] + first["event"])[46]
    patients = np.empty(COUNT, PATIENT)
    count, when, reached = recruit(world, 7, patients, 0, 3, 1, 47, math.inf)
    assert (count, when, reached) == ((everyone["arrival"] <= due).sum(), due, True)
    assert cut_at(world, patients, count, 0, when, 0)[0].event.sum() == 47


def test_an_enormous_trial_is_refused():
    with pytest.raises(InputError, match="too large to simulate"):
        world_of(study_with(), 400_000)


def test_visits_follow_the_weeks_and_then_the_months():
    scenario = study_with(visit_weeks=(0, 4), then_every_months=6, last_visit_years=1.2).scenario
    assert visit_times(scenario) == pytest.approx([0, 28 / 365.25, 28 / 365.25 + 0.5, 28 / 365.25 + 1])


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"slope_variance": 0.0}, "covariance"),
        ({"error_variance": -1.0}, "error_variance"),
        ({"dropout_per_year": -0.1}, "dropout_per_year"),
        ({"patients_per_week": -2.0}, "patients_per_week"),
        ({"hazard": (-0.1, 0.1)}, "hazard"),
        ({"hazard": (0.1,)}, "hazard"),
        ({"hazard": (0.0, 0.1)}, "control_median"),
        ({"hazard": (1e-12, 1e-12), "association": 0.0, "control_median": None}, "hazard"),
        ({"association": (1.0, 2.0, 3.0)}, "association"),
        ({"then_every_months": 1e-9}, "then_every_months"),
        ({"knots": (2.0, 1.0)}, "knots"),
        ({"max_patients": 0}, "max_patients"),
        ({"visit_weeks": (-1e300, 0.0)}, "visit_weeks"),
    ],
)
def test_an_impossible_scenario_names_its_key(changes, key):
    with pytest.raises(InputError) as caught:
        world_of(study_with(**changes), 200)
    assert caught.value.key == f"scenario.{key}"
