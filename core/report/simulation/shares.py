"""Intervals for the shares that a simulation measures."""

import math
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.report.numbers import Z_95
from core.simulation.results import Measured


def intervals(shares: Iterable[Measured]) -> tuple[Floats, Floats, Floats]:
    """The shares with Wilson's limits, which unlike ± 2 standard errors do not close up at 0% or 100%."""
    rows = [(math.nan, 1) if share.value is None else (share.value, share.count) for share in shares]
    value, count = np.array(rows, dtype=float).reshape(-1, 2).T
    pull = Z_95**2 / count
    centre, reach = value + pull / 2, np.sqrt(pull * (value * (1 - value) + pull / 4))
    return value, (centre - reach) / (1 + pull), (centre + reach) / (1 + pull)
