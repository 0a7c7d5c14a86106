"""One event's risk set, weighted and summed: the inner loops of the conditional score.

Everything is measured from the patient who has the event (the case): d = S − S_case,
b = arm − arm_case, and the case's weight is 1. That removes any offset of the biomarker, and keeps
the digits when the case holds nearly all the weight.

`_nrt=False` marks a kernel that allocates nothing, so that it need not count references to arrays.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.exponential import LARGEST_EXPONENT, exponential
from core.estimation.risk_sets import (
    ARM,
    CENTRE,
    DISTANCE,
    LANES,
    LEVEL,
    LOG_WEIGHT,
    LOST_1,
    LOST_2,
    PRESENT,
    PSI,
    PSI_CURVE,
    PSI_LEVEL,
    RESIDUAL_1,
    RESIDUAL_2,
    SLOPE,
    WEIGHT,
)

# A smaller total cannot hold a weight that `exponential` has clipped.
_SAFE_TOTAL = math.exp(LARGEST_EXPONENT - 20)


class Case(NamedTuple):
    """An event, and the point (γ, θ, σ²) at which it is weighed."""

    place: int
    followed: int
    time: float
    gamma: float
    theta: float
    variance: float


class Sums(NamedTuple):
    """Weighted sums over the patients present, with the case's own weight and ψ beside them."""

    own_log_weight: float  # 0, unless the weights had to be scaled down
    own_psi: float
    w: float
    d: float
    b: float
    psi: float
    dd: float
    db: float
    d_psi: float
    b_psi: float


@kernel(fastmath={"contract", "reassoc"}, _nrt=False)
def weighted_sums(current: Floats, case: Case) -> Sums:
    """Also leaves each patient's d and weight in `current`. The case must be marked as absent.

    Three short loops are faster than one long one, whose steps would wait for each other.
    """
    place, followed, time, gamma, theta, variance = case
    count = (followed + LANES - 1) & -LANES
    log_weight, distance, psi, weight = current[LOG_WEIGHT], current[DISTANCE], current[PSI], current[WEIGHT]
    since = time - current[CENTRE, place]
    own_level, own_rise, own_arm = current[LEVEL, place], current[SLOPE, place] * since, current[ARM, place]
    own_psi = current[PSI_LEVEL, place] + current[PSI_CURVE, place] * since * since
    own_shift, penalty = gamma * variance * own_psi, gamma * gamma * variance / 2
    for i in range(count):
        since = time - current[CENTRE, i]
        d = _difference(current[LEVEL, i], own_level) + current[SLOPE, i] * since - (own_rise + own_shift)
        other_psi = current[PSI_LEVEL, i] + current[PSI_CURVE, i] * since * since
        log_weight[i] = gamma * d + theta * (current[ARM, i] - own_arm) - penalty * (other_psi - own_psi)
        distance[i], psi[i] = d, other_psi

    scale = 0.0
    while True:
        if gamma == 0 and theta == 0:
            for i in range(count):
                weight[i] = current[PRESENT, i]
        else:
            for i in range(count):
                weight[i] = current[PRESENT, i] * exponential(log_weight[i] - scale)
        total = sum_d = sum_b = sum_psi = dd = db = d_psi = b_psi = 0.0
        for i in range(count):
            weighted_d, weighted_b = weight[i] * distance[i], weight[i] * (current[ARM, i] - own_arm)
            total += weight[i]
            sum_d += weighted_d
            sum_b += weighted_b
            sum_psi += weight[i] * psi[i]
            dd += weighted_d * distance[i]
            db += weighted_b * distance[i]
            d_psi += weighted_d * psi[i]
            b_psi += weighted_b * psi[i]
        if scale != 0 or not total > _SAFE_TOTAL:
            return Sums(-scale, own_psi, total, sum_d, sum_b, sum_psi, dd, db, d_psi, b_psi)
        scale = log_weight[_heaviest(current, followed)]


@kernel(fastmath={"contract"}, _nrt=False)
def add_losses(current: Floats, case: Case, sums: Sums) -> None:
    """Add this event's part to what U loses when each patient is left out. Follows `weighted_sums`."""
    lost_1, lost_2, weight = current[LOST_1], current[LOST_2], current[WEIGHT]
    total, own_arm = sums.w + math.exp(sums.own_log_weight), current[ARM, case.place]
    mean_d, mean_b = sums.d / total, sums.b / total
    lost_1[case.place] -= mean_d
    lost_2[case.place] -= mean_b
    current[RESIDUAL_1, case.place], current[RESIDUAL_2, case.place] = -mean_d, -mean_b

    # 1 − p has no digits left for a patient who holds nearly all the weight: sum the rest afresh.
    dominated = sums.w > 1e5 or sums.own_log_weight != 0
    heaviest = _heaviest(current, case.followed) if dominated else case.place
    weight[heaviest] = 0.0
    for i in range((case.followed + LANES - 1) & -LANES):
        odds = weight[i] / (total - weight[i])
        lost_1[i] -= (current[DISTANCE, i] - mean_d) * odds
        lost_2[i] -= (current[ARM, i] - own_arm - mean_b) * odds
    if dominated:
        current[PRESENT, heaviest] = 0.0
        rest = weighted_sums(current, case)
        current[PRESENT, heaviest] = 1.0
        total = rest.w + math.exp(rest.own_log_weight)
        lost_1[heaviest] += rest.d / total - mean_d
        lost_2[heaviest] += rest.b / total - mean_b


@kernel(fastmath=False, forceinline=True)
def _difference(first: float, second: float) -> float:
    """A subtraction that the compiler may not reorder, so that equal levels cancel exactly."""
    return first - second


@kernel(fastmath=False, _nrt=False)
def _heaviest(current: Floats, followed: int) -> int:
    place, largest = 0, -np.inf
    for i in range(followed):
        if current[PRESENT, i] > 0 and current[LOG_WEIGHT, i] > largest:
            place, largest = i, current[LOG_WEIGHT, i]
    return place
