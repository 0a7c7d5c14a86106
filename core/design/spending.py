"""Error-spending functions; see "Boundaries" in docs/methods.md."""

import math
from itertools import pairwise

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.normal import cdf, quantile
from core.problems import InputError
from core.study.model import Spending

POWER, OBRIEN_FLEMING, POCOCK, HWANG_SHIH_DECANI, CUSTOM = range(5)
_FAMILIES = ("power", "obrien-fleming", "pocock", "hwang-shih-decani", "custom")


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


def spending_rule(spending: Spending, looks: int, key: str) -> Floats:
    """The checked rule of a design with this many looks."""
    family, parameter = spending.family, spending.parameter
    if parameter is not None and family not in ("power", "hwang-shih-decani"):
        raise InputError(f'The "{family}" spending has no parameter. Remove it.', f"{key}.parameter")
    if spending.cumulative is not None and family != "custom":
        raise InputError('Cumulative shares need the family "custom". Change one.', f"{key}.cumulative")
    values: tuple[float, ...] = ()
    if family == "power":
        values = (2.0 if parameter is None else parameter,)
        if not 0 < values[0] <= 20:
            raise InputError("The spending's power must be above 0 and at most 20.", f"{key}.parameter")
    elif family == "hwang-shih-decani":
        if parameter is None or abs(parameter) > 40:
            raise InputError(
                "Hwang–Shih–DeCani spending needs a parameter from −40 to 40: −4 is like O'Brien–Fleming, "
                "and 1 like Pocock.",
                f"{key}.parameter",
            )
        values = (parameter,)
    elif family == "custom":
        values = _checked_shares(spending.cumulative or (), looks, f"{key}.cumulative")
    return np.array([_FAMILIES.index(family), *values], dtype=np.float64)


def _checked_shares(shares: tuple[float, ...], looks: int, key: str) -> tuple[float, ...]:
    if len(shares) == looks - 1 and shares[-1] < 1:
        shares = (*shares, 1.0)
    if len(shares) != looks:
        raise InputError(f"Give {looks} cumulative shares, one for each look.", key)
    if shares[-1] != 1 or shares[-2] >= 1 or any(b < a for a, b in pairwise((0.0, *shares))):
        raise InputError(
            "Cumulative shares are shares of the total error: they must not fall, must stay from 0 to below "
            "1 before the last look, and must end at 1.",
            key,
        )
    return shares
