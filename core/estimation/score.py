"""The conditional score and its derivatives. With no error variance it is the score of a Cox model.

The symbols are those of docs/estimators.md. Everything is measured from the patient who has the
event (the case): d = S − S_case, b = arm − arm_case, and the case's weight is 1. That removes any
offset of the biomarker, and keeps the digits when the case holds nearly all the weight.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.exponential import LARGEST_EXPONENT, exponential
from core.estimation.ordering import CASE, FIRST_TIED, FOLLOWED, TIED
from core.estimation.risk_sets import (
    ARM,
    CENTRE,
    LANES,
    LEVEL,
    LINE_SIZE,
    PRESENT,
    PSI_CURVE,
    PSI_LEVEL,
    SLOPE,
    RiskSets,
)

_CLIPPED = math.exp(LARGEST_EXPONENT - 1)


class Score(NamedTuple):
    """U, A = −∂U/∂(γ, θ) and ∂U/∂σ² at one point; 1 stands for γ and 2 for θ."""

    u1: float
    u2: float
    a11: float
    a12: float
    a21: float
    a22: float
    drift1: float
    drift2: float
    log_likelihood: float  # the partial likelihood, where σ² = 0


class Case(NamedTuple):
    """An event. Another patient's log weight is γ·d − penalty·ψ + θ·b + offset."""

    time: float
    level: float
    shift: float  # S_case − X̂_case
    psi: float
    arm: float
    gamma: float
    theta: float
    penalty: float
    offset: float


class Sums(NamedTuple):
    """Weighted sums over the patients at risk other than the case, in multiples of exp(log_unit)."""

    log_unit: float
    w: float
    d: float
    b: float
    psi: float
    dd: float
    db: float
    d_psi: float
    b_psi: float


@kernel
def score(risk: RiskSets, gamma: float, theta: float, variance: float, efron: bool) -> Score:
    current, events = risk.current, risk.events
    u1 = u2 = a11 = a12 = a21 = a22 = drift1 = drift2 = log_likelihood = 0.0
    for e in range(len(events)):
        advance(current, events, risk.change_start, risk.change_place, risk.change_line, e)
        own_weight, place = 1.0, events[e, CASE]
        if efron:
            first, tied = events[e, FIRST_TIED], events[e, TIED]
            own_weight -= (e - first) / tied
            for other in range(first, first + tied):
                current[PRESENT, events[other, CASE]] = own_weight
        case = case_at(current, place, risk.times[e], gamma, theta, variance)
        current[PRESENT, place] = 0.0
        sums = weighted_sums(current, events[e, FOLLOWED], case)
        current[PRESENT, place] = 1.0

        total = sums.w + own_weight * exponential(-sums.log_unit)
        share = 1 / total
        others, d, b, psi = sums.w * share, sums.d * share, sums.b * share, sums.psi * share
        d_with_b = sums.db * share - d * b
        d_with_psi, b_with_psi = sums.d_psi * share - d * psi, sums.b_psi * share - b * psi
        u1 -= d
        u2 -= b
        a11 += sums.dd * share - d * d - variance * (gamma * d_with_psi + case.psi * others)
        a12 += d_with_b
        a21 += d_with_b - variance * gamma * b_with_psi
        a22 += abs(b) - b * b
        own_psi = case.psi * (1 - others)
        drift1 += gamma * gamma / 2 * (d_with_psi + d * own_psi) + gamma * case.psi * others
        drift2 += gamma * gamma / 2 * (b_with_psi + b * own_psi)
        if variance == 0:
            log_likelihood -= math.log(total) + sums.log_unit
    return Score(u1, u2, a11, a12, a21, a22, drift1, drift2, log_likelihood)


@kernel
def leave_one_out(risk: RiskSets, gamma: float, theta: float, variance: float) -> Floats:
    """What U loses when each patient is left out: a row for γ and one for θ, a column per place."""
    current, events = risk.current, risk.events
    lost = np.empty((2, current.shape[1]), np.float64)
    for i in range(current.shape[1]):
        lost[0, i] = lost[1, i] = 0.0
    for e in range(len(events)):
        advance(current, events, risk.change_start, risk.change_place, risk.change_line, e)
        place, followed = events[e, CASE], events[e, FOLLOWED]
        case = case_at(current, place, risk.times[e], gamma, theta, variance)
        current[PRESENT, place] = 0.0
        sums = weighted_sums(current, followed, case)
        total = sums.w + exponential(-sums.log_unit)
        mean_d, mean_b = sums.d / total, sums.b / total
        lost[0, place] -= mean_d
        lost[1, place] -= mean_b

        # 1 − p has no digits left for a patient who holds nearly all the weight: sum the rest afresh.
        heaviest = place
        if sums.w > 1e4 or sums.log_unit > 0:
            heaviest = _heaviest(current, followed, case)[0]
            current[PRESENT, heaviest] = 0.0
            rest = weighted_sums(current, followed, case)
            rest_total = rest.w + exponential(-rest.log_unit)
            lost[0, heaviest] += rest.d / rest_total - mean_d
            lost[1, heaviest] += rest.b / rest_total - mean_b
        for i in range(padded(followed)):
            log_weight, d, b, _ = compare(current, i, case)
            weight = current[PRESENT, i] * exponential(log_weight - sums.log_unit)
            odds = weight / (total - weight)
            lost[0, i] -= (d - mean_d) * odds
            lost[1, i] -= (b - mean_b) * odds
        current[PRESENT, place] = current[PRESENT, heaviest] = 1.0
    return lost


