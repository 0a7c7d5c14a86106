"""The root of the Cox score, and the branch that leads from it to the conditional-score estimate.

A move is measured as |Δγ|·spread + |Δθ|, where spread is the biomarker's standard deviation within
risk sets. That is a change in log hazard, so no test here depends on the biomarker's scale.
"""

import math
from typing import NamedTuple

import numpy as np

from core.compiled import kernel
from core.estimation.cox_score import cox_score
from core.estimation.risk_sets import RiskSets
from core.estimation.score import Score, determinant, score, solve

# Information that has shrunk by this factor is rounding error; so is a spread this small.
_NOTHING = 1e-12
_MOST_NEWTON_STEPS = 100
_MOST_BRANCH_STEPS = 2000
_LONGEST_MOVE = 0.5

# Tolerances for `cox_root`: that of a result, and one that is enough to start a branch from.
EXACT, ROUGH = 1e-7, 0.02


class Root(NamedTuple):
    """A point on the branch. `at` was evaluated one Newton step, of length `error`, before it."""

    found: bool
    variance: float
    gamma: float
    theta: float
    error: float
    at: Score


@kernel(_nrt=False)
def cox_root(risk: RiskSets, efron: bool, tolerance: float) -> Root:
    """Maximise the partial likelihood. There is no root if it is flat or rises for ever.

    Along a likelihood that rises for ever, Newton's steps keep their length while the information
    dies away. So convergence is judged by the step, never by the score or the likelihood.
    """
    gamma = theta = 0.0
    start = at = cox_score(risk, gamma, theta, efron)
    spread = math.sqrt(start.a11 / len(risk.times))
    for _ in range(_MOST_NEWTON_STEPS):
        informative = spread > _NOTHING and at.a11 > _NOTHING * start.a11 and at.a22 > _NOTHING * start.a22
        if not (informative and determinant(at) > 100 * _NOTHING * at.a11 * at.a22):
            break
        step_gamma, step_theta = solve(at, at.u1, at.u2)
        move = abs(step_gamma) * spread + abs(step_theta)
        if move < tolerance:
            return Root(True, 0.0, gamma + step_gamma, theta + step_theta, move, at)
        # A long step in θ can gain likelihood and still land where the information has vanished.
        length = min(1.0, 3 / abs(step_theta))
        floor = at.log_likelihood - 1e-10 * (1 + abs(at.log_likelihood))
        while True:
            at = cox_score(risk, gamma + length * step_gamma, theta + length * step_theta, efron)
            if at.log_likelihood >= floor or not length * move > tolerance:
                break
            length /= 2
        gamma, theta = gamma + length * step_gamma, theta + length * step_theta
    return Root(False, 0.0, gamma, theta, np.inf, at)


@kernel(_nrt=False)
def follow_branch(risk: RiskSets, root: Root, target: float) -> Root:
    """Carry a root to the error variance `target`; or, not found, to where its branch folds back."""
    spread = math.sqrt(abs(root.at.a11) / len(risk.times))
    step = target - root.variance
    for _ in range(_MOST_BRANCH_STEPS):
        if root.variance >= target:
            return root
        reached = _step_along(risk, root, min(root.variance + step, target), spread)
        step = reached.variance - root.variance
        if reached.found:
            root, step = reached, 1.5 * step
        elif step > 1e-8 * root.variance + 1e-30 * target:
            step /= 2
        else:
            break
    return Root(False, root.variance, root.gamma, root.theta, root.error, root.at)


@kernel(_nrt=False, no_cpython_wrapper=True)
def _step_along(risk: RiskSets, root: Root, variance: float, spread: float) -> Root:
    """Predict along the tangent and correct by Newton's method. Refuse whatever might be a jump."""
    step = variance - root.variance
    slope_gamma, slope_theta = solve(root.at, root.at.drift1, root.at.drift2)
    predicted = step * (abs(slope_gamma) * spread + abs(slope_theta))
    gamma, theta = root.gamma + step * slope_gamma, root.theta + step * slope_theta
    refused = Root(False, variance, gamma, theta, np.inf, root.at)
    if not predicted < _LONGEST_MOVE:
        return refused

    allowed = leeway = predicted / 2 + root.error + 1e-8
    while True:
        at = score(risk, gamma, theta, variance, bool(0), bool(0))
        step_gamma, step_theta = solve(at, at.u1, at.u2)
        move = abs(step_gamma) * spread + abs(step_theta)
        # The determinant passes through 0 at a fold, so it may change only a little in one step.
        if not (move < allowed and 0.5 < determinant(at) / determinant(root.at) < 2):
            return refused
        gamma, theta = gamma + step_gamma, theta + step_theta
        if move < min(predicted / 50 + 1e-8, 5e-4):
            break
        allowed = move / 3

    # On the same branch, the new tangent points back at the old root.
    slope_gamma, slope_theta = solve(at, at.drift1, at.drift2)
    miss = abs(gamma - step * slope_gamma - root.gamma) * spread + abs(
        theta - step * slope_theta - root.theta
    )
    return Root(miss < leeway, variance, gamma, theta, move, at)
