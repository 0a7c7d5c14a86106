"""The cumulative hazard in closed form."""

import math

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.vectors import INLINE, Matrix

# Below this the closed form cancels badly, and seven terms of the series are exact to rounding.
_SERIES_BELOW = 0.05


@kernel(**INLINE)
def _unit_moments(x: float, exp_x: float) -> tuple[float, float, float]:
    """∫₀¹ uʲ·exp(xu) du for j = 0, 1, 2."""
    if abs(x) < _SERIES_BELOW:
        tail = 1 / 36 + x * (1 / 168 + x * (1 / 960 + x * (1 / 6480)))
        second = 1 / 3 + x * (1 / 4 + x * (1 / 10 + x * tail))
        first = (exp_x - x * second) / 2
        return exp_x - x * first, first, second
    inverse = 1 / x
    zeroth = (exp_x - 1) * inverse
    first = (exp_x - zeroth) * inverse
    return zeroth, first, (exp_x - 2 * first) * inverse


@kernel(forceinline=True, _nrt=False)
def hazard_moments(
    rate: float, rise: float, response_time: float, time: float, knots: Floats, hazard: Floats, parts: Floats
) -> Matrix:
    """∫₀^time B·Bᵀ·h₀(t)·exp(rate·t + rise·u) dt, with u = min(t/response_time, 1) and B = (1, t, u).

    The first entry is the cumulative hazard, and the others give its derivatives. `parts[k]` is set to
    interval k's part of the first row.
    """
    zeroth = first = second = by_u = by_tu = by_uu = start = 0.0
    growth, pace = 1.0, 1 / response_time if response_time > 0 else 0.0
    for k in range(len(hazard)):
        end = knots[k] if k < len(knots) and knots[k] < time else time
        part = part_t = part_u = 0.0
        while start < end:
            early = start < response_time
            stop = response_time if early and response_time < end else end
            width = stop - start
            climb = (rate + rise * pace if early else rate) * width
            step = math.exp(climb)
            f0, f1, f2 = _unit_moments(climb, step)
            scale = hazard[k] * growth * width
            m0, m1 = scale * f0, scale * (start * f0 + width * f1)
            m2 = scale * (start * start * f0 + width * (2 * start * f1 + width * f2))
            part, part_t, second = part + m0, part_t + m1, second + m2
            part_u += pace * m1 if early else m0
            by_tu += pace * m2 if early else m1
            by_uu += pace * pace * m2 if early else m0
            growth *= step
            start = stop
        parts[k, 0], parts[k, 1], parts[k, 2] = part, part_t, part_u
        zeroth, first, by_u = zeroth + part, first + part_t, by_u + part_u
    return (zeroth, first, by_u), (first, second, by_tu), (by_u, by_tu, by_uu)
