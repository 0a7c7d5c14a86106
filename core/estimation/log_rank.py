"""The stratified, covariate-adjusted log-rank test, and its estimate; see docs/estimators.md.

SCORE and SCORE_VARIANCE are always there, and add up over subgroups; both are 0 if the arms are never
compared. Z = SCORE/√SCORE_VARIANCE holds unless the status is TOO_FEW_EVENTS.
"""

import math

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.adjustment import adjustment, covariates_of
from core.estimation.result import blank_result
from core.estimation.risk_table import RiskTable, risk_table, score_at, solve_score
from core.estimation.signature import (
    ESTIMATE,
    OK,
    RESULT_SIZE,
    SE,
    SEPARATION,
    STATUS,
    TOO_FEW_EVENTS,
    SubgroupData,
)

# SCORE is positive for benefit. COVARIATES_DROPPED holds one of the three values below.
SCORE, SCORE_VARIANCE, COVARIATES_DROPPED, LOG_RANK_SIZE = range(RESULT_SIZE, RESULT_SIZE + 4)
NOT_DROPPED, FROM_ESTIMATE, FROM_BOTH = range(3)


@kernel
def score_log_rank(data: SubgroupData, options: Floats) -> Floats:
    """The test alone, which is all that a decision needs. It has no estimate, so it sees no separation."""
    return score_test(data, risk_table(data), covariates_of(data, options))


@kernel
def fit_log_rank(data: SubgroupData, options: Floats) -> Floats:
    table, x = risk_table(data), covariates_of(data, options)
    result = score_test(data, table, x)
    if result[STATUS] == OK:
        root = solve_score(table.counts, 0.0)
        shift = gain = 0.0
        if result[COVARIATES_DROPPED] == NOT_DROPPED and not math.isnan(root):
            shift, gain = adjustment(data, table, x, root)
        add_estimate(result, table.counts, root, shift, gain)
    return result


@kernel
def score_test(data: SubgroupData, table: RiskTable, x: Floats) -> Floats:
    events = 0
    for event in data.event:
        events += event
    result = blank_result(events, LOG_RANK_SIZE)
    result[SCORE], result[SCORE_VARIANCE], result[COVARIATES_DROPPED] = 0.0, 0.0, NOT_DROPPED
    score, variance = score_at(table.counts, 0.0, bool(1))
    if not variance > 0:
        result[STATUS] = TOO_FEW_EVENTS
        return result
    shift, gain = adjustment(data, table, x, 0.0)
    if not _leaves_information(variance, gain):
        shift, gain, result[COVARIATES_DROPPED] = 0.0, 0.0, FROM_BOTH
    result[SCORE], result[SCORE_VARIANCE] = shift - score, variance - gain
    return result


@kernel
def add_estimate(result: Floats, counts: Floats, root: float, shift: float, gain: float) -> None:
    """Complete a result from the root of U, which is nan if there is none, and the adjustment there."""
    theta = root if shift == 0 else solve_score(counts, shift)
    if math.isnan(theta):
        result[STATUS] = SEPARATION
        return
    _, variance = score_at(counts, theta, bool(0))
    if not _leaves_information(variance, gain):
        theta, gain, result[COVARIATES_DROPPED] = root, 0.0, FROM_ESTIMATE
        _, variance = score_at(counts, theta, bool(0))
    result[ESTIMATE], result[SE] = theta, math.sqrt(variance - gain) / variance


@kernel(inline="always")
def _leaves_information(variance: float, gain: float) -> bool:
    """A difference that is positive by rounding alone would make Z enormous."""
    return variance - gain > 1e-9 * variance
