"""What is known of simulated patients at a look, as the estimators take it."""

import math
from typing import Any

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.signature import SubgroupData
from core.simulation.random import two_normals
from core.simulation.world import SAMPLES, Records, World


@kernel
def cut_at(
    world: World, patients: Records, count: int, subgroup: int, when: float, visits_read: int
) -> tuple[SubgroupData, int]:
    """One subgroup's data at a time after its last arrival, and the number of samples that it has given.

    Only the samples of the first `visits_read` visits are drawn, since drawing is most of a trial's cost.
    """
    time, event = np.empty(count), np.empty(count, np.bool_)
    arm, start, index = np.empty(count, np.int64), np.empty(count + 1, np.int64), np.empty(count, np.int64)
    n = given = start[0] = 0
    for i in range(count):
        patient = patients[i]
        if patient["subgroup"] != subgroup:
            continue
        event[n] = patient["event"] < patient["dropout"] and patient["arrival"] + patient["event"] <= when
        time[n] = patient["event"] if event[n] else min(patient["dropout"], when - patient["arrival"])
        visits = _visits_by(world.visits, time[n])
        arm[n], index[n], start[n + 1] = patient["arm"], i, start[n] + min(visits, visits_read)
        n, given = n + 1, given + visits

    model, total = world.models[subgroup], start[n]
    sample_time, sample_value = np.empty(total), np.empty(total)
    for i in range(n if total else 0):
        _draw_samples(
            world.visits, model, patients[index[i]], start[i], start[i + 1], sample_time, sample_value
        )
    limit = model["detection_limit"]
    sample_limit = np.empty(total if limit > -math.inf else 0)
    for place in range(len(sample_limit)):
        sample_limit[place] = limit if sample_value[place] < limit else math.nan
        sample_value[place] = max(sample_value[place], limit)
    no_stratum, no_covariate = arm[:0], np.empty((n, 0))
    data = SubgroupData(
        time[:n],
        event[:n],
        arm[:n],
        start[: n + 1],
        sample_time,
        sample_value,
        sample_limit,
        no_stratum,
        no_covariate,
    )
    return data, given


@kernel(_nrt=False, no_cpython_wrapper=True)
def _visits_by(visits: Floats, time: float) -> int:
    low, left = 0, len(visits)
    while left > 1:
        half = left // 2
        low, left = low + half * (visits[low + half - 1] <= time), left - half
    return low + (visits[low] <= time) if left else 0


@kernel(_nrt=False, no_cpython_wrapper=True)
def _draw_samples(
    visits: Floats, model: Any, patient: Any, first: int, end: int, times: Floats, values: Floats
) -> None:
    early, spare = patient["response"] + model["assay_shift"] * patient["arm"], 0.0
    for visit in range(end - first):
        if visit % 2:
            error = spare
        else:
            error, spare = two_normals(patient["key"], SAMPLES + visit)
        time = times[first + visit] = visits[visit]
        value = patient["intercept"] + patient["slope"] * time
        # Before entry there is no treatment, and so no response.
        value += early * min(max(time, 0.0) / model["response_time"], 1.0)
        values[first + visit] = value + model["error_sd"] * error
