"""The arms' difference in the biomarker within a window, given its baseline; see docs/estimators.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.baseline import baselines, mean_samples
from core.estimation.result import blank_result
from core.estimation.signature import (
    BASELINE_UNTIL,
    BETTER_SIGN,
    ESTIMATE,
    FEWEST_RESPONSES,
    OK,
    RESULT_SIZE,
    ROUNDING,
    SE,
    SEPARATION,
    STATUS,
    WINDOW_END,
    WINDOW_START,
    SubgroupData,
)

# Z is positive in the better direction. The counts are of patients with a sample in the window.
Z, MEASURED_CONTROL, MEASURED_EXPERIMENTAL, RESPONSE_SIZE = range(RESULT_SIZE, RESULT_SIZE + 4)


@kernel
def fit_response(data: SubgroupData, options: Floats) -> Floats:
    """The status is TOO_FEW_EVENTS if an arm has too few patients, and SEPARATION if nothing varies."""
    y = mean_samples(data, options[WINDOW_START], options[WINDOW_END], bool(0))
    x, arm = baselines(data, options[BASELINE_UNTIL]), data.arm
    count, sum_x, sum_y = np.zeros(2, np.float64), np.zeros(2, np.float64), np.zeros(2, np.float64)
    raw_xx = raw_yy = 0.0
    for i in range(len(y)):
        if not math.isnan(y[i]):
            count[arm[i]] += 1
            sum_x[arm[i]] += x[i]
            sum_y[arm[i]] += y[i]
            raw_xx += x[i] * x[i]
            raw_yy += y[i] * y[i]
    result = blank_result(0, RESPONSE_SIZE)
    result[MEASURED_CONTROL], result[MEASURED_EXPERIMENTAL] = count[0], count[1]
    if min(count[0], count[1]) < FEWEST_RESPONSES:
        return result

    xx = xy = 0.0
    for i in range(len(y)):
        if not math.isnan(y[i]):
            x[i] -= sum_x[arm[i]] / count[arm[i]]
            y[i] -= sum_y[arm[i]] / count[arm[i]]
            xx += x[i] * x[i]
            xy += x[i] * y[i]
    per_xx = 1 / xx if xx > ROUNDING * raw_xx else 0.0  # a baseline that does not vary drops out
    slope, imbalance = xy * per_xx, sum_x[1] / count[1] - sum_x[0] / count[0]

    variance = 0.0
    for i in range(len(y)):
        leverage = 1 / count[arm[i]] + x[i] * x[i] * per_xx
        # A patient who alone sets the slope has a residual of 0, which says nothing about the variance.
        if not math.isnan(y[i]) and leverage < 1 - 1e-9:
            weight = (2 * arm[i] - 1) / count[arm[i]] - imbalance * x[i] * per_xx
            variance += (weight * (y[i] - slope * x[i]) / (1 - leverage)) ** 2
    if not variance > ROUNDING * raw_yy / (count[0] + count[1]):
        result[STATUS] = SEPARATION
        return result
    result[STATUS], result[SE] = OK, math.sqrt(variance)
    result[ESTIMATE] = sum_y[1] / count[1] - sum_y[0] / count[0] - slope * imbalance
    result[Z] = options[BETTER_SIGN] * result[ESTIMATE] / result[SE]
    return result
