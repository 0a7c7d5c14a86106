"""The log likelihood, with its gradient and observed information.

At a node the patient's line is known, so the derivatives are those of a normal regression and of a
piecewise exponential model. Averaging them over the nodes gives the gradient, and taking away the
variance of the score gives the information (Louis 1982).
"""

import math

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.joint.hazard import baseline_hazards, hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_ERROR_SD,
    LOG_HAZARD,
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
    THETA,
    TREATMENT_SLOPE,
)
from core.estimation.joint.patients import Patient, Patients, misfit, time_sums
from core.estimation.joint.quadrature import LOG_WEIGHTS, NODES, RULE_START, line_of, node_layout

# A node with less than exp(this) of the weight at the peak adds nothing, and its hazard may overflow.
_NEGLIGIBLE = -30.0


@kernel
def log_likelihood(
    parameters: Floats, patients: Patients, knots: Floats, rules: Ints
) -> tuple[float, Floats, Floats]:
    """The value, the gradient, and the lower triangle of the observed information."""
    size, hazard = len(parameters), baseline_hazards(parameters)
    value, gradient, information = 0.0, np.zeros(size), np.zeros((size, size))
    parts, score, sums = np.zeros((len(hazard), 2)), np.zeros(size), np.zeros((size + 1, size))
    for i in range(len(patients)):
        log_scale, total = _integrate(
            parameters, patients[i], knots, hazard, rules[i, 0], rules[i, 1], parts, score, sums
        )
        value += log_scale + math.log(total)
        share = 1 / total
        for j in range(size):
            score[j] = share * sums[size, j]
            gradient[j] += score[j]
            for k in range(j + 1):
                information[j, k] += share * sums[j, k] + score[j] * score[k]
    return value, gradient, information


@kernel(fastmath={"contract"})
def _integrate(
    parameters: Floats,
    patient: Patient,
    knots: Floats,
    hazard: Floats,
    slope_rule: int,
    intercept_rule: int,
    parts: Floats,
    score: Floats,
    sums: Floats,
) -> tuple[float, float]:
    """One patient's likelihood, as a log scale and a sum of weights on that scale.

    The weighted sums of the score go in the last row of `sums`, and those of the information less
    the score's square in the rows above. `parts` and `score` are work space.
    """
    size, gamma, precision = len(parameters), parameters[GAMMA], math.exp(-2 * parameters[LOG_ERROR_SD])
    time, event, arm = patient["time"], patient["event"], patient["arm"]
    for j in range(size + 1):
        for k in range(size):
            sums[j, k] = 0.0

    finest = slope_rule if slope_rule > intercept_rule else intercept_rule
    mode1, mode2, sd1, regression, sd2 = node_layout(parameters, patient, knots, hazard, parts, finest)
    slope = line_of(parameters, patient, mode1, mode2)[1]
    exposure = hazard_moments(gamma * slope, time, knots, hazard, parts)[0]
    log_peak = _log_integrand(parameters, patient, precision, mode1, mode2, exposure)[0]
    total = 0.0
    for outer in range(RULE_START[slope_rule], RULE_START[slope_rule + 1]):
        # The slope depends on z₁ alone, so the integrals over time serve a whole row of nodes.
        z1 = mode1 + sd1 * NODES[outer]
        slope = line_of(parameters, patient, z1, 0.0)[1]
        exposure, moment, second_moment = hazard_moments(gamma * slope, time, knots, hazard, parts)
        for inner in range(RULE_START[intercept_rule], RULE_START[intercept_rule + 1]):
            z2 = mode2 + regression * (z1 - mode1) + sd2 * NODES[inner]
            log_weight, risk = _log_integrand(parameters, patient, precision, z1, z2, exposure)
            log_weight += LOG_WEIGHTS[outer] + LOG_WEIGHTS[inner] - log_peak
            if log_weight > _NEGLIGIBLE:
                weight = math.exp(log_weight)
                total += weight
                moments = (risk * exposure, risk * moment, risk * second_moment)
                _add_node(parameters, patient, precision, z1, z2, risk, moments, parts, weight, score, sums)

    constant = event * (parameters[LOG_HAZARD + patient["interval"]] + parameters[THETA] * arm)
    constant -= patient["samples"] * (parameters[LOG_ERROR_SD] + math.log(2 * math.pi) / 2)
    return constant + log_peak + math.log(sd1 * sd2 / (2 * math.pi)), total


