"""A test of whether the arms' biomarkers differ after entry; see docs/diagnostics.md.

Comparing the samples in hand would mislead: an arm that survives longer keeps more of its patients
with high values. A mixed model follows each patient's own line, which removes most of that.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from core.arrays import Bools, Floats, Ints
from core.data.cohort import Cohort
from core.units import SAME_TIME

FEWEST_PER_ARM = 4
# The variances only set the weights. The jackknife holds even where they have not quite settled.
_ROUNDS = 30


@dataclass(frozen=True)
class ArmDifference:
    """Experimental minus control: `level` at `time`, the mean time of the samples after entry."""

    p_value: float
    time: float
    level: float
    slope: float | None  # per year; None if the samples after entry are all from one visit


def arm_difference(cohort: Cohort) -> ArmDifference | None:
    """None if too few patients have a sample after entry, or if the samples do not vary."""
    cohort = cohort.keep(np.diff(cohort.sample_start) > 0)
    owner, time = cohort.sample_patient, cohort.sample_time
    after = time > SAME_TIME
    fewest = np.bincount(cohort.arm[np.unique(owner[after])], minlength=2).min()
    if fewest < FEWEST_PER_ARM or np.ptp(cohort.sample_value) == 0:
        return None

    unit, middle = np.ptp(cohort.sample_value), time[after].mean()
    value = (cohort.sample_value - cohort.sample_value.mean()) / unit
    scaled = time / middle
    treated = after * cohort.arm[owner]
    shared = _shared_course(scaled, after)
    for tested in (2, 1):
        columns = np.column_stack((shared, treated, treated * (scaled - 1)))[:, : shared.shape[1] + tested]
        if np.linalg.matrix_rank(columns, 1e-6) == columns.shape[1]:
            break
    else:
        return None

    effect, covariance = _fit(columns, value, scaled, cohort.sample_start[:-1])
    effect, covariance = effect[-tested:], covariance[-tested:, -tested:]
    # The floor is rounding error, so that data with no noise at all are not judged by that.
    wald = effect @ np.linalg.solve(covariance + 1e-16 * np.eye(tested), effect)
    p_value = float(fdtrc(tested, 2 * fewest - 2, wald / tested))
    slope = float(effect[1] * unit / middle) if tested == 2 else None
    return ArmDifference(p_value, float(middle), float(effect[0] * unit), slope)


def _shared_course(time: Floats, after: Bools) -> Floats:
    """Orthonormal columns for the course that both arms share: a jump at entry, then a bent line."""
    bends = [np.maximum(time - knot, 0) for knot in np.quantile(time[after], (1 / 3, 2 / 3))]
    basis, sizes, _ = np.linalg.svd(np.column_stack((np.ones(len(time)), after, time, *bends)), False)
    return basis[:, sizes > 1e-6 * sizes[0]]


def _fit(columns: Floats, value: Floats, time: Floats, starts: Ints) -> tuple[Floats, Floats]:
    """Fixed effects beside a random line per patient, by EM, and their jackknife covariance."""
    line, both = np.column_stack((np.ones(len(time)), time)), np.column_stack((columns, value))

    def by_patient(left: Floats, right: Floats) -> Floats:
        return np.stack([np.add.reduceat(left * column[:, None], starts) for column in right.T], axis=2)

    line_line, line_both = by_patient(line, line), by_patient(line, both)
    noise, spread, products = value.var() / 2, np.eye(2) * value.var() / 2, both.T @ both
    for _ in range(_ROUNDS):
        shrink = np.linalg.solve(spread @ line_line + noise * np.eye(2), spread)
        shrunk = shrink @ line_both
        total = products - np.tensordot(line_both, shrunk, ((0, 1), (0, 1)))
        effect = np.linalg.solve(total[:-1, :-1], total[:-1, -1])
        residual = np.append(-effect, 1)
        own = shrunk @ residual
        moments = own[:, :, None] * own[:, None, :] + noise * shrink
        squares = residual @ products @ residual - 2 * np.sum(own * (line_both @ residual))
        noise = max((squares + np.sum(line_line * moments)) / len(value), 1e-6 * value.var())
        spread = moments.mean(axis=0)

    weighted = by_patient(both, both) - line_both.mT @ shrunk
    # The ridge matters only where one patient alone decides a column.
    without = total[:-1, :-1] * (1 + 1e-9) - weighted[:, :-1, :-1]
    changes = np.linalg.solve(without, (weighted[:, :-1] @ residual)[:, :, None])[:, :, 0]
    return effect.astype(np.float64), changes.T @ changes * (len(starts) - 1) / len(starts)
