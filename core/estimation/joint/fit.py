"""The estimator kernel of `rmst`: the joint model by maximum likelihood, and Δ with its standard error."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.newton import (
    ABSURD,
    LOWEST_LOG_ERROR_SD,
    MOST_EVALUATIONS,
    MOST_REFUSALS,
    STATE,
    Search,
    advance,
    solve,
)
from core.estimation.joint.nodes import empty_nodes
from core.estimation.joint.parameters import (
    GAMMA,
    LOG_ERROR_SD,
    LOG_HAZARD,
    RESPONSE,
    THETA,
    TREATMENT_RESPONSE,
    TREATMENT_SLOPE,
)
from core.estimation.joint.patients import (
    Subgroup,
    gram_of,
    knots_with_events,
    ridged_axes,
    standardised,
    summarise,
)
from core.estimation.joint.start import starting_values
from core.estimation.joint.vectors import INNER, ZEROS, plus
from core.estimation.signature import (
    ASSOCIATION,
    CENSORED,
    ERROR_VARIANCE,
    ESTIMATE,
    EVENTS_USED,
    FEWEST_EVENTS,
    FIRST_KNOT,
    HORIZON,
    NOT_CONVERGED,
    OK,
    RESPONSE_TIME,
    RESULT_SIZE,
    SE,
    SEPARATION,
    STATUS,
    TOO_FEW_EVENTS,
    SubgroupData,
)

# Outcomes, which say more than a status does. Only the first two have parameters.
(
    FITTED,
    FITTED_ONE_ARM,
    FEW_EVENTS,
    ARM_WITHOUT_EVENTS,
    RUNAWAY,
    NO_COURSE,
    NO_BEND,
    NO_ERROR,
    TOO_STEEP,
    NO_MAXIMUM,
) = range(10)
_STATUS_OF = np.array([OK, SEPARATION, TOO_FEW_EVENTS, SEPARATION, SEPARATION] + 5 * [NOT_CONVERGED])

# A factor whose loadings are within this many standard errors of 0 is on the boundary.
_AT_ZERO = 0.01


@kernel
def fit_rmst(data: SubgroupData, options: Floats) -> Floats:
    """See core/estimation/signature.py. `result.py` takes the same steps, and reports progress between them."""
    search = begin(data, options)
    advance(search, int(MOST_EVALUATIONS))
    return conclude(search, options)


@kernel
def begin(data: SubgroupData, options: Floats) -> Search:
    """A search at its starting values, or one that has ended if the data allow no fit."""
    knots, response_time = knots_with_events(data, options[FIRST_KNOT:]), options[RESPONSE_TIME]
    size, states, reach = LOG_HAZARD + len(knots) + 1, np.zeros(1, STATE), np.zeros(3)
    state, limits = states[0], data.sample_limit[: len(data.sample_limit) if options[CENSORED] else 0]
    values, state["centre"], state["scale"] = standardised(data.sample_value, limits)
    # The checks and the start take a censored sample as measured at its limit.
    subgroup = summarise(data, values, limits[:0], knots, response_time)
    state["outcome"], state["events"] = _check_data(subgroup, reach)
    state["value"], state["distance"], state["ended"] = -math.inf, math.inf, state["outcome"] > FITTED_ONE_ARM
    parameters = np.zeros(size) if state["ended"] else starting_values(subgroup, reach)
    if len(limits):
        subgroup = summarise(data, values, limits, knots, response_time)

    two_arms, free = state["outcome"] == FITTED, np.zeros(size, np.bool_)
    for j in range(size):
        free[j] = j >= LOG_ERROR_SD or (j < RESPONSE and j % 4 == 0)
    free[RESPONSE], free[TREATMENT_RESPONSE] = response_time > 0, response_time > 0 and two_arms
    free[TREATMENT_SLOPE] = free[THETA] = two_arms
    if not two_arms:  # a single arm stands for the control arm
        for i in range(len(subgroup.patients)):
            subgroup.patients[i]["arm"] = 0.0
    nodes = empty_nodes(len(knots) + 1)
    return Search(subgroup, reach, parameters, free, np.zeros(size), np.zeros((size, size)), nodes, states)


@kernel
def conclude(search: Search, options: Floats) -> Floats:
    """The result of a search that has ended. Its state takes the outcome."""
    subgroup, _, parameters, free, step, factor, _, states = search
    state, result = states[0], np.zeros(RESULT_SIZE)
    for j in range(RESULT_SIZE):
        result[j] = math.nan
    outcome = state["outcome"]
    if outcome <= FITTED_ONE_ARM and not state["converged"]:
        absurd = abs(parameters[GAMMA]) > ABSURD or abs(parameters[THETA]) > ABSURD
        no_error = parameters[LOG_ERROR_SD] < LOWEST_LOG_ERROR_SD
        steep = state["refusals"] > MOST_REFUSALS
        outcome = NO_ERROR if no_error else RUNAWAY if absurd else TOO_STEEP if steep else NO_MAXIMUM
    if outcome <= FITTED_ONE_ARM:
        _hold_at_boundary(parameters, factor)
    if outcome == FITTED:
        difference, gradient = area_between_arms(
            parameters, subgroup.knots, subgroup.response_time, options[HORIZON]
        )
        variance = solve(factor, free, gradient, step)
        if 0 < variance < math.inf:
            result[ESTIMATE], result[SE] = difference, math.sqrt(variance)
        else:
            outcome = NO_MAXIMUM
    if outcome <= FITTED_ONE_ARM:
        result[ASSOCIATION] = parameters[GAMMA] / state["scale"]
        result[ERROR_VARIANCE] = math.exp(2 * parameters[LOG_ERROR_SD]) * state["scale"] ** 2
    result[STATUS], result[EVENTS_USED], state["outcome"] = _STATUS_OF[outcome], state["events"], outcome
    return result


@kernel(**INNER, _nrt=False)
def _check_data(subgroup: Subgroup, reach: Floats) -> tuple[int, float]:
    """What a fit can come to at best, and the number of events. Sets `reach`; see `Search`."""
    patients, effects = subgroup.patients, 3 if subgroup.response_time > 0 else 2
    events = treated = treated_events = spare = residual = 0.0
    gram, followed = ZEROS, False
    for i in range(len(patients)):
        patient, own = patients[i], gram_of(patients[i])
        events += patient["event"]
        treated += patient["arm"]
        treated_events += patient["arm"] * patient["event"]
        residual += patient["residual"]
        spare += max(own[0][0] - effects, 0.0)
        followed = followed or own[0][0] * own[1][1] > own[0][1] ** 2 * (1 + 1e-12) + 1e-18
        gram = plus(gram, 1.0, own)
    for a in range(3):
        reach[a] = math.sqrt(gram[a][a] / gram[0][0])
    two_arms = 0 < treated < len(patients)
    if events < FEWEST_EVENTS:
        return FEW_EVENTS, events
    if two_arms and not 0 < treated_events < events:
        return ARM_WITHOUT_EVENTS, events
    if not followed or math.isnan(residual):  # a constant biomarker was standardised to nan
        return NO_COURSE, events
    if effects == 3 and not 0 < ridged_axes(gram)[2][2] ** 2 * gram[2][2] < 1e8:
        return NO_BEND, events
    if residual < spare * math.exp(2 * LOWEST_LOG_ERROR_SD):
        return NO_ERROR, events
    return FITTED if two_arms else FITTED_ONE_ARM, events


@kernel(**INNER, _nrt=False)
def _hold_at_boundary(parameters: Floats, factor: Floats) -> None:
    """Make a vanishing factor's loadings exactly 0.

    The likelihood and Δ are even in them, so at 0 they share no information with the other parameters and
    add nothing to any variance.
    """
    for column in range(1, 4):
        distance = 0.0
        for j in range(column, TREATMENT_SLOPE, 4):
            for k in range(j + 1):
                distance += (parameters[j] * factor[j, k]) ** 2
        if distance < _AT_ZERO**2:
            for j in range(column, TREATMENT_SLOPE, 4):
                parameters[j] = 0.0
