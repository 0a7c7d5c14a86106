"""Who is at risk at each event, and what is known of their biomarker by then.

Nothing is stored per event and patient. Each patient has one current line, and a list of changes,
in the order of the events, says when a new sample replaces it. A pass over the events replays the
list, so memory grows with patients plus samples.
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.event_order import event_table, falling_order
from core.estimation.signature import SubgroupData
from core.units import SAME_TIME

# A line gives X̂(t) = LEVEL + SLOPE·(t − CENTRE) and ψ(t) = PSI_LEVEL + PSI_CURVE·(t − CENTRE)².
LEVEL, SLOPE, CENTRE, PSI_LEVEL, PSI_CURVE, LINE_SIZE = range(6)
# The rows of `current` that follow the line. PRESENT is 1 for a patient at risk and else 0.
PRESENT, ARM, DISTANCE, PSI, LOG_WEIGHT, WEIGHT = range(LINE_SIZE, LINE_SIZE + 6)
# For γ and for θ: what U loses without the patient, and the residual at the patient's own event.
LOST_1, LOST_2, RESIDUAL_1, RESIDUAL_2, ROWS = range(WEIGHT + 1, WEIGHT + 6)

# Risk sets are padded with absent patients to a multiple of this, so vector loops have no remainder.
LANES = 8


class RiskSets(NamedTuple):
    """Biomarker values are in multiples of `unit`, so that no scale can overflow."""

    order: Ints  # the patient at each place
    times: Floats  # of the used events
    events: Ints  # an event table; see ordering.py
    change_start: Ints  # the changes due just before event e are change_start[e]:change_start[e + 1]
    change_place: Ints
    change_line: Floats
    change_weight: Floats  # working space
    current: Floats  # working space, a column per place
    unit: float
    fitted: bool
    error_variance: float


@kernel
def risk_sets(
    data: SubgroupData,
    fitted: bool,
) -> RiskSets:
    """With `fitted`, lines are least-squares lines; without, they are flat at the latest sample."""
    time, event, arm, sample_start, sample_time, sample_value = data[:6]
    count = len(time)
    unit = 1e-300
    for value in sample_value:
        unit = max(unit, abs(value))
    lines, known_from = np.empty((len(sample_time), LINE_SIZE), np.float64), np.empty(count, np.int64)
    error_variance = 0.0
    if fitted:
        error_variance = _fit_lines(sample_start, sample_time, sample_value, unit, lines, known_from)
    else:
        _carry_forward(sample_start, sample_time, sample_value, unit, lines, known_from)

    used = np.empty(count, np.bool_)
    for i in range(count):
        used[i] = event[i] and known_from[i] < sample_start[i + 1]
    order = falling_order(time)
    times, events = event_table(time, used, order)
    due = _due_events(time, sample_start, sample_time, known_from, times)

    # A counting sort by event. Counts sit two places up, so that filling leaves the starts behind.
    change_start = np.empty(len(times) + 3, np.int64)
    for e in range(len(change_start)):
        change_start[e] = 0
    for e in due:
        change_start[e + 2] += 1
    for e in range(len(times)):
        change_start[e + 2] += change_start[e + 1]
    changes = change_start[len(times) + 1]
    change_place, change_line = np.empty(changes, np.int64), np.empty((changes, LINE_SIZE), np.float64)
    current = np.empty((ROWS, count + LANES), np.float64)
    for row in range(ROWS):
        for place in range(count + LANES):
            current[row, place] = 0.0
    for place in range(count):
        i = order[place]
        current[ARM, place] = arm[i]
        for k in range(known_from[i], sample_start[i + 1]):
            if due[k] < len(times):
                change = change_start[due[k] + 1]
                change_start[due[k] + 1] += 1
                change_place[change] = place
                for part in range(LINE_SIZE):
                    change_line[change, part] = lines[k, part]
    return RiskSets(
        order,
        times,
        events,
        change_start,
        change_place,
        change_line,
        np.empty(changes, np.float64),
        current,
        unit,
        fitted,
        error_variance,
    )


@kernel(no_cpython_wrapper=True)
def _fit_lines(
    sample_start: Ints,
    sample_time: Floats,
    sample_value: Floats,
    unit: float,
    lines: Floats,
    known_from: Ints,
) -> float:
    """Fill in the line as of each sample, and each patient's first sample with one. Returns σ̂²."""
    squares, freedom, per_unit = 0.0, 0, 1 / unit
    for i in range(len(known_from)):
        first, end = sample_start[i], sample_start[i + 1]
        known_from[i] = first
        sum_t = sum_w = sum_tt = sum_tw = sum_ww = residual = 0.0
        for k in range(first, end):
            # Measured from the first sample, so that an offset costs the sums no digits.
            t, w = sample_time[k] - sample_time[first], (sample_value[k] - sample_value[first]) * per_unit
            sum_t, sum_w = sum_t + t, sum_w + w
            sum_tt, sum_tw, sum_ww = sum_tt + t * t, sum_tw + t * w, sum_ww + w * w
            if t <= SAME_TIME:
                known_from[i] = k + 1
                continue
            share = 1 / (k - first + 1)
            curve = 1 / (sum_tt - sum_t * sum_t * share)
            covariation = sum_tw - sum_t * sum_w * share
            lines[k, LEVEL] = sample_value[first] * per_unit + sum_w * share
            lines[k, SLOPE] = covariation * curve
            lines[k, CENTRE] = sample_time[first] + sum_t * share
            lines[k, PSI_LEVEL], lines[k, PSI_CURVE] = share, curve
            residual = sum_ww - sum_w * sum_w * share - covariation * covariation * curve
        if known_from[i] < end and end - first > 2:
            squares += max(residual, 0.0)
            freedom += end - first - 2
    return squares / freedom if freedom else 0.0


