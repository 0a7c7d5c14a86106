"""The estimator kernel of `rmst`: the joint model by maximum likelihood, and Δ with its standard error."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.newton import LOWEST_LOG_ERROR_SD, maximise, solve
from core.estimation.joint.parameters import (
    GAMMA,
    LOG_ERROR_SD,
    LOG_HAZARD,
    OWN_SD,
    SHARED_SD,
    SLOPE_SD,
    THETA,
)
from core.estimation.joint.patients import Patients, centre_and_scale, summarise
from core.estimation.joint.start import starting_values
from core.estimation.signature import (
    ASSOCIATION,
    ERROR_VARIANCE,
    ESTIMATE,
    EVENTS_USED,
    FEWEST_EVENTS,
    FIRST_KNOT,
    HORIZON,
    NOT_CONVERGED,
    OK,
    RESULT_SIZE,
    SE,
    SEPARATION,
    STATUS,
    TOO_FEW_EVENTS,
    SubgroupData,
)

# Further places in the result. From PARAMETERS on come the parameters, for the biomarker less CENTRE
# over SCALE, and then the rows of the Cholesky factor of their information.
OUTCOME, LOG_LIKELIHOOD, CENTRE, SCALE, PARAMETERS = range(RESULT_SIZE, RESULT_SIZE + 5)

# Outcomes, which say more than a status does. Only the first two have parameters.
(
    FITTED,
    FITTED_ONE_ARM,
    FEW_EVENTS,
    ARM_WITHOUT_EVENTS,
    RUNAWAY,
    INTERVAL_WITHOUT_EVENTS,
    NO_LINES,
    NO_ERROR,
    SINGULAR_LINES,
    NO_MAXIMUM,
) = range(10)
_STATUS_OF = np.array([OK, SEPARATION, TOO_FEW_EVENTS, SEPARATION, SEPARATION] + 5 * [NOT_CONVERGED])

# A log hazard ratio that no data support, for the arm or for one SD of the biomarker.
_ABSURD = 20.0
# An SD this small beside the line's whole SD means a correlation within 5e-7 of ±1.
_SINGULAR = 1e-3


@kernel
def fit_rmst(data: SubgroupData, options: Floats) -> Floats:
    """See core/estimation/signature.py. A single arm has no Δ, but its model is fitted and appended."""
    knots, sample_value = options[FIRST_KNOT:], data.sample_value
    size = LOG_HAZARD + len(knots) + 1
    result = np.zeros(PARAMETERS + size * (size + 1))
    for j in range(len(result)):
        result[j] = math.nan
    patients = summarise(data, knots)
    outcome, result[EVENTS_USED] = _check_data(patients, len(knots) + 1)
    if outcome <= FITTED_ONE_ARM:
        parameters = starting_values(patients, knots)
        value, factor = maximise(parameters, patients, knots, outcome == FITTED)
        outcome = _check_fit(parameters, value, outcome)
    if outcome == FITTED:
        difference, gradient = area_between_arms(parameters, knots, options[HORIZON])
        solved, variance = solve(factor, gradient), 0.0
        for j in range(size):
            variance += gradient[j] * solved[j]
        if 0 < variance < math.inf:
            result[ESTIMATE], result[SE] = difference, math.sqrt(variance)
        else:
            outcome = NO_MAXIMUM
    if outcome <= FITTED_ONE_ARM:
        centre, scale = centre_and_scale(sample_value)
        result[CENTRE], result[SCALE] = centre, scale
        result[ASSOCIATION] = parameters[GAMMA] / scale
        result[ERROR_VARIANCE] = math.exp(2 * parameters[LOG_ERROR_SD]) * scale * scale
        result[LOG_LIKELIHOOD] = value - len(sample_value) * math.log(scale)
        for j in range(size):
            result[PARAMETERS + j] = parameters[j]
            for k in range(size):
                result[PARAMETERS + size * (j + 1) + k] = factor[j, k]
    result[STATUS], result[OUTCOME] = _STATUS_OF[outcome], outcome
    return result


@kernel
def _check_data(patients: Patients, intervals: int) -> tuple[int, float]:
    """What a fit can come to at best, and the number of events. A single arm is relabelled as control."""
    events = treated = treated_events = spread = spare = residual = 0.0
    interval_events = np.zeros(intervals)
    for i in range(len(patients)):
        patient = patients[i]
        events += patient["event"]
        interval_events[patient["interval"]] += patient["event"]
        treated += patient["arm"]
        treated_events += patient["arm"] * patient["event"]
        spread += patient["spread"]
        residual += patient["residual"]
        spare += patient["samples"] - (patient["samples"] > 0) - (patient["spread"] > 0)
    two_arms = 0 < treated < len(patients)
    if events < FEWEST_EVENTS:
        return FEW_EVENTS, events
    if two_arms and not 0 < treated_events < events:
        return ARM_WITHOUT_EVENTS, events
    for count in interval_events:
        if count == 0:
            return INTERVAL_WITHOUT_EVENTS, events
    if spread == 0 or math.isnan(residual):  # a constant biomarker was standardised to nan
        return NO_LINES, events
    if residual < spare * math.exp(2 * LOWEST_LOG_ERROR_SD):
        return NO_ERROR, events
    if two_arms:
        return FITTED, events
    for i in range(len(patients)):
        patients[i]["arm"] = 0.0
    return FITTED_ONE_ARM, events


@kernel
def _check_fit(parameters: Floats, value: float, hoped: int) -> int:
    if parameters[LOG_ERROR_SD] < LOWEST_LOG_ERROR_SD:
        return NO_ERROR
    if math.isnan(value) and (abs(parameters[GAMMA]) > _ABSURD or abs(parameters[THETA]) > _ABSURD):
        return RUNAWAY
    whole = math.hypot(parameters[SHARED_SD], parameters[OWN_SD])
    if abs(parameters[OWN_SD]) < _SINGULAR * whole or abs(parameters[SLOPE_SD] * whole) < _SINGULAR**2:
        return SINGULAR_LINES
    return NO_MAXIMUM if math.isnan(value) else hoped
