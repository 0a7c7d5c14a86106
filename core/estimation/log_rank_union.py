"""The log-rank test and estimate in a union of subgroups, whose U, V, shift and gain add up."""

import math
from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.estimation.adjustment import adjustment, covariates_of
from core.estimation.log_rank import (
    COVARIATES_DROPPED,
    LOG_RANK_SIZE,
    NOT_DROPPED,
    SCORE,
    SCORE_VARIANCE,
    add_estimate,
    score_test,
)
from core.estimation.risk_table import risk_table, solve_score
from core.estimation.signature import EVENTS_USED, FEWEST_EVENTS, OK, STATUS, TOO_FEW_EVENTS, SubgroupData


class Part:
    """A subgroup's table and test, which every union that holds it uses."""

    def __init__(self, data: SubgroupData, options: Floats) -> None:
        self.data, self.table, self.covariates = data, risk_table(data), covariates_of(data, options)
        self.test = score_test(data, self.table, self.covariates)


def fit_union(parts: Sequence[Part]) -> Floats:
    """A result like that of `fit_log_rank`. A subgroup in which the arms are never compared adds nothing."""
    result = np.full(LOG_RANK_SIZE, np.nan)
    for place in (EVENTS_USED, SCORE, SCORE_VARIANCE):
        result[place] = sum(part.test[place] for part in parts)
    result[STATUS], result[COVARIATES_DROPPED] = TOO_FEW_EVENTS, NOT_DROPPED
    compared = [part for part in parts if part.test[SCORE_VARIANCE] > 0]
    if compared and result[EVENTS_USED] >= FEWEST_EVENTS:
        result[STATUS] = OK
        counts = np.concatenate([part.table.counts for part in compared])
        root = solve_score(counts, 0.0)
        adjustments = [
            adjustment(part.data, part.table, part.covariates, root)
            for part in compared
            if part.test[COVARIATES_DROPPED] == NOT_DROPPED and not math.isnan(root)
        ]
        shift, gain = math.fsum(a[0] for a in adjustments), math.fsum(a[1] for a in adjustments)
        add_estimate(result, counts, root, shift, gain)
    return result
