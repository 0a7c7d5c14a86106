"""What the likelihood needs of each patient: their outcome, and their samples as a least-squares line."""

import math

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.signature import SubgroupData
from core.units import SAME_TIME

PATIENT = np.dtype(
    [
        ("time", float),
        ("event", float),
        ("arm", float),
        ("interval", np.int64),  # between knots, in which follow-up ends
        ("samples", float),
        ("mean_time", float),
        ("mean_value", float),
        ("spread", float),  # the sum of squares of the samples' times about their mean
        ("slope", float),
        ("residual", float),  # the sum of squares about the line
    ]
)
Patient = np.void
Patients = NDArray[np.void]


@kernel
def centre_and_scale(values: Floats) -> tuple[float, float]:
    """The mean and SD of all samples. The fit works in these units, so the biomarker's own do not matter."""
    total = squares = 0.0
    for value in values:
        total += value - values[0]
    centre = values[0] + total / len(values) if len(values) else 0.0
    for value in values:
        squares += (value - centre) ** 2
    return centre, math.sqrt(squares / len(values))


@kernel
def summarise(
    data: SubgroupData,
    knots: Floats,
) -> Patients:
    """A record for each patient, with the biomarker standardised. A knot ends the interval before it."""
    time, event, arm, sample_start, sample_time, sample_value = data[:6]
    centre, scale = centre_and_scale(sample_value)
    patients = np.zeros(len(time), PATIENT)
    for i in range(len(time)):
        patient = patients[i]
        patient["time"], patient["event"], patient["arm"] = time[i], event[i], arm[i]
        for knot in knots:
            patient["interval"] += time[i] > knot + SAME_TIME
        first, end = sample_start[i], sample_start[i + 1]
        if end == first:
            continue
        mean_time = mean_value = spread = cross = residual = 0.0
        for j in range(first, end):
            mean_time += sample_time[j] / (end - first)
            mean_value += (sample_value[j] - centre) / scale / (end - first)
        if sample_time[end - 1] - sample_time[first] > SAME_TIME:
            for j in range(first, end):
                spread += (sample_time[j] - mean_time) ** 2
                cross += (sample_time[j] - mean_time) * ((sample_value[j] - centre) / scale - mean_value)
        slope = cross / spread if spread > 0 else 0.0
        for j in range(first, end):
            line = mean_value + slope * (sample_time[j] - mean_time)
            residual += ((sample_value[j] - centre) / scale - line) ** 2
        patient["samples"], patient["mean_time"], patient["mean_value"] = end - first, mean_time, mean_value
        patient["spread"], patient["slope"], patient["residual"] = spread, slope, residual
    return patients


@kernel(forceinline=True)
def misfit(patient: Patient, intercept: float, slope: float) -> tuple[float, float, float]:
    """The samples' sum of squares about a line, and the sums of their errors and of time × error."""
    offset = patient["mean_value"] - intercept - slope * patient["mean_time"]
    tilt = patient["slope"] - slope
    errors = patient["samples"] * offset
    squares = patient["residual"] + errors * offset + patient["spread"] * tilt * tilt
    return squares, errors, errors * patient["mean_time"] + patient["spread"] * tilt


@kernel(forceinline=True)
def time_sums(patient: Patient) -> tuple[float, float, float]:
    """The sums of 1, t and t² over the samples."""
    times = patient["samples"] * patient["mean_time"]
    return patient["samples"], times, times * patient["mean_time"] + patient["spread"]
