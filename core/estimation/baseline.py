"""Each patient's biomarker at baseline and within the response window."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.signature import SubgroupData
from core.units import SAME_TIME


@kernel
def mean_samples(data: SubgroupData, start: float, end: float, latest_only: bool) -> Floats:
    """Each patient's mean sample from `start` to `end`, or that of the latest time among them; else nan."""
    means = np.empty(len(data.time), np.float64)
    for i in range(len(means)):
        total, count, since = 0.0, 0, start - SAME_TIME
        for sample in range(data.sample_start[i], data.sample_start[i + 1]):
            time = data.sample_time[sample]
            if time > end + SAME_TIME:
                break
            if time >= since:
                if latest_only and time > since + 2 * SAME_TIME:
                    total, count, since = 0.0, 0, time - SAME_TIME
                total += data.sample_value[sample]
                count += 1
        means[i] = total / count if count else math.nan
    return means


@kernel
def baselines(data: SubgroupData, until: float) -> Floats:
    """A patient with none takes the mean of the others. If nobody has one, all are 0."""
    values = mean_samples(data, -math.inf, until, bool(1))
    total, count = 0.0, 0
    for value in values:
        if not math.isnan(value):
            total += value
            count += 1
    for i in range(len(values)):
        if math.isnan(values[i]):
            values[i] = total / max(count, 1)
    return values
