"""Events and numbers at risk by stratum and time, and the log-rank score that follows from them."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.event_order import falling_order
from core.estimation.signature import SubgroupData
from core.units import SAME_TIME

# The columns of the counts. The first row of a stratum is marked, and is the only one that may have no event.
EVENTS, EXPERIMENTAL_EVENTS, EXPERIMENTAL_AT_RISK, CONTROL_AT_RISK, OPENS_STRATUM = range(5)


class RiskTable(NamedTuple):
    counts: Floats  # a row for each event time of each stratum, in order of time
    last_row: Ints  # by patient: the last row at which they are at risk
    stratum: Ints  # by patient, also where there is only one
    sizes: Ints  # [stratum, arm]


@kernel
def risk_table(data: SubgroupData) -> RiskTable:
    time, event, arm, patients = data.time, data.event, data.arm, len(data.time)
    stratum, strata = np.empty(patients, np.int64), 1
    for i in range(patients):
        stratum[i] = data.stratum[i] if len(data.stratum) else 0
        strata = max(strata, stratum[i] + 1)
    sizes, end = np.zeros((strata, 2), np.int64), np.empty(strata, np.int64)
    for i in range(patients):
        sizes[stratum[i], arm[i]] += 1
    for s in range(strata):
        end[s] = (end[s - 1] if s else 0) + sizes[s, 0] + sizes[s, 1]
    order = np.empty(patients, np.int64)
    for i in falling_order(time):
        end[stratum[i]] -= 1
        order[end[stratum[i]]] = i

    counts, last_row = np.empty((patients, 5), np.float64), np.empty(patients, np.int64)
    rows = place = 0
    for s in range(strata):
        experimental, start, stop = sizes[s, 1], place, place + sizes[s, 0] + sizes[s, 1]
        while place < stop:
            first, at_risk, events, experimental_events = place, experimental, 0, 0
            while place == first or (place < stop and time[order[place]] <= time[order[first]] + SAME_TIME):
                i = order[place]
                events += event[i]
                experimental_events += event[i] * arm[i]
                experimental -= arm[i]
                place += 1
            counts[rows, EVENTS], counts[rows, EXPERIMENTAL_EVENTS] = events, experimental_events
            counts[rows, EXPERIMENTAL_AT_RISK], counts[rows, CONTROL_AT_RISK] = (
                at_risk,
                stop - first - at_risk,
            )
            counts[rows, OPENS_STRATUM] = first == start
            rows += (events > 0) | (first == start)
            for tied in range(first, place):
                last_row[order[tied]] = rows - 1
    return RiskTable(counts[:rows], last_row, stratum, sizes)


@kernel
def score_at(counts: Floats, theta: float, for_test: bool) -> tuple[float, float]:
    """U(θ) and V(θ). The test's V has the hypergeometric correction for ties."""
    ratio, score, variance = math.exp(theta), 0.0, 0.0
    for row in range(len(counts)):
        events, weight = counts[row, EVENTS], ratio * counts[row, EXPERIMENTAL_AT_RISK]
        at_risk = weight + counts[row, CONTROL_AT_RISK]
        share = weight / at_risk
        score += counts[row, EXPERIMENTAL_EVENTS] - events * share
        term = events * share * (1 - share)
        variance += term * (at_risk - events) / (at_risk - 1) if for_test and events > 1 else term
    return score, variance


@kernel
def solve_score(counts: Floats, target: float) -> float:
    """The θ with U(θ) = target, or nan if U never gets there."""
    highest = lowest = 0.0
    for row in range(len(counts)):
        if counts[row, CONTROL_AT_RISK] > 0 and counts[row, EXPERIMENTAL_AT_RISK] > 0:
            highest += counts[row, EXPERIMENTAL_EVENTS]
            lowest -= counts[row, EVENTS] - counts[row, EXPERIMENTAL_EVENTS]
    if not lowest < target < highest:
        return math.nan
    theta = 0.0
    for _ in range(100):
        score, variance = score_at(counts, theta, bool(0))
        # Over a step of 1, V changes by less than a factor e, so the distance to the target must shrink.
        step = max(-1.0, min(1.0, (score - target) / variance))
        theta += step
        if abs(step) < 1e-9:
            return theta
    return math.nan