@kernel(forceinline=True)
def _log_integrand(
    parameters: Floats, patient: Patient, precision: float, z1: float, z2: float, exposure: float
) -> tuple[float, float]:
    """The terms that vary from node to node, and the relative risk at entry."""
    gamma = parameters[GAMMA]
    intercept, slope = line_of(parameters, patient, z1, z2)
    risk = math.exp(gamma * intercept + parameters[THETA] * patient["arm"])
    squares = precision * misfit(patient, intercept, slope)[0] + z1 * z1 + z2 * z2
    at_event = patient["event"] * gamma * (intercept + slope * patient["time"])
    return at_event - risk * exposure - squares / 2, risk


@kernel(forceinline=True, _nrt=False)
def _add_by_line(
    sums: Floats, row: int, node: tuple[float, float, float, float], by_intercept: float, by_slope: float
) -> None:
    """The chain rule, from a patient's intercept and slope to the six parameters that make them."""
    weight, z1, z2, arm = node
    sums[row, INTERCEPT] += weight * by_intercept
    sums[row, SHARED_SD] += weight * by_intercept * z1
    sums[row, OWN_SD] += weight * by_intercept * z2
    sums[row, SLOPE] += weight * by_slope
    sums[row, TREATMENT_SLOPE] += weight * by_slope * arm
    sums[row, SLOPE_SD] += weight * by_slope * z1


@kernel(forceinline=True, _nrt=False)
def _add_node(
    parameters: Floats,
    patient: Patient,
    precision: float,
    z1: float,
    z2: float,
    risk: float,
    moments: tuple[float, float, float],
    parts: Floats,
    weight: float,
    score: Floats,
    sums: Floats,
) -> None:
    size, gamma, event, arm = len(parameters), parameters[GAMMA], patient["event"], patient["arm"]
    intercept, slope = line_of(parameters, patient, z1, z2)
    squares, errors, timed_errors = misfit(patient, intercept, slope)
    h0, h1, h2 = moments
    excess, timed_excess = event - h0, event * patient["time"] - h1  # observed less expected events
    x0, x1 = intercept * h0 + slope * h1, intercept * h1 + slope * h2  # ∫X dH and ∫tX dH

    by_intercept = precision * errors + gamma * excess
    by_slope = precision * timed_errors + gamma * timed_excess
    score[INTERCEPT], score[SHARED_SD], score[OWN_SD] = by_intercept, by_intercept * z1, by_intercept * z2
    score[SLOPE], score[TREATMENT_SLOPE], score[SLOPE_SD] = by_slope, by_slope * arm, by_slope * z1
    score[LOG_ERROR_SD] = precision * squares - patient["samples"]
    score[GAMMA] = intercept * excess + slope * timed_excess
    score[THETA] = arm * excess

    node = (weight, z1, z2, arm)
    n0, n1, n2 = time_sums(patient)
    c0, c1, c2 = (
        precision * n0 + gamma**2 * h0,
        precision * n1 + gamma**2 * h1,
        precision * n2 + gamma**2 * h2,
    )
    _add_by_line(sums, INTERCEPT, node, c0, c1)
    _add_by_line(sums, SHARED_SD, node, c0 * z1, c1 * z1)
    _add_by_line(sums, OWN_SD, node, c0 * z2, c1 * z2)
    _add_by_line(sums, SLOPE, node, c1, c2)
    _add_by_line(sums, TREATMENT_SLOPE, node, c1 * arm, c2 * arm)
    _add_by_line(sums, SLOPE_SD, node, c1 * z1, c2 * z1)
    _add_by_line(sums, LOG_ERROR_SD, node, 2 * precision * errors, 2 * precision * timed_errors)
    _add_by_line(sums, GAMMA, node, gamma * x0 - excess, gamma * x1 - timed_excess)
    _add_by_line(sums, THETA, node, arm * gamma * h0, arm * gamma * h1)
    sums[LOG_ERROR_SD, LOG_ERROR_SD] += weight * 2 * precision * squares
    sums[GAMMA, GAMMA] += weight * (intercept * x0 + slope * x1)
    sums[THETA, GAMMA] += weight * arm * x0
    sums[THETA, THETA] += weight * arm * h0
    for interval in range(len(parts)):
        row, part0, part1 = LOG_HAZARD + interval, risk * parts[interval, 0], risk * parts[interval, 1]
        score[row] = (event if interval == patient["interval"] else 0.0) - part0
        _add_by_line(sums, row, node, gamma * part0, gamma * part1)
        sums[row, GAMMA] += weight * (intercept * part0 + slope * part1)
        sums[row, THETA] += weight * arm * part0
        sums[row, row] += weight * part0

    for j in range(size):
        weighted = weight * score[j]
        sums[size, j] += weighted
        for k in range(j + 1):
            sums[j, k] -= weighted * score[k]
