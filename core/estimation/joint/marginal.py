"""Survival averaged over the patients' lines, and the area under it, with their gradients.

Years out, survival is a steep step in the random slope, which Gauss–Hermite rules resolve badly.
The trapezoid rule is used here: its error falls as exp(−π²/step), where the step is measured in
the log cumulative hazard.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.hazard import baseline_hazards, hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_HAZARD,
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
    THETA,
    TREATMENT_SLOPE,
)

_REACH = 5.8  # standard deviations; 7e-9 of a normal distribution lies beyond
_STEP = 0.55
_STEEPEST = 500.0  # bounds the work for absurd parameters
_PANEL_ERROR = 3e-6  # of the coarse rule, per year; the fine rule's is far smaller


def _clenshaw_curtis(degree: int) -> Floats:
    """Weights on [0, 1] for the extrema of a Chebyshev polynomial."""
    integrals = [0.0 if j % 2 else 1 / (1 - j * j) for j in range(degree + 1)]
    polynomials = chebyshev.chebvander(chebyshev.chebpts2(degree + 1), degree)
    return np.linalg.solve(polynomials.T, integrals).astype(np.float64)


# The nodes include a panel's ends, so no fall in survival can hide between them and the edge.
_NODES = (chebyshev.chebpts2(17) + 1) / 2
_FINE = _clenshaw_curtis(16)
_COARSE = np.insert(_clenshaw_curtis(8), range(1, 9), 0.0)


@kernel
def _normal_grid(steepness: float) -> tuple[int, float]:
    """The nodes on each side of 0, and their spacing, where log H moves by `steepness` per SD."""
    spacing = _STEP / math.hypot(steepness if steepness < _STEEPEST else _STEEPEST, 0.8)
    return int(_REACH / spacing) + 1, spacing


@kernel
def _table_range(parameters: Floats) -> tuple[float, float, float]:
    """The SD τ that the intercept alone gives log H, and the first x and spacing of its table."""
    tau = abs(parameters[GAMMA] * parameters[OWN_SD])
    return tau, -18 - _REACH * tau, 0.08 * math.hypot(1.0, tau)


@kernel
def intercept_table(parameters: Floats) -> Floats:
    """F(x) = E exp(−exp(x + τz₂)) and three derivatives, for all x at which F is neither 1 nor 0.

    One table does the integral over the intercept for every slope, time and arm.
    """
    tau, lowest, spacing = _table_range(parameters)
    table = np.zeros((int((3 + _REACH * tau - lowest) / spacing) + 2, 4))
    side, step = _normal_grid(tau)
    for node in range(-side, side + 1):
        z = node * step
        weight = step * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        for row in range(len(table)):
            y = math.exp(lowest + row * spacing + tau * z)
            if y > 40:
                break
            share = weight * math.exp(-y)
            table[row, 0] += share
            table[row, 1] -= share * y
            table[row, 2] += share * y * (y - 1)
            table[row, 3] -= share * y * (y * (y - 3) + 1)
    return table


@kernel(forceinline=True)
def _interpolate(table: Floats, row: int, column: int, u: float, spacing: float) -> float:
    """Cubic Hermite interpolation; the next column holds the derivative."""
    rise = table[row + 1, column] - table[row, column]
    left, right = spacing * table[row, column + 1] - rise, spacing * table[row + 1, column + 1] - rise
    return table[row, column] + u * (rise + (1 - u) * ((1 - u) * left - u * right))


@kernel
def survival_at(
    parameters: Floats, knots: Floats, table: Floats, arm: float, time: float
) -> tuple[float, Floats]:
    """One arm's survival at one time, and its gradient."""
    gamma, hazard = parameters[GAMMA], baseline_hazards(parameters)
    _, lowest, spacing = _table_range(parameters)
    shared, own, spread = parameters[SHARED_SD], parameters[OWN_SD], parameters[SLOPE_SD]
    side, step = _normal_grid(abs(gamma) * (abs(shared) + abs(spread) * time))
    parts, gradient = np.zeros((len(hazard), 2)), np.zeros(len(parameters))
    alive = total = 0.0
    for node in range(-side, side + 1):
        z = node * step
        weight = step * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        total += weight
        intercept = parameters[INTERCEPT] + shared * z
        slope = parameters[SLOPE] + parameters[TREATMENT_SLOPE] * arm + spread * z
        exposure, moment, _ = hazard_moments(gamma * slope, time, knots, hazard, parts)
        place = (gamma * intercept + parameters[THETA] * arm + math.log(exposure) - lowest) / spacing
        if place < 0:
            alive += weight
        elif place < len(table) - 1:
            row = int(place)
            alive += weight * _interpolate(table, row, 0, place - row, spacing)
            by_level = weight * _interpolate(table, row, 1, place - row, spacing)
            by_rate = by_level * moment / exposure
            by_tau = weight * _interpolate(table, row, 2, place - row, spacing) * gamma * own  # τF″
            gradient[INTERCEPT] += by_level * gamma
            gradient[SHARED_SD] += by_level * gamma * z
            gradient[OWN_SD] += by_tau * gamma
            gradient[SLOPE] += by_rate * gamma
            gradient[TREATMENT_SLOPE] += by_rate * gamma * arm
            gradient[SLOPE_SD] += by_rate * gamma * z
            gradient[GAMMA] += by_level * intercept + by_rate * slope + by_tau * own
            gradient[THETA] += by_level * arm
            for k in range(len(hazard)):
                gradient[LOG_HAZARD + k] += by_level * parts[k, 0] / exposure
    return alive / total, gradient


@kernel
def area_between_arms(parameters: Floats, knots: Floats, horizon: float) -> tuple[float, Floats]:
    """Δ and its gradient. Panels end at the knots, and are halved until two rules agree on each arm."""
    table = intercept_table(parameters)
    difference, gradient = 0.0, np.zeros(len(parameters))
    for arm in (0.0, 1.0):
        sign, start, width = 2 * arm - 1, 0.0, horizon
        while start < horizon:
            end = start + width if start + width < horizon else horizon
            for knot in knots:
                if start < knot < end:
                    end = knot
            fine = coarse = 0.0
            panel = np.zeros(len(parameters))
            for node in range(len(_NODES)):
                time = start + (end - start) * _NODES[node]
                alive, change = survival_at(parameters, knots, table, arm, time)
                fine += _FINE[node] * alive
                coarse += _COARSE[node] * alive
                for j in range(len(panel)):
                    panel[j] += _FINE[node] * change[j]
            if abs(fine - coarse) > _PANEL_ERROR and end - start > 1e-7 * horizon:
                width = (end - start) / 2
                continue
            difference += sign * (end - start) * fine
            for j in range(len(panel)):
                gradient[j] += sign * (end - start) * panel[j]
            start, width = end, 2 * width
    return difference, gradient
