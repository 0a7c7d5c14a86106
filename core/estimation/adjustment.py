"""What covariates change in the log-rank test (Ye, Shao and Yi 2024); see docs/estimators.md."""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.baseline import baselines
from core.estimation.risk_table import (
    CONTROL_AT_RISK,
    EVENTS,
    EXPERIMENTAL_AT_RISK,
    OPENS_STRATUM,
    RiskTable,
)
from core.estimation.signature import ADJUST_FOR_BASELINE, BASELINE_UNTIL, ROUNDING, SubgroupData

# A covariate is collinear if those before it leave less than this share of its sum of squares.
COLLINEAR = 1e-11


@kernel
def covariates_of(data: SubgroupData, options: Floats) -> Floats:
    """[covariate, patient]. The baseline biomarker comes last, where it is wanted and there are samples."""
    patients, given = data.covariates.shape
    with_baseline = options[ADJUST_FOR_BASELINE] != 0 and len(data.sample_time) > 0
    x = np.empty((given + with_baseline, patients), np.float64)
    for i in range(patients):
        for j in range(given):
            x[j, i] = data.covariates[i, j]
    if with_baseline:
        baseline = baselines(data, options[BASELINE_UNTIL])
        for i in range(patients):
            x[given, i] = baseline[i]
    return x


@kernel
def adjustment(data: SubgroupData, table: RiskTable, x: Floats, theta: float) -> tuple[float, float]:
    """The shift of the score, and the gain by which its variance falls."""
    size, patients = x.shape
    if size == 0:
        return 0.0, 0.0
    arm, stratum, sizes = data.arm, table.stratum, table.sizes
    totals = np.zeros((len(sizes), 2, size), np.float64)
    for j in range(size):
        for i in range(patients):
            totals[stratum[i], arm[i], j] += x[j, i]
    slopes = _slopes(x, _outcomes(data, table, theta), arm, table, totals)

    shift = spread = 0.0
    experimental = with_company = 0
    for i in range(patients):
        s = stratum[i]
        count, both = sizes[s, 0] + sizes[s, 1], 0.0
        for j in range(size):
            centred = x[j, i] - (totals[s, 0, j] + totals[s, 1, j]) / count
            shift += (2 * arm[i] - 1) * centred * slopes[arm[i], j]
            both += centred * (slopes[0, j] + slopes[1, j])
        experimental += arm[i]
        if count > 1:
            with_company += 1
            spread += both * both * count / (count - 1)
    return shift, experimental * (1 - experimental / patients) * spread / max(with_company, 1)


@kernel(inline="always")
def _outcomes(data: SubgroupData, table: RiskTable, theta: float) -> Floats:
    """Each patient's part of the score: U is their sum in the experimental arm less that in the control."""
    counts, ratio = table.counts, math.exp(theta)
    by_row = np.empty((len(counts), 2, 2), np.float64)  # [row, arm, event]
    control = experimental = 0.0
    for row in range(len(counts)):
        if counts[row, OPENS_STRATUM]:
            control = experimental = 0.0
        weight = ratio * counts[row, EXPERIMENTAL_AT_RISK]
        at_risk = weight + counts[row, CONTROL_AT_RISK]
        share, hazard = weight / at_risk, counts[row, EVENTS] / at_risk
        control -= share * hazard
        experimental -= ratio * (1 - share) * hazard
        by_row[row, 0, 0], by_row[row, 0, 1] = control, control + share
        by_row[row, 1, 0], by_row[row, 1, 1] = experimental, experimental + 1 - share
    outcomes = np.empty(len(data.time), np.float64)
    for i in range(len(outcomes)):
        outcomes[i] = by_row[table.last_row[i], data.arm[i], 1 if data.event[i] else 0]
    return outcomes


@kernel(inline="always")
def _slopes(x: Floats, outcomes: Floats, arm: Ints, table: RiskTable, totals: Floats) -> Floats:
    """[arm, covariate]: least squares, with x centred within that arm of each stratum."""
    size, patients = x.shape
    # For each arm and covariate: its products with the covariates, with the outcome, and its raw squares.
    sums, centred = np.zeros((2, size, size + 2), np.float64), np.empty(size, np.float64)
    for i in range(patients):
        s, a = table.stratum[i], arm[i]
        for j in range(size):
            centred[j] = x[j, i] - totals[s, a, j] / table.sizes[s, a]
            for k in range(j + 1):
                sums[a, j, k] += centred[j] * centred[k]
            sums[a, j, size] += centred[j] * outcomes[i]
            sums[a, j, size + 1] += x[j, i] * x[j, i]
    slopes = np.empty((2, size), np.float64)
    for a in range(2):
        _shortest_solution(sums[a], slopes[a])
    return slopes


@kernel
def _shortest_solution(sums: Floats, solution: Floats) -> None:
    """Solve the normal equations, of which the lower triangle is given, and which are overwritten.

    Gauss–Jordan elimination judges each covariate on its own scale, as a singular value would not. Each
    collinear one gives a direction in which the fit does not change, and the solution is cleared of those.
    """
    size = len(sums)
    least = np.empty(size, np.float64)
    for j in range(size):
        least[j] = COLLINEAR * sums[j, j] + ROUNDING * sums[j, size + 1]
        for k in range(j):
            sums[k, j] = sums[j, k]
    free, count = np.empty((size, size), np.float64), 0
    for j in range(size):
        pivot = sums[j, j]
        if pivot > least[j]:
            for k in range(j, size + 1):
                sums[j, k] /= pivot
            for other in range(size):
                factor = sums[other, j] if other != j else 0.0
                for k in range(j, size + 1):
                    sums[other, k] -= factor * sums[j, k]
        else:
            for k in range(size):
                free[count, k] = -sums[k, j] if k < j else 1.0 if k == j else 0.0
            for k in range(size + 1):
                sums[j, k] = 0.0
            count += 1
    for j in range(size):
        solution[j] = sums[j, size]
    for f in range(count):
        for later in range(f + 1, count + 1):
            vector = free[later] if later < count else solution
            along = length = 0.0
            for j in range(size):
                along += vector[j] * free[f, j]
                length += free[f, j] * free[f, j]
            for j in range(size):
                vector[j] -= along / length * free[f, j]
