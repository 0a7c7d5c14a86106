"""The conditional score of Tsiatis and Davidian (2001); see docs/estimators.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.result import blank_result
from core.estimation.risk_sets import LOST_1, LOST_2, RiskSets, risk_sets
from core.estimation.roots import EXACT, ROUGH, Root, cox_root, follow_branch
from core.estimation.score import score, solve
from core.estimation.signature import (
    ASSOCIATION,
    ERROR_VARIANCE,
    ESTIMATE,
    NO_STABLE_ROOT,
    OK,
    SE,
    SEPARATION,
    STATUS,
    SubgroupData,
)


@kernel
def fit_conditional_score(data: SubgroupData, options: Floats) -> Floats:
    risk = risk_sets(data, bool(1))
    result = blank_result(len(risk.times))
    result[ERROR_VARIANCE] = risk.error_variance * risk.unit * risk.unit
    if result[STATUS] != OK:
        return result

    # A rough start nearly always serves. No fit is given up without an exact one.
    for tolerance in (ROUGH, EXACT):
        root = cox_root(risk, bool(0), tolerance)
        result[STATUS] = NO_STABLE_ROOT if root.found else SEPARATION
        if root.found:
            root = follow_branch(risk, root, risk.error_variance)
        if root.found:
            gamma, theta, se = _settle(risk, root)
            if se > 0:
                result[STATUS], result[ASSOCIATION] = OK, gamma / risk.unit
                result[ESTIMATE], result[SE] = theta, se
                break
    return result


@kernel(_nrt=False, no_cpython_wrapper=True)
def _settle(risk: RiskSets, root: Root) -> tuple[float, float, float]:
    """γ, θ and the leave-one-out standard error after the last Newton steps; nan if they do not shrink."""
    gamma, theta, allowed = root.gamma, root.theta, np.inf
    spread = math.sqrt(abs(root.at.a11) / len(risk.times))
    while True:
        at = score(risk, gamma, theta, root.variance, bool(0), bool(1))
        step_gamma, step_theta = solve(at, at.u1, at.u2)
        gamma, theta = gamma + step_gamma, theta + step_theta
        move = abs(step_gamma) * spread + abs(step_theta)
        if move < EXACT:
            break
        if not move < allowed:
            return np.nan, np.nan, np.nan
        allowed = move / 3
    variance = 0.0
    for place in range(len(risk.order)):
        change = solve(at, risk.current[LOST_1, place], risk.current[LOST_2, place])[1]
        variance += change * change
    return gamma, theta, math.sqrt(variance)
