"""The conditional score of Tsiatis and Davidian (2001); see docs/estimators.md."""

import math

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.estimation.result import blank_result
from core.estimation.risk_sets import risk_sets
from core.estimation.roots import cox_root, follow_branch
from core.estimation.score import leave_one_out, score, solve
from core.estimation.signature import (
    ASSOCIATION,
    ERROR_VARIANCE,
    ESTIMATE,
    NO_STABLE_ROOT,
    OK,
    SE,
    SEPARATION,
    STATUS,
)


@kernel
def fit_conditional_score(
    time: Floats,
    event: Bools,
    arm: Ints,
    sample_start: Ints,
    sample_time: Floats,
    sample_value: Floats,
    options: Floats,
) -> Floats:
    risk = risk_sets(time, event, arm, sample_start, sample_time, sample_value, bool(1))
    result = blank_result(len(risk.times))
    result[ERROR_VARIANCE] = risk.error_variance * risk.unit * risk.unit
    if result[STATUS] != OK:
        return result
    root = cox_root(risk, bool(0), 1e-5)
    if not root.found:
        result[STATUS] = SEPARATION
        return result
    root = follow_branch(risk, root, risk.error_variance)
    if not root.found:
        result[STATUS] = NO_STABLE_ROOT
        return result

    at = score(risk, root.gamma, root.theta, root.variance, bool(0))
    lost = leave_one_out(risk, root.gamma, root.theta, root.variance)
    variance = 0.0
    for place in range(len(time)):
        change = solve(at, lost[0, place], lost[1, place])[1]
        variance += change * change
    result[ESTIMATE], result[ASSOCIATION] = root.theta, root.gamma / risk.unit
    result[SE] = math.sqrt(variance)
    return result
