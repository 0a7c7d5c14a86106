"""Error-spending functions; see "Spending functions" in docs/methods.md."""

import math
from typing import get_args

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.normal import cdf, quantile
from core.study.model import Family, Spending

POWER, OBRIEN_FLEMING, POCOCK, HWANG_SHIH_DECANI, CUSTOM = range(5)


@kernel
def spent(rule: Floats, total: float, time: float, look: int) -> float:
    """The error spent by a look at spending time `time`. A rule is its family, then its parameters."""
    family = rule[0]
    if family == POWER:
        return total * time ** rule[1]
    if family == OBRIEN_FLEMING:
        return 2 * cdf(quantile(total / 2) / math.sqrt(time))
    if family == POCOCK:
        return total * math.log1p((math.e - 1) * time)
    if family == HWANG_SHIH_DECANI:
        return total * (math.expm1(-rule[1] * time) / math.expm1(-rule[1]) if rule[1] else time)
    return total * rule[1 + look]


def spending_rule(spending: Spending) -> Floats:
    """A checked spending as `spent` takes it. A custom one may leave out its last share, which is 1."""
    values = (*spending.cumulative, 1.0) if spending.cumulative else (spending.power or 0.0,)
    return np.array([get_args(Family).index(spending.family), *values], dtype=np.float64)
