"""Integrals of a density that is held at the Gauss–Legendre nodes of a row of panels.

Looks can lie almost on top of each other, which makes the normal step between them far narrower
than a panel. The density is then interpolated where the step acts, so the cost and the accuracy do
not depend on how narrow it is.
"""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.normal import cdf, pdf

ORDER = 8
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(ORDER)
NODES = (_POINTS + 1) / 2
WEIGHTS = _WEIGHTS / 2
_BARYCENTRIC = (-1.0) ** np.arange(ORDER) * np.sqrt((1 - _POINTS**2) * _WEIGHTS)

# A normal distribution has under 1e-18 of its mass beyond this many standard deviations.
REACH = 9.0
# Eight nodes integrate a normal curve to about 1e-11 over this many standard deviations.
_SPAN = 2.0


@kernel
def panel_edges(low: float, high: float, widest: float, marks: Floats) -> Floats:
    """Panels from `low` to `high`, narrow around each mark: the place and width of a sharp feature."""
    edges = [low]
    while edges[-1] < high:
        x, step = edges[-1], widest
        for m in range(len(marks)):
            place, width = marks[m, 0], marks[m, 1]
            if x < place + 7 * width:
                step = min(step, max(1.5 * width, place - 7 * width - x))
        edges.append(min(x + max(step, 1e-9), high))
    return np.array(edges)


@kernel
def mass(edges: Floats, values: Floats) -> float:
    total = 0.0
    for p in range(len(values)):
        for n in range(ORDER):
            total += (edges[p + 1] - edges[p]) * WEIGHTS[n] * values[p, n]
    return total


@kernel
def smoothed(edges: Floats, values: Floats, centre: float, spread: float, tail: bool) -> float:
    """∫ f(x)·Φ(u) dx if `tail`, else ∫ f(x)·φ(u)/spread dx, where u = (x − centre)/spread."""
    start, end = centre - REACH * spread, centre + REACH * spread
    total = 0.0
    for p in range(len(values)):
        left, width = edges[p], edges[p + 1] - edges[p]
        low, high = max(left, start), edges[p + 1] if tail else min(edges[p + 1], end)
        if high <= low:
            continue
        whole = width <= _SPAN * spread or left >= end
        if whole:
            low, high = left, edges[p + 1]
        while low < high:
            stop = high if whole or low >= end else min(low + _SPAN * spread, high)
            for n in range(ORDER):
                x = low + (stop - low) * NODES[n]
                f = values[p, n] if whole else _interpolated(values, p, (x - left) / width)
                u = (x - centre) / spread
                total += (stop - low) * WEIGHTS[n] * f * (cdf(u) if tail else pdf(u) / spread)
            low = stop
    return total


@kernel
def _interpolated(values: Floats, panel: int, at: float) -> float:
    above = below = 0.0
    for n in range(ORDER):
        weight = _BARYCENTRIC[n] / (at - NODES[n])
        if math.isinf(weight):
            return values[panel, n]
        above += weight * values[panel, n]
        below += weight
    return above / below
