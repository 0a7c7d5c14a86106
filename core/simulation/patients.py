"""Patients from the joint model, and their data at a look; see "Simulating a trial" in docs/methods.md."""

import heapq
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.signature import SubgroupData
from core.simulation.random import branch, two_normals, uniform

# The slope is slope_mean + shared_sd·(the intercept's deviate) + own_sd·(another).
MODEL = np.dtype(
    [
        (name, np.float64)
        for name in (
            "prevalence",
            "log_hazard_ratio",
            "treatment_slope",
            "association",
            "error_sd",
            "intercept_mean",
            "intercept_sd",
            "slope_mean",
            "shared_sd",
            "own_sd",
            "dropout",
        )
    ]
)

# `arrival` is in years from the trial's start; `event` and `dropout` are from arrival, and may be inf.
PATIENT = np.dtype(
    [(name, np.int64) for name in ("key", "subgroup", "arm")]
    + [(name, np.float64) for name in ("arrival", "intercept", "slope", "event", "dropout")]
)
Records = NDArray[Any]

# The places of a patient's random numbers.
_ARRIVAL, _SUBGROUP, _ARM, _EVENT, _DROPOUT, _LINE, _, _SAMPLES = range(8)


class World(NamedTuple):
    """A checked scenario, in the form that kernels take."""

    models: Records  # a MODEL for each subgroup
    log_hazard: Floats  # [subgroup, interval between knots]
    knots: Floats
    visits: Floats
    patients_per_year: float
    experimental_share: float
    most_patients: int


@kernel
def recruit(
    world: World, trial: int, patients: Records, count: int, recruiting: int, counted: int, events: int
) -> tuple[int, float, bool]:
    """Add to the first `count` patients until the subgroups in the mask `counted` have these events.

    Gives the new count, the time of the look, and whether the events were reached. If they never
    are, the look comes once recruitment has ended and the events have run out.
    """
    earliest = [0.0][:0]  # a heap of the negated times of the first events
    i, arrival = 0, 0.0
    while i < world.most_patients:
        if i >= count:
            key = branch(trial, i)
            following = arrival - math.log(uniform(key, _ARRIVAL)) / world.patients_per_year
            if len(earliest) == events and following > -earliest[0]:
                break
            _draw(world, key, following, recruiting, patients[i])
        patient = patients[i]
        arrival = patient["arrival"]
        if counted >> patient["subgroup"] & 1 and patient["event"] < patient["dropout"]:
            if len(earliest) < events:
                heapq.heappush(earliest, -(arrival + patient["event"]))
            else:
                heapq.heappushpop(earliest, -(arrival + patient["event"]))
        i += 1
    return i, max(-earliest[0], arrival) if len(earliest) else arrival, len(earliest) == events


@kernel(inline="always")
def _draw(world: World, key: int, arrival: float, recruiting: int, patient: Any) -> None:
    open_share = 0.0
    for j in range(len(world.models)):
        open_share += world.models[j]["prevalence"] * (recruiting >> j & 1)
    left, subgroup = uniform(key, _SUBGROUP) * open_share, 0
    for j in range(len(world.models)):
        if recruiting >> j & 1 and left >= 0:
            left, subgroup = left - world.models[j]["prevalence"], j
    model, arm = world.models[subgroup], 1 if uniform(key, _ARM) < world.experimental_share else 0
    first, second = two_normals(key, _LINE)
    intercept = model["intercept_mean"] + model["intercept_sd"] * first
    slope = model["slope_mean"] + model["shared_sd"] * first + model["own_sd"] * second
    slope += model["treatment_slope"] * arm
    level = model["association"] * intercept + model["log_hazard_ratio"] * arm
    exposure = -math.log(uniform(key, _EVENT))
    patient["key"], patient["subgroup"], patient["arm"] = key, subgroup, arm
    patient["arrival"], patient["intercept"], patient["slope"] = arrival, intercept, slope
    patient["event"] = event_time(
        world.log_hazard[subgroup], world.knots, level, model["association"] * slope, exposure
    )
    patient["dropout"] = -math.log(uniform(key, _DROPOUT)) / model["dropout"]


@kernel
def event_time(log_hazard: Floats, knots: Floats, level: float, growth: float, exposure: float) -> float:
    """When the hazard h₀(t)·exp(level + growth·t) has added up to `exposure`; inf if it never does."""
    start = 0.0
    for piece in range(len(log_hazard)):
        length = (knots[piece] if piece < len(knots) else math.inf) - start
        hazard = math.exp(log_hazard[piece] + level + growth * start)
        if hazard > 0:
            at_constant = exposure / hazard
            if growth * at_constant > -1:
                wait = math.log1p(growth * at_constant) / growth if growth else at_constant
                if wait <= length:
                    return start + wait
            exposure -= hazard * (math.expm1(growth * length) / growth if growth else length)
        start += length
    return math.inf


@kernel
def data_at(
    world: World, patients: Records, count: int, subgroup: int, when: float, with_values: bool
) -> SubgroupData:
    """One subgroup's data at a time after its last arrival, as the estimators take them.

    Without values, the samples are counted in `sample_start` but not drawn.
    """
    time, event = np.empty(count), np.empty(count, np.bool_)
    arm, start, index = np.empty(count, np.int64), np.zeros(count + 1, np.int64), np.empty(count, np.int64)
    n = 0
    for i in range(count):
        patient = patients[i]
        if patient["subgroup"] != subgroup:
            continue
        event[n] = patient["event"] < patient["dropout"] and patient["arrival"] + patient["event"] <= when
        time[n] = patient["event"] if event[n] else min(patient["dropout"], when - patient["arrival"])
        visits = 0
        while visits < len(world.visits) and world.visits[visits] <= time[n]:
            visits += 1
        arm[n], index[n], start[n + 1] = patient["arm"], i, start[n] + visits
        n += 1

    total, error_sd = start[n] if with_values else 0, world.models[subgroup]["error_sd"]
    sample_time, sample_value = np.empty(total), np.empty(total)
    for i in range(n if with_values else 0):
        patient, spare = patients[index[i]], 0.0
        for visit in range(start[i + 1] - start[i]):
            if visit % 2:
                error = spare
            else:
                error, spare = two_normals(patient["key"], _SAMPLES + visit)
            sample_time[start[i] + visit] = world.visits[visit]
            true_value = patient["intercept"] + patient["slope"] * world.visits[visit]
            sample_value[start[i] + visit] = true_value + error_sd * error
    no_limit, no_stratum, no_covariate = time[:0], arm[:0], np.empty((n, 0))
    return SubgroupData(
        time[:n],
        event[:n],
        arm[:n],
        start[: n + 1],
        sample_time,
        sample_value,
        no_limit,
        no_stratum,
        no_covariate,
    )
