"""The Cox model with the arm alone; see docs/estimators.md."""

import math

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.estimation.event_order import CASE, FIRST_TIED, FOLLOWED, TIED, event_table, falling_order
from core.estimation.result import blank_result
from core.estimation.signature import EFRON, ESTIMATE, OK, SE, SEPARATION, STATUS, SubgroupData


@kernel
def fit_cox(data: SubgroupData, options: Floats) -> Floats:
    _, treated_case, treated, control = arms_at_risk(data.time, data.event, data.arm, options[EFRON] != 0)
    result = blank_result(len(treated))
    if result[STATUS] != OK:
        return result

    # The estimate is finite exactly when each arm has an event while the other is at risk.
    bounded_below = bounded_above = False
    for e in range(len(treated)):
        bounded_below |= treated_case[e] == 1 and control[e] > 0
        bounded_above |= treated_case[e] == 0 and treated[e] > 0
    if not (bounded_below and bounded_above):
        result[STATUS] = SEPARATION
        return result

    theta, step, information = 0.0, 1.0, 0.0
    while abs(step) > 1e-9:
        ratio, score, information = math.exp(theta), 0.0, 0.0
        for e in range(len(treated)):
            share = ratio * treated[e] / (ratio * treated[e] + control[e])
            score += treated_case[e] - share
            information += share * (1 - share)
        # Over a step of 1 the information changes by less than a factor e, so the score must shrink.
        step = max(-1.0, min(1.0, score / information))
        theta += step
    result[ESTIMATE], result[SE] = theta, 1 / math.sqrt(information)
    return result


@kernel
def arms_at_risk(time: Floats, event: Bools, arm: Ints, efron: bool) -> tuple[Floats, Floats, Floats, Floats]:
    """For each event: its time, its arm, and the experimental and control patients at risk."""
    order = falling_order(time)
    times, table = event_table(time, event, order)
    treated_among_first = np.empty(len(order) + 1, np.int64)
    treated_among_first[0] = 0
    for place in range(len(order)):
        treated_among_first[place + 1] = treated_among_first[place] + arm[order[place]]

    treated_case = np.empty(len(times), np.float64)
    treated, control = np.empty(len(times), np.float64), np.empty(len(times), np.float64)
    treated_tied = 0
    for e in range(len(times)):
        followed, first, tied = table[e, FOLLOWED], table[e, FIRST_TIED], table[e, TIED]
        if e == first:
            treated_tied = 0
            for other in range(first, first + tied):
                treated_tied += arm[order[table[other, CASE]]]
        gone = (e - first) / tied if efron else 0.0
        treated_case[e] = arm[order[table[e, CASE]]]
        treated[e] = treated_among_first[followed] - gone * treated_tied
        control[e] = followed - treated_among_first[followed] - gone * (tied - treated_tied)
    return times, treated_case, treated, control
