"""Places in the vector of parameters that the kernels work on.

A patient has three effects: an intercept, a slope and an early response. Each has four places, for
its mean and for its loadings on three independent standard normal factors z:

    slope = [SLOPE] + [SLOPE + 1]·z₀ + [SLOPE + 2]·z₁ + [SLOPE + 3]·z₂ + [TREATMENT_SLOPE]·arm

Loadings may take any value, so a singular covariance is an ordinary point, which Newton's method
reaches as fast as any other. A straight line has zeros for the response and for z₂.
"""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.vectors import INLINE, INNER, Matrix, Vector

INTERCEPT, SLOPE, RESPONSE = 0, 4, 8
(
    TREATMENT_SLOPE,
    TREATMENT_RESPONSE,
    THETA,
    LOG_ERROR_SD,
    GAMMA,
    LOG_HAZARD,  # the first of one place for each interval between knots
) = range(12, 18)


@kernel(**INLINE)
def loadings(parameters: Floats) -> Matrix:
    """For each factor, what one unit of it adds to the three effects."""
    return (
        (parameters[INTERCEPT + 1], parameters[SLOPE + 1], parameters[RESPONSE + 1]),
        (parameters[INTERCEPT + 2], parameters[SLOPE + 2], parameters[RESPONSE + 2]),
        (parameters[INTERCEPT + 3], parameters[SLOPE + 3], parameters[RESPONSE + 3]),
    )


@kernel(**INLINE)
def mean_effects(parameters: Floats, arm: float) -> Vector:
    return (
        parameters[INTERCEPT],
        parameters[SLOPE] + parameters[TREATMENT_SLOPE] * arm,
        parameters[RESPONSE] + parameters[TREATMENT_RESPONSE] * arm,
    )


@kernel(**INLINE)
def basis(time: float, response_time: float) -> Vector:
    """The true biomarker at a time is the product of this and the effects. No response precedes entry."""
    if response_time == 0 or time <= 0:
        return 1.0, time, 0.0
    return 1.0, time, time / response_time if time < response_time else 1.0


@kernel(**INNER)
def baseline_hazards(parameters: Floats) -> Floats:
    hazard = np.empty(len(parameters) - LOG_HAZARD)
    for k in range(len(hazard)):
        hazard[k] = math.exp(parameters[LOG_HAZARD + k])
    return hazard