@kernel(no_cpython_wrapper=True)
def _carry_forward(
    sample_start: Ints,
    sample_time: Floats,
    sample_value: Floats,
    unit: float,
    lines: Floats,
    known_from: Ints,
) -> None:
    """Fill in a flat line at each sample, or at the mean of the samples that share its time."""
    per_unit = 1 / unit
    for i in range(len(known_from)):
        known_from[i] = first = sample_start[i]
        excess = 0.0
        for k in range(sample_start[i], sample_start[i + 1]):
            if sample_time[k] > sample_time[first] + SAME_TIME:
                first, excess = k, 0.0
            excess += sample_value[k] - sample_value[first]
            lines[k, LEVEL] = (sample_value[first] + excess / (k - first + 1)) * per_unit
            lines[k, SLOPE] = lines[k, CENTRE] = lines[k, PSI_LEVEL] = lines[k, PSI_CURVE] = 0.0


@kernel(no_cpython_wrapper=True)
def _due_events(
    time: Floats, sample_start: Ints, sample_time: Floats, known_from: Ints, times: Floats
) -> Ints:
    """The first event at which each sample's line counts, or len(times) if it never does."""
    never = len(times)
    due = np.empty(len(sample_time), np.int64)
    for k in range(len(due)):
        due[k] = never
    if never == 0:
        return due

    # The first event in each cell of an even grid: a quicker start than a binary search.
    cells = 8 * never
    density = cells / (times[never - 1] + 2 * SAME_TIME)
    first_in_cell, e = np.empty(cells + 1, np.int64), 0
    for cell in range(cells + 1):
        while e < never and (times[e] + SAME_TIME) * density < cell:
            e += 1
        first_in_cell[cell] = e

    for i in range(len(time)):
        due_next = never
        for k in range(sample_start[i + 1] - 1, known_from[i] - 1, -1):
            e = first_in_cell[int(max(0.0, min(sample_time[k] * density, float(cells))))]
            while e < never and times[e] + SAME_TIME < sample_time[k]:
                e += 1
            if e < due_next and time[i] >= times[e] - SAME_TIME:
                due[k] = due_next = e
    return due
