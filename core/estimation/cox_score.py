"""The Cox score, by a shortcut where the biomarker is carried forward.

A weight then changes only when a sample arrives, so a pass needs an exponential per sample and not
one per event and patient.
"""

import math

import numpy as np

from core.compiled import kernel
from core.estimation.event_order import CASE, FOLLOWED
from core.estimation.exponential import LARGEST_EXPONENT, exponential
from core.estimation.risk_sets import ARM, LANES, LEVEL, WEIGHT, RiskSets
from core.estimation.score import Score, score


@kernel(_nrt=False)
def cox_score(risk: RiskSets, gamma: float, theta: float, efron: bool) -> Score:
    # Levels lie between −1 and 1, so this keeps every weight in range.
    if risk.fitted or efron or abs(gamma) + abs(theta) > LARGEST_EXPONENT:
        return score(risk, gamma, theta, 0.0, efron, bool(0))
    return _carried_score(risk, gamma, theta)


@kernel(fastmath={"contract", "reassoc"}, _nrt=False, no_cpython_wrapper=True)
def _carried_score(risk: RiskSets, gamma: float, theta: float) -> Score:
    events, change_weight = risk.events, risk.change_weight
    level, arm, weight = risk.current[LEVEL], risk.current[ARM], risk.current[WEIGHT]
    for change in range(len(change_weight)):
        change_weight[change] = (
            gamma * risk.change_line[change, LEVEL] + theta * arm[risk.change_place[change]]
        )
    for change in range(len(change_weight)):
        change_weight[change] = exponential(change_weight[change])
    for i in range(len(weight)):
        weight[i] = 0.0

    u1 = u2 = a11 = a12 = a22 = log_likelihood = 0.0
    for e in range(len(events)):
        case, followed = events[e, CASE], events[e, FOLLOWED]
        for i in range(followed, events[max(e - 1, 0), FOLLOWED]):
            weight[i] = 0.0
        for change in range(np.uint64(risk.change_start[e]), np.uint64(risk.change_start[e + 1])):
            place = np.uint64(risk.change_place[change])
            level[place], weight[place] = risk.change_line[change, LEVEL], change_weight[change]

        total = sum_d = sum_b = dd = db = 0.0
        for i in range((followed + LANES - 1) & -LANES):
            d, b = level[i] - level[case], arm[i] - arm[case]
            total += weight[i]
            sum_d += weight[i] * d
            sum_b += weight[i] * b
            dd += weight[i] * d * d
            db += weight[i] * d * b
        d, b = sum_d / total, sum_b / total
        u1 -= d
        u2 -= b
        a11 += dd / total - d * d
        a12 += db / total - d * b
        a22 += abs(b) - b * b
        log_likelihood += math.log(weight[case] / total)
    return Score(u1, u2, a11, a12, a12, a22, np.nan, np.nan, log_likelihood)
