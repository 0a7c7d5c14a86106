"""The cumulative hazard in closed form."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.parameters import LOG_HAZARD

# Below this the closed form cancels badly, and seven terms of the series are exact to rounding.
_SERIES_BELOW = 0.05


@kernel
def baseline_hazards(parameters: Floats) -> Floats:
    hazard = np.empty(len(parameters) - LOG_HAZARD)
    for k in range(len(hazard)):
        hazard[k] = math.exp(parameters[LOG_HAZARD + k])
    return hazard


@kernel(forceinline=True)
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


@kernel
def hazard_moments(
    rate: float, time: float, knots: Floats, hazard: Floats, parts: Floats
) -> tuple[float, float, float]:
    """∫₀^time tʲ·h₀(t)·exp(rate·t) dt for j = 0, 1, 2; the last two give derivatives by `rate`.

    `parts[k, j]` is set to interval k's part of the first two.
    """
    zeroth = first = second = start = 0.0
    growth = 1.0
    for k in range(len(hazard)):
        end = knots[k] if k < len(knots) and knots[k] < time else time
        width = end - start
        parts[k, 0] = parts[k, 1] = 0.0
        if width > 0:
            step = math.exp(rate * width)
            f0, f1, f2 = _unit_moments(rate * width, step)
            scale = hazard[k] * growth * width
            parts[k, 0] = scale * f0
            parts[k, 1] = scale * (start * f0 + width * f1)
            zeroth += parts[k, 0]
            first += parts[k, 1]
            second += scale * (start * start * f0 + width * (2 * start * f1 + width * f2))
            growth *= step
            start = end
    return zeroth, first, second
