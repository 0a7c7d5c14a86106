"""Starting values, from the data alone."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_ERROR_SD,
    LOG_HAZARD,
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
)
from core.estimation.joint.patients import Patients, misfit, time_sums
from core.estimation.joint.quadrature import given_samples, line_of

_EM_STEPS = 12
_ASSOCIATION_STEPS = 5


@kernel
def starting_values(patients: Patients, knots: Floats) -> Floats:
    """Fit the lines without the outcomes, then the hazard with the lines taken as known."""
    parameters = np.zeros(LOG_HAZARD + len(knots) + 1)
    samples = squared_times = 0.0
    for i in range(len(patients)):
        samples += patients[i]["samples"]
        squared_times += time_sums(patients[i])[2]
    # The biomarker has variance 1 here, and each of its three sources starts with a like share.
    parameters[OWN_SD], parameters[LOG_ERROR_SD] = 0.7, -0.7
    parameters[SLOPE_SD] = 0.7 * math.sqrt(samples / squared_times)
    for _ in range(_EM_STEPS):
        _improve_lines(parameters, patients)
    _fit_hazard(parameters, patients, knots)
    return parameters


@kernel
def _improve_lines(parameters: Floats, patients: Patients) -> None:
    """One EM step of the linear mixed model, with no effect of treatment."""
    mean0 = mean1 = square0 = square1 = cross = squares = samples = 0.0
    share = 1 / len(patients)
    for i in range(len(patients)):
        z1, z2, sd1, regression, sd2 = given_samples(parameters, patients[i])
        intercept, slope = line_of(parameters, patients[i], z1, z2)
        shared = sd1 * (parameters[SHARED_SD] + parameters[OWN_SD] * regression)
        own, spread = sd2 * parameters[OWN_SD], sd1 * parameters[SLOPE_SD]
        v0, v01, v1 = shared * shared + own * own, shared * spread, spread * spread
        mean0 += share * intercept
        mean1 += share * slope
        square0 += share * (intercept * intercept + v0)
        cross += share * (intercept * slope + v01)
        square1 += share * (slope * slope + v1)
        n0, n1, n2 = time_sums(patients[i])
        squares += misfit(patients[i], intercept, slope)[0] + n0 * v0 + 2 * n1 * v01 + n2 * v1
        samples += n0
    parameters[INTERCEPT], parameters[SLOPE] = mean0, mean1
    parameters[SLOPE_SD] = math.sqrt(square1 - mean1 * mean1)
    parameters[SHARED_SD] = (cross - mean0 * mean1) / parameters[SLOPE_SD]
    parameters[OWN_SD] = math.sqrt(square0 - mean0 * mean0 - parameters[SHARED_SD] ** 2)
    parameters[LOG_ERROR_SD] = math.log(squares / samples) / 2


@kernel
def _fit_hazard(parameters: Floats, patients: Patients, knots: Floats) -> None:
    """Newton steps for γ and one baseline hazard, which then serves every interval."""
    ones, parts = np.zeros(len(knots) + 1), np.zeros((len(knots) + 1, 2))
    for k in range(len(ones)):
        ones[k] = 1.0
    for step in range(_ASSOCIATION_STEPS + 1):
        gamma = parameters[GAMMA]
        events = observed = exposure = expected = square = 0.0
        for i in range(len(patients)):
            z1, z2, _, _, _ = given_samples(parameters, patients[i])
            intercept, slope = line_of(parameters, patients[i], z1, z2)
            risk = math.exp(gamma * intercept)
            h0, h1, h2 = hazard_moments(gamma * slope, patients[i]["time"], knots, ones, parts)
            events += patients[i]["event"]
            observed += patients[i]["event"] * (intercept + slope * patients[i]["time"])
            exposure += risk * h0
            expected += risk * (intercept * h0 + slope * h1)
            square += risk * (intercept * intercept * h0 + 2 * intercept * slope * h1 + slope * slope * h2)
        for k in range(len(ones)):
            parameters[LOG_HAZARD + k] = math.log(events / exposure)
        if step < _ASSOCIATION_STEPS:
            mean = expected / exposure
            change = (observed / events - mean) / (square / exposure - mean * mean)
            parameters[GAMMA] += change / math.hypot(1.0, change)
