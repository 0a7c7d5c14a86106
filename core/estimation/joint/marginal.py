"""Survival averaged over the patients' effects, and the area under it, with their gradients.

Years out, survival is a steep step in the random slope, which Gauss–Hermite rules resolve badly.
The trapezoid rule is used here: its error falls as exp(−π²/step), where the step is measured in
the log cumulative hazard.
"""

import math

import numpy as np
from numpy.polynomial import chebyshev

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    LOG_HAZARD,
    RESPONSE,
    SLOPE,
    THETA,
    TREATMENT_RESPONSE,
    TREATMENT_SLOPE,
    baseline_hazards,
    basis,
    loadings,
    mean_effects,
)
from core.estimation.joint.vectors import (
    IDENTITY,
    INLINE,
    INNER,
    ZERO,
    Matrix,
    aligned,
    along,
    dot,
    mixed,
    scaled,
    times,
)

_REACH = 5.8  # standard deviations; 7e-9 of a normal distribution lies beyond
_STEP = 0.55
_STEEPEST, _STEEPEST_SIDEWAYS = 500.0, 6.0  # these bound the work for absurd parameters
_MOST_BLUR = 3.0  # beyond it, the bend of log H between falling and rising slopes sets the step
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


@kernel(**INLINE)
def _normal_grid(steepness: float) -> tuple[int, float]:
    """The nodes on each side of 0, and their spacing, where log H moves by `steepness` per SD."""
    spacing = _STEP / math.hypot(steepness if steepness < _STEEPEST else _STEEPEST, 0.8)
    return int(_REACH / spacing) + 1, spacing


@kernel(**INNER, _nrt=False)
def _axes(parameters: Floats) -> Matrix:
    """Axes for the factors. The second leaves the slope alone, and the third moves only the intercept."""
    loading, axes = loadings(parameters), (IDENTITY[0], IDENTITY[2], IDENTITY[1])
    return aligned(axes, times(loading, IDENTITY[1]), times(loading, IDENTITY[2]))


@kernel(**INLINE)
def _table_range(parameters: Floats, axes: Matrix) -> tuple[float, float, float]:
    """The SD τ that the intercept alone gives log H, and the first x and spacing of its table."""
    tau = abs(parameters[GAMMA] * mixed(ZERO, axes[2], loadings(parameters))[0])
    return tau, -18 - _REACH * tau, 0.08 * math.hypot(1.0, tau)


@kernel
def intercept_table(parameters: Floats) -> Floats:
    """F(x) = E exp(−exp(x + τz)) and three derivatives, for all x at which F is neither 1 nor 0.

    One table does the integral over the intercept for every slope, time and arm.
    """
    tau, lowest, spacing = _table_range(parameters, _axes(parameters))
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


@kernel(**INLINE)
def _interpolate(table: Floats, row: int, column: int, u: float, spacing: float) -> float:
    """Cubic Hermite interpolation; the next column holds the derivative."""
    rise = table[row + 1, column] - table[row, column]
    left, right = spacing * table[row, column + 1] - rise, spacing * table[row + 1, column + 1] - rise
    return table[row, column] + u * (rise + (1 - u) * ((1 - u) * left - u * right))


