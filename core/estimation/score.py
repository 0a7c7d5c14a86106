"""The conditional score and its derivatives. With no error variance it is the score of a Cox model.

The symbols are those of docs/estimators.md, and d and b those of weights.py.
"""

import math
from typing import NamedTuple

import numpy as np

from core.compiled import kernel
from core.estimation.event_order import CASE, FIRST_TIED, FOLLOWED, TIED
from core.estimation.risk_sets import LINE_SIZE, LOST_1, LOST_2, PRESENT, RiskSets
from core.estimation.weights import Case, add_losses, weighted_sums


class Score(NamedTuple):
    """U, A = −∂U/∂(γ, θ) and the drift ∂U/∂σ² at one point; 1 stands for γ and 2 for θ."""

    u1: float
    u2: float
    a11: float
    a12: float
    a21: float
    a22: float
    drift1: float
    drift2: float
    log_likelihood: float  # the partial likelihood, where σ² = 0


@kernel(_nrt=False)
def score(risk: RiskSets, gamma: float, theta: float, variance: float, efron: bool, losses: bool) -> Score:
    """With `losses`, it also fills in the LOST and RESIDUAL rows of `risk.current`.

    Kernels pass flags as bool(0) or bool(1): for a literal, Numba would compile another copy.
    """
    current, events = risk.current, risk.events
    u1 = u2 = a11 = a12 = a21 = a22 = drift1 = drift2 = log_likelihood = 0.0
    for i in range(current.shape[1]):
        current[PRESENT, i] = current[LOST_1, i] = current[LOST_2, i] = 0.0
    for e in range(len(events)):
        case = Case(events[e, CASE], events[e, FOLLOWED], risk.times[e], gamma, theta, variance)
        for i in range(case.followed, events[max(e - 1, 0), FOLLOWED]):
            current[PRESENT, i] = 0.0
        # Unsigned indices spare the test for a negative one.
        for change in range(np.uint64(risk.change_start[e]), np.uint64(risk.change_start[e + 1])):
            place = np.uint64(risk.change_place[change])
            for part in range(LINE_SIZE):
                current[part, place] = risk.change_line[change, part]
            current[PRESENT, place] = 1.0

        remaining = 1.0
        if efron:
            first, tied = events[e, FIRST_TIED], events[e, TIED]
            remaining -= (e - first) / tied
            for other in range(first, first + tied):
                current[PRESENT, events[other, CASE]] = remaining
        current[PRESENT, case.place] = 0.0
        sums = weighted_sums(current, case)
        if losses:
            add_losses(current, case, sums)
        current[PRESENT, case.place] = 1.0

        total = sums.w + remaining * math.exp(sums.own_log_weight)
        share = 1 / total
        others, d, b, psi = sums.w * share, sums.d * share, sums.b * share, sums.psi * share
        d_with_b = sums.db * share - d * b
        d_with_psi, b_with_psi = sums.d_psi * share - d * psi, sums.b_psi * share - b * psi
        u1 -= d
        u2 -= b
        a11 += sums.dd * share - d * d - variance * (gamma * d_with_psi + sums.own_psi * others)
        a12 += d_with_b
        a21 += d_with_b - variance * gamma * b_with_psi
        a22 += abs(b) - b * b
        own_psi = sums.own_psi * (1 - others)
        drift1 += gamma * gamma / 2 * (d_with_psi + d * own_psi) + gamma * sums.own_psi * others
        drift2 += gamma * gamma / 2 * (b_with_psi + b * own_psi)
        if variance == 0:
            log_likelihood += sums.own_log_weight - math.log(total)
    return Score(u1, u2, a11, a12, a21, a22, drift1, drift2, log_likelihood)


@kernel
def solve(at: Score, first: float, second: float) -> tuple[float, float]:
    """A⁻¹·(first, second)."""
    size = determinant(at)
    return (at.a22 * first - at.a12 * second) / size, (at.a11 * second - at.a21 * first) / size


@kernel
def determinant(at: Score) -> float:
    return at.a11 * at.a22 - at.a12 * at.a21
