"""log Φ and its derivatives, for samples below the limit. A table is several times as fast as erfc and log."""

import math

import numpy as np

from core.compiled import kernel

_LOWEST, _HIGHEST, _PER_UNIT = -30, 9, 32


def _derivatives(x: float) -> list[float]:
    """log Φ(x) and its first four derivatives."""
    share = math.erfc(-x / math.sqrt(2)) / 2
    first = math.exp(-x * x / 2) / math.sqrt(2 * math.pi) / share
    second = -first * (x + first)
    third = -first - second * (x + 2 * first)
    return [math.log(share), first, second, third, -2 * second * (1 + second) - third * (x + 2 * first)]


_TABLE = np.array([_derivatives(k / _PER_UNIT) for k in range(_LOWEST * _PER_UNIT, _HIGHEST * _PER_UNIT + 1)])
_TABLE[0, 3:] = 0.0  # below the table, log Φ goes on as a parabola


@kernel(forceinline=True, _nrt=False)
def log_normal_share(x: float) -> tuple[float, float, float]:
    """log Φ(x), its slope, and minus its second derivative."""
    if x >= _HIGHEST:
        return 0.0, 0.0, 0.0
    row = int((x - _LOWEST) * _PER_UNIT + 0.5) if x > _LOWEST else 0
    gap = x - (_LOWEST + row * (1 / _PER_UNIT))
    d1, d2, d3, d4 = _TABLE[row, 1], _TABLE[row, 2], _TABLE[row, 3], _TABLE[row, 4]
    half, third = gap * 0.5, gap * (1 / 3)
    return (
        _TABLE[row, 0] + gap * (d1 + half * (d2 + third * (d3 + gap * 0.25 * d4))),
        d1 + gap * (d2 + half * (d3 + third * d4)),
        -(d2 + gap * (d3 + half * d4)),
    )