@kernel
def solve(at: Score, first: float, second: float) -> tuple[float, float]:
    """A⁻¹·(first, second)."""
    size = determinant(at)
    return (at.a22 * first - at.a12 * second) / size, (at.a11 * second - at.a21 * first) / size


@kernel
def determinant(at: Score) -> float:
    return at.a11 * at.a22 - at.a12 * at.a21


@kernel(forceinline=True)
def advance(
    current: Floats, events: Ints, change_start: Ints, change_place: Ints, change_line: Floats, e: int
) -> None:
    """Bring `current` from event e − 1 to event e."""
    if e == 0:
        for i in range(current.shape[1]):
            current[PRESENT, i] = 0.0
    else:
        for i in range(events[e, FOLLOWED], events[e - 1, FOLLOWED]):
            current[PRESENT, i] = 0.0
    # Unsigned indices spare the test for a negative one.
    for change in range(np.uint64(change_start[e]), np.uint64(change_start[e + 1])):
        place = np.uint64(change_place[change])
        for part in range(LINE_SIZE):
            current[part, place] = change_line[change, part]
        current[PRESENT, place] = 1.0


@kernel(forceinline=True)
def case_at(current: Floats, place: int, time: float, gamma: float, theta: float, variance: float) -> Case:
    since = time - current[CENTRE, place]
    level = current[LEVEL, place] + current[SLOPE, place] * since
    psi = current[PSI_LEVEL, place] + current[PSI_CURVE, place] * since * since
    penalty = gamma * gamma * variance / 2
    return Case(
        time, level, gamma * variance * psi, psi, current[ARM, place], gamma, theta, penalty, penalty * psi
    )


@kernel(fastmath={"contract"}, forceinline=True)
def compare(current: Floats, i: int, case: Case) -> tuple[float, float, float, float]:
    """The log weight, d, b and ψ of the patient at place i."""
    since = case.time - current[CENTRE, i]
    d = current[LEVEL, i] - case.level + current[SLOPE, i] * since - case.shift
    b = current[ARM, i] - case.arm
    psi = current[PSI_LEVEL, i] + current[PSI_CURVE, i] * since * since
    return case.offset + case.theta * b - case.penalty * psi + case.gamma * d, d, b, psi


@kernel(fastmath={"contract", "reassoc"})
def weighted_sums(current: Floats, followed: int, case: Case) -> Sums:
    """The inner loop of both biomarker methods."""
    log_unit = 0.0
    while True:
        total = sum_d = sum_b = sum_psi = dd = db = d_psi = b_psi = 0.0
        for i in range(padded(followed)):
            log_weight, d, b, psi = compare(current, i, case)
            weight = current[PRESENT, i] * exponential(log_weight - log_unit)
            weighted_d, weighted_b = weight * d, weight * b
            total += weight
            sum_d += weighted_d
            sum_b += weighted_b
            sum_psi += weight * psi
            dd += weighted_d * d
            db += weighted_d * b
            d_psi += weighted_d * psi
            b_psi += weighted_b * psi
        if log_unit != 0 or not total > _CLIPPED / 1e6:
            return Sums(log_unit, total, sum_d, sum_b, sum_psi, dd, db, d_psi, b_psi)
        log_unit = _heaviest(current, followed, case)[1]


@kernel(fastmath=False)
def _heaviest(current: Floats, followed: int, case: Case) -> tuple[int, float]:
    """The place and the log weight of the patient at risk with the most weight."""
    place, largest = 0, -np.inf
    for i in range(followed):
        log_weight = compare(current, i, case)[0]
        if current[PRESENT, i] > 0 and log_weight > largest:
            place, largest = i, log_weight
    return place, largest


@kernel(fastmath=False, forceinline=True)
def padded(count: int) -> int:
    return (count + LANES - 1) & -LANES
