"""Newton's method for the joint likelihood. It can be run a few evaluations at a time."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Bools, Floats
from core.compiled import kernel
from core.estimation.joint.likelihood import log_likelihood
from core.estimation.joint.nodes import Nodes
from core.estimation.joint.parameters import GAMMA, LOG_ERROR_SD, THETA, loadings
from core.estimation.joint.patients import Subgroup
from core.estimation.joint.vectors import IDENTITY, INNER, ZERO, aligned

# An error SD below this share of the biomarker's counts as zero; rounding would swamp the information.
LOWEST_LOG_ERROR_SD = math.log(1e-4)

# A log hazard ratio that no data support, for the arm or for one SD of the biomarker.
ABSURD = 20.0

MOST_EVALUATIONS = 200
MOST_REFUSALS = 8  # of steps to where the likelihood is too steep to integrate
_ROUGH = -2  # the quadrature's refinement far from the maximum
# These bound gradient·step, the squared distance to the maximum in standard errors.
_ROUGH_UNTIL, _NEAR, _CONVERGED = 0.02, 1e-3, 1e-7
# An estimate that runs off to infinity gains ever less, but its steps stay long.
_SHORT_STEP = 1e-2
_LONGEST_LOG_STEP = 2.0

STATE = np.dtype(
    [
        ("outcome", np.int64),  # the best that the data allow, and in the end what came of them
        ("events", float),
        ("centre", float),  # of the biomarker
        ("scale", float),
        ("value", float),  # of the log likelihood at the parameters
        ("distance", float),
        ("length", float),  # the share of the step to try next
        ("evaluations", np.int64),
        ("refusals", np.int64),
        ("accurate", bool),
        ("converged", bool),
        ("ended", bool),
    ]
)


class Search(NamedTuple):
    """A fit in progress."""

    subgroup: Subgroup
    reach: Floats  # how much one unit of each effect moves a typical sample; 0 for a line's response
    parameters: Floats
    free: Bools  # the places that are estimated
    step: Floats
    factor: Floats  # the Cholesky factor of the information, with a unit row for each place that is held
    nodes: Nodes
    state: NDArray[np.void]  # one STATE


@kernel
def advance(search: Search, evaluations: int) -> None:
    """Move toward the maximum. It has converged only where the information is positive definite."""
    subgroup, reach, parameters, free, step, factor, nodes, states = search
    state, size = states[0], len(parameters)
    trial = np.zeros(size)
    for _ in range(evaluations):
        if state["ended"]:
            return
        state["evaluations"] += 1
        state["ended"] = state["evaluations"] >= MOST_EVALUATIONS
        for j in range(size):
            trial[j] = parameters[j] + state["length"] * step[j]
        _pivot(trial, reach, free)
        value, sums = log_likelihood(trial, subgroup, free, 0 if state["accurate"] else _ROUGH, nodes)

        # Near the maximum the gains are as small as the error of the quadrature, so a step need not show one.
        if not value > state["value"] - (_NEAR if state["distance"] < _NEAR else 0.0):
            state["length"] /= 3
            state["refusals"] += math.isnan(value)
            if not state["accurate"] and state["length"] * state["distance"] < _ROUGH_UNTIL:
                state["accurate"], state["value"], state["length"] = True, -math.inf, 0.0
            elif state["length"] < 1e-7 or state["refusals"] > MOST_REFUSALS:
                state["ended"] = True
            continue
        state["value"] = value
        for j in range(size):
            parameters[j] = trial[j]
        distance, length, definite, short = _newton_step(sums, free, factor, step)
        state["distance"], state["length"] = distance, length
        if parameters[LOG_ERROR_SD] < LOWEST_LOG_ERROR_SD or abs(parameters[GAMMA]) > 2 * ABSURD:
            state["ended"] = True
        elif state["accurate"] and definite and short and distance < _CONVERGED:
            # A step this small squares the distance, and needs no check.
            for j in range(size):
                parameters[j] += step[j]
            state["value"] += distance / 2
            state["converged"] = state["ended"] = True
        elif not state["accurate"] and distance < _ROUGH_UNTIL:
            state["accurate"], state["value"], state["length"] = True, -math.inf, length if definite else 0.0


@kernel(**INNER, _nrt=False)
def _pivot(parameters: Floats, reach: Floats, free: Bools) -> None:
    """Rotate the factors, which changes no covariance, into a Cholesky factor with its largest pivots first.

    A small pivot before a large one would leave the later loadings a narrow circular ridge, along which
    Newton's steps crawl.
    """
    columns, effects = loadings(parameters), 3 if reach[2] > 0 else 2
    first, second, largest = -1, -1, -1.0
    for a in range(effects):
        variance = (columns[0][a] ** 2 + columns[1][a] ** 2 + columns[2][a] ** 2) * reach[a] ** 2
        if first < 0 or variance > largest:
            first, largest = a, variance
    columns = aligned(columns, IDENTITY[first], ZERO)
    for a in range(effects):
        variance = (columns[1][a] ** 2 + columns[2][a] ** 2) * reach[a] ** 2
        if a != first and (second < 0 or variance > largest):
            second, largest = a, variance
    columns = aligned(columns, IDENTITY[first], IDENTITY[second])
    for a in range(effects):
        for c in range(3):
            free[4 * a + 1 + c] = c <= (0 if a == first else 1 if a == second else 2)
            parameters[4 * a + 1 + c] = columns[c][a] if free[4 * a + 1 + c] else 0.0


@kernel(**INNER, _nrt=False)
def _newton_step(sums: Floats, free: Bools, factor: Floats, step: Floats) -> tuple[float, float, bool, bool]:
    """Sets `factor` and `step`. Gives gradient·step, the share of the step to take, whether the information
    is positive definite, and whether the step is short."""
    size, ridge = len(step), 0.0
    while not _cholesky(sums, free, ridge, factor) and ridge < 1e8:
        ridge = 4 * ridge + 1e-6
    if ridge > 0:  # one that only just suffices would give a boundless step
        _cholesky(sums, free, 2 * ridge, factor)
    distance, length, short = solve(factor, free, sums[size], step), 1.0, True
    for j in range(size):
        short = short and abs(step[j]) < _SHORT_STEP
        if j >= THETA and length * abs(step[j]) > _LONGEST_LOG_STEP:
            length = _LONGEST_LOG_STEP / abs(step[j])
    return distance, length, ridge == 0, short


@kernel(**INNER, _nrt=False)
def _cholesky(matrix: Floats, free: Bools, ridge: float, factor: Floats) -> bool:
    """Factor the free places, with the diagonal raised by a share. False if not positive definite."""
    for j in range(len(factor)):
        for k in range(j + 1):
            if not (free[j] and free[k]):
                factor[j, k] = j == k
                continue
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


@kernel(**INNER, _nrt=False)
def solve(factor: Floats, free: Bools, right: Floats, x: Floats) -> float:
    """Sets the x with factor·factorᵀ·x = right at the free places, and gives right·x."""
    size, product = len(right), 0.0
    for j in range(size):
        rest = right[j] if free[j] else 0.0
        for k in range(j):
            rest -= factor[j, k] * x[k]
        x[j] = rest / factor[j, j]
        product += x[j] * x[j]
    for j in range(size - 1, -1, -1):
        rest = x[j]
        for k in range(j + 1, size):
            rest -= factor[k, j] * x[k]
        x[j] = rest / factor[j, j]
    return product