@kernel
def survival_at(
    parameters: Floats, knots: Floats, response_time: float, table: Floats, arm: float, time: float
) -> tuple[float, Floats]:
    """One arm's survival at one time, and its gradient."""
    gamma, hazard, axes = parameters[GAMMA], baseline_hazards(parameters), _axes(parameters)
    _, lowest, spacing = _table_range(parameters, axes)
    loading, mean, at = loadings(parameters), mean_effects(parameters, arm), basis(time, response_time)
    first, second = mixed(ZERO, axes[0], loading), mixed(ZERO, axes[1], loading)
    own = mixed(ZERO, axes[2], loading)[0]
    steepness = abs(gamma) * (abs(first[0]) + abs(first[1]) * time + abs(first[2]) * at[2])
    across, stride = 0, 0.0
    if dot(second, second) > 0:
        # Two axes cost the product of their nodes, so here it pays to allow for the intercept's own spread,
        # which blurs the step.
        blur = min(max(abs(gamma * own), 1.0), _MOST_BLUR)
        sideways = abs(gamma) * (abs(second[0]) + abs(second[2]) * at[2]) / blur
        across, stride = _normal_grid(min(sideways, _STEEPEST_SIDEWAYS))
        steepness = min(steepness / blur, _STEEPEST / math.hypot(1.0, 2 * min(sideways, _STEEPEST_SIDEWAYS)))
    side, step = _normal_grid(steepness)
    parts, gradient = np.zeros((len(hazard), 3)), np.zeros(len(parameters))
    # The sums of the derivative by γ × each effect: plain, and times the place along each axis.
    plain = by_first = by_second = by_own = ZERO
    alive = total = 0.0
    for outer in range(-across, across + 1):
        y = outer * stride
        start, share = along(mean, y, second), math.exp(-y * y / 2)
        for node in range(-side, side + 1):
            z = node * step
            weight = share * step * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
            total += weight
            effects = along(start, z, first)
            moments = hazard_moments(
                gamma * effects[1], gamma * effects[2], response_time, time, knots, hazard, parts
            )[0]
            exposure = moments[0]
            place = (gamma * effects[0] + parameters[THETA] * arm + math.log(exposure) - lowest) / spacing
            if place < 0:
                alive += weight
            elif place < len(table) - 1:
                row, per_exposure = int(place), weight / exposure
                alive += weight * _interpolate(table, row, 0, place - row, spacing)
                change = per_exposure * _interpolate(table, row, 1, place - row, spacing)
                by_own = along(
                    by_own, per_exposure * _interpolate(table, row, 2, place - row, spacing), moments
                )
                plain = along(plain, change, moments)
                by_first, by_second = (
                    along(by_first, change * z, moments),
                    along(by_second, change * y, moments),
                )
                for k in range(len(hazard)):
                    gradient[LOG_HAZARD + k] += change * parts[k, 0]

    for k in range(len(hazard)):
        gradient[LOG_HAZARD + k] /= total
    plain, by_first, by_second = (
        scaled(1 / total, plain),
        scaled(1 / total, by_first),
        scaled(1 / total, by_second),
    )
    by_own = scaled(gamma * own / total, by_own)  # E[z·f(x + τz)] = τ·E[f′(x + τz)]
    for a in range(3):
        by_factors = mixed(ZERO, (by_first[a], by_second[a], by_own[a]), axes)
        gradient[4 * a] = gamma * plain[a]
        for c in range(3):
            gradient[4 * a + 1 + c] = gamma * by_factors[c]
    gradient[GAMMA] = dot(plain, mean) + dot(by_first, first) + dot(by_second, second) + by_own[0] * own
    gradient[TREATMENT_SLOPE], gradient[TREATMENT_RESPONSE] = arm * gradient[SLOPE], arm * gradient[RESPONSE]
    gradient[THETA] = arm * plain[0]
    return alive / total, gradient


@kernel
def area_between_arms(
    parameters: Floats, knots: Floats, response_time: float, horizon: float
) -> tuple[float, Floats]:
    """Δ and its gradient. Panels end where the hazard has a corner, and are halved until two rules agree."""
    table = intercept_table(parameters)
    difference, gradient = 0.0, np.zeros(len(parameters))
    for arm in (0.0, 1.0):
        sign, start, width = 2 * arm - 1, 0.0, horizon
        while start < horizon:
            end = start + width if start + width < horizon else horizon
            for knot in knots:
                if start < knot < end:
                    end = knot
            if start < response_time < end:
                end = response_time
            fine = coarse = 0.0
            panel = np.zeros(len(parameters))
            for node in range(len(_NODES)):
                time = start + (end - start) * _NODES[node]
                alive, change = survival_at(parameters, knots, response_time, table, arm, time)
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
