"""Newton's method for the joint likelihood."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.likelihood import log_likelihood
from core.estimation.joint.parameters import LOG_ERROR_SD, OWN_SD, SHARED_SD, THETA, TREATMENT_SLOPE
from core.estimation.joint.patients import Patients
from core.estimation.joint.quadrature import choose_rules

# An error SD below this share of the biomarker's counts as zero; rounding would swamp the information.
LOWEST_LOG_ERROR_SD = math.log(1e-4)

_MOST_EVALUATIONS = 150
_MOST_REFUSALS = 3  # of steps to where the likelihood is too steep to integrate
# These two bound gradient·step, the squared distance to the maximum in standard errors.
_CONVERGED = 1e-9
_NEAR = 1e-3
# An estimate that runs off to infinity gains ever less, but its steps stay long.
_SHORT_STEP = 1e-2
_LONGEST_LOG_STEP = 2.0


@kernel
def maximise(parameters: Floats, patients: Patients, knots: Floats, two_arms: bool) -> tuple[float, Floats]:
    """Move `parameters` to the maximum. Gives its value and the Cholesky factor of the information.

    The value is nan if no maximum with a positive definite information was reached.
    """
    size = len(parameters)
    factor, step, trial = np.zeros((size, size)), np.zeros(size), np.zeros(size)
    best, length, near, refusals = -math.inf, 0.0, False, 0
    for _ in range(_MOST_EVALUATIONS):
        _advance(parameters, step, length, trial)
        # Near the maximum the gains are as small as the error of the quadrature. So the rules stay
        # as they are, and a step need not show a gain.
        if not near:
            rules, possible = choose_rules(trial, patients)
            if not possible:
                length, refusals = length / 3, refusals + 1
                if refusals > _MOST_REFUSALS:
                    break
                continue
        value, gradient, information = log_likelihood(trial, patients, knots, rules)
        if not value > best - (_NEAR if near else 0.0):
            length /= 3
            if length < 1e-7:
                break
            continue
        best = value
        for j in range(size):
            parameters[j] = trial[j]
        if parameters[LOG_ERROR_SD] < LOWEST_LOG_ERROR_SD:
            break
        if not two_arms:  # their gradient is 0, so this holds the treatment terms at 0
            information[TREATMENT_SLOPE, TREATMENT_SLOPE] = information[THETA, THETA] = 1.0
        _bend(parameters, gradient, information)

        ridge = 0.0
        while not _cholesky(information, ridge, factor) and ridge < 1e8:
            ridge = 4 * ridge + 1e-6
        step = solve(factor, gradient)
        distance, length, short = 0.0, 1.0, True
        for j in range(size):
            distance += gradient[j] * step[j]
            short = short and abs(step[j]) < _SHORT_STEP
            if j >= LOG_ERROR_SD and length * abs(step[j]) > _LONGEST_LOG_STEP:
                length = _LONGEST_LOG_STEP / abs(step[j])
        if ridge == 0 and distance < _CONVERGED and short:
            return value, factor
        near = distance < _NEAR
    return math.nan, factor


@kernel
def _advance(parameters: Floats, step: Floats, length: float, trial: Floats) -> None:
    """Take a step, which for (SHARED_SD, OWN_SD) is straight in polar coordinates.

    Where slopes hardly vary, the data fix that pair's radius and barely its angle. The likelihood
    then has a narrow circular ridge, along which straight steps would crawl.
    """
    for j in range(len(step)):
        trial[j] = parameters[j] + length * step[j]
    x, y = parameters[SHARED_SD], parameters[OWN_SD]
    stretch = 1 + length * (x * step[SHARED_SD] + y * step[OWN_SD]) / (x * x + y * y)
    turn = length * (x * step[OWN_SD] - y * step[SHARED_SD]) / (x * x + y * y)
    trial[SHARED_SD] = stretch * (x * math.cos(turn) - y * math.sin(turn))
    trial[OWN_SD] = stretch * (x * math.sin(turn) + y * math.cos(turn))


@kernel
def _bend(parameters: Floats, gradient: Floats, information: Floats) -> None:
    """Add the curvature of the path that `_advance` takes. It vanishes at the maximum."""
    x, y = parameters[SHARED_SD], parameters[OWN_SD]
    outward = (x * gradient[SHARED_SD] + y * gradient[OWN_SD]) / (x * x + y * y) ** 2
    around = (x * gradient[OWN_SD] - y * gradient[SHARED_SD]) / (x * x + y * y) ** 2
    information[SHARED_SD, SHARED_SD] += outward * y * y + 2 * around * x * y
    information[OWN_SD, SHARED_SD] -= outward * x * y + around * (x * x - y * y)
    information[OWN_SD, OWN_SD] += outward * x * x - 2 * around * x * y


@kernel
def _cholesky(matrix: Floats, ridge: float, factor: Floats) -> bool:
    """Factor the lower triangle, with its diagonal raised by a share. False if not positive definite."""
    for j in range(len(matrix)):
        for k in range(j + 1):
            rest = matrix[j, k]
            for m in range(k):
                rest -= factor[j, m] * factor[k, m]
            if k < j:
                factor[j, k] = rest / factor[k, k]
                continue
            rest += ridge * (abs(matrix[j, j]) + 1e-6)
            if not rest > 1e-12 * abs(matrix[j, j]):
                return False
            factor[j, j] = math.sqrt(rest)
    return True


@kernel
def solve(factor: Floats, right: Floats) -> Floats:
    """The x with factor·factorᵀ·x = right."""
    size = len(right)
    x = np.zeros(size)
    for j in range(size):
        rest = right[j]
        for k in range(j):
            rest -= factor[j, k] * x[k]
        x[j] = rest / factor[j, j]
    for j in range(size - 1, -1, -1):
        rest = x[j]
        for k in range(j + 1, size):
            rest -= factor[k, j] * x[k]
        x[j] = rest / factor[j, j]
    return x
