"""What the likelihood needs of a subgroup: each patient's outcome, and their samples as a few sums."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.parameters import basis
from core.estimation.joint.vectors import (
    INLINE,
    INNER,
    ZERO,
    ZEROS,
    Matrix,
    Vector,
    along,
    dot,
    mixed,
    plus_square,
    times,
    unit_axes,
    vector_of,
)
from core.estimation.signature import SubgroupData
from core.units import SAME_TIME

# B is the basis at a sample's time. The sums are over the samples that were measured, and not censored.
PATIENT = np.dtype(
    [
        ("time", float),
        ("event", float),
        ("arm", float),
        ("interval", np.int64),  # between knots, in which follow-up ends
        ("gram", float, (9,)),  # the sum of B·Bᵀ
        ("anchor", float, (3,)),  # effects that fit the samples. Sums about them lose no digits.
        ("errors", float, (3,)),  # the sum of B × error, about the anchor
        ("residual", float),  # the sum of squared errors, about the anchor
        ("first_censored", np.int64),
        ("end_censored", np.int64),
    ]
)
Patient = np.void
Patients = NDArray[np.void]


class Subgroup(NamedTuple):
    patients: Patients
    censored: Floats  # for each censored sample: its time, its share of the response, and its limit
    knots: Floats
    response_time: float  # 0 for a straight line


@kernel(**INNER)
def standardised(values: Floats, limits: Floats) -> tuple[Floats, float, float]:
    """The samples, or their limits, less their mean and over their SD; and that mean and SD.

    The fit works in these units, so the biomarker's own do not matter.
    """
    result, total, squares = np.empty(len(values)), 0.0, 0.0
    for j in range(len(values)):
        result[j] = limits[j] if len(limits) and not math.isnan(limits[j]) else values[j]
        total += result[j] - result[0]
    centre = result[0] + total / len(values) if len(values) else 0.0
    for value in result:
        squares += (value - centre) ** 2
    scale = math.sqrt(squares / len(values))
    for j in range(len(values)):
        result[j] = (result[j] - centre) / scale
    return result, centre, scale


@kernel(**INLINE)
def _interval_of(time: float, knots: Floats) -> int:
    """A knot ends the interval before it."""
    interval = 0
    for k in range(len(knots)):
        interval += time > knots[k] + SAME_TIME
    return interval


@kernel(**INNER)
def knots_with_events(data: SubgroupData, knots: Floats) -> Floats:
    """An interval with no event joins the one before it, and the first joins the next."""
    events, kept = np.zeros(len(knots) + 1), np.zeros(len(knots))
    for i in range(len(data.time)):
        events[_interval_of(data.time[i], knots)] += data.event[i]
    count, earlier = 0, 0.0
    for k in range(len(knots)):
        earlier += events[k]
        if earlier > 0 and events[k + 1] > 0:
            kept[count] = knots[k]
            count += 1
    return kept[:count]


@kernel(**INNER)
def summarise(
    data: SubgroupData, values: Floats, limits: Floats, knots: Floats, response_time: float
) -> Subgroup:
    """A sample is censored at its value if it has a limit."""
    patients, censored, count = np.zeros(len(data.time), PATIENT), np.empty((len(limits), 3)), 0
    for i in range(len(patients)):
        patient = patients[i]
        patient["time"], patient["event"], patient["arm"] = data.time[i], data.event[i], data.arm[i]
        patient["interval"], patient["first_censored"] = _interval_of(data.time[i], knots), count
        gram, sums, errors = ZEROS, ZERO, ZERO
        for j in range(data.sample_start[i], data.sample_start[i + 1]):
            at = basis(data.sample_time[j], response_time)
            if len(limits) and not math.isnan(limits[j]):
                censored[count, 0], censored[count, 1], censored[count, 2] = at[1], at[2], values[j]
                count += 1
            else:
                gram, sums = plus_square(gram, 1.0, at), along(sums, values[j], at)
        axes = ridged_axes(gram)
        anchor = mixed(ZERO, times(axes, sums), axes)
        for j in range(data.sample_start[i], data.sample_start[i + 1]):
            if not len(limits) or math.isnan(limits[j]):
                at = basis(data.sample_time[j], response_time)
                error = values[j] - dot(at, anchor)
                errors = along(errors, error, at)
                patient["residual"] += error * error
        patient["end_censored"] = count
        for a in range(3):
            patient["anchor"][a], patient["errors"][a] = anchor[a], errors[a]
            for b in range(3):
                patient["gram"][3 * a + b] = gram[a][b]
    return Subgroup(patients, censored, knots, response_time)


@kernel(**INNER)
def ridged_axes(matrix: Matrix) -> Matrix:
    """The unit axes of a matrix that may be singular, with its diagonal raised a little."""
    (a, b, c), (_, d, e), (_, _, f) = matrix
    share, least = 1 + 1e-10, 1e-30
    return unit_axes(((a * share + least, b, c), (b, d * share + least, e), (c, e, f * share + least)))


@kernel(**INLINE)
def gram_of(patient: Patient) -> Matrix:
    sums = patient["gram"]
    return (sums[0], sums[1], sums[2]), (sums[1], sums[4], sums[5]), (sums[2], sums[5], sums[8])


@kernel(**INLINE)
def misfit(patient: Patient, effects: Vector) -> tuple[float, Vector]:
    """The measured samples' sum of squared errors about a course, and their sum of B × error."""
    offset, at_anchor = along(effects, -1.0, vector_of(patient["anchor"])), vector_of(patient["errors"])
    errors = along(at_anchor, -1.0, times(gram_of(patient), offset))
    return patient["residual"] - dot(offset, at_anchor) - dot(offset, errors), errors
