"""The integrand at quadrature nodes, with its derivatives.

At a node the patient's effects are known, so the derivatives are those of a censored normal regression
and of a piecewise exponential model. They are taken by terms: the three effects, then log σ, γ and each
log hazard, in the order of the parameters.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.exponential import exponential
from core.estimation.joint.censoring import log_normal_share
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    LOG_ERROR_SD,
    THETA,
    basis,
    loadings,
    mean_effects,
)
from core.estimation.joint.patients import Patient, Subgroup, gram_of, misfit
from core.estimation.joint.rules import LOG_WEIGHTS, NODES, TRAPEZOID_SIDE, first_node, next_node
from core.estimation.joint.vectors import (
    INLINE,
    INNER,
    ZEROS,
    Vector,
    along,
    dot,
    mixed,
    plus,
    plus_square,
    scaled,
    times,
    vector_of,
)

_ERROR, _ASSOCIATION, _HAZARD = 3, 4, 5
_WEIGHT = 4
BLOCK = 128  # nodes that are gathered before they are summed


class Nodes(NamedTuple):
    """Work space. Nodes run along the last axis, so that sums over them are vectorised."""

    factors: Floats  # 1, z₀, z₁, z₂ and the log weight, which `add_sums` turns into the weight
    score: Floats  # [term, node]
    curvature: Floats  # [term, term, node], the lower triangle of minus the second derivatives
    parts: Floats  # of the cumulative hazard


@kernel(**INNER)
def empty_nodes(intervals: int) -> Nodes:
    terms, room = _HAZARD + intervals, BLOCK + 2 * TRAPEZOID_SIDE + 8
    return Nodes(
        np.empty((5, room)), np.empty((terms, room)), np.empty((terms, terms, room)), np.empty((intervals, 3))
    )


@kernel(**INNER, _nrt=False)
def add_row(
    parameters: Floats,
    hazard: Floats,
    subgroup: Subgroup,
    patient: Patient,
    row: tuple[Vector, Vector, int],
    log_weight: float,
    floor: float,
    nodes: Nodes,
    count: int,
) -> tuple[int, float]:
    """Append the nodes of a row (its middle, axis and rule) at which the log integrand is above the floor.

    Gives the new count and the highest log integrand, which leaves out what is the same at every node.
    """
    (middle, axis, rule), (factors, score, curvature, parts) = row, nodes
    censored, response_time = subgroup.censored, subgroup.response_time
    gamma, inverse_sd = parameters[GAMMA], math.exp(-parameters[LOG_ERROR_SD])
    precision, time, event, arm = inverse_sd * inverse_sd, patient["time"], patient["event"], patient["arm"]
    mean, loading = mean_effects(parameters, arm), loadings(parameters)
    gram, at_event = gram_of(patient), scaled(event, basis(time, response_time))
    node, before, highest = first_node(rule), -math.inf, -math.inf
    while node >= 0:
        z = along(middle, NODES[node], axis)
        effects = mixed(mean, z, loading)
        squares, errors = misfit(patient, effects)
        level = -(precision * squares + dot(z, z)) / 2
        by_effects, bend = scaled(precision, errors), plus(ZEROS, precision, gram)
        by_error, error_bend = precision * squares - gram[0][0], 2 * precision * squares
        error_cross = scaled(2.0, by_effects)
        for j in range(patient["first_censored"], patient["end_censored"]):
            at = (1.0, censored[j, 0], censored[j, 1])
            x = (censored[j, 2] - dot(at, effects)) * inverse_sd
            log_share, pull, stiffness = log_normal_share(x)
            level, by_error = level + log_share, by_error - pull * x
            by_effects = along(by_effects, -pull * inverse_sd, at)
            bend = plus_square(bend, stiffness * precision, at)
            error_cross = along(error_cross, (stiffness * x - pull) * inverse_sd, at)
            error_bend += (stiffness * x - pull) * x

        risk = math.exp(gamma * effects[0] + parameters[THETA] * arm)
        moments = hazard_moments(
            gamma * effects[1], gamma * effects[2], response_time, time, subgroup.knots, hazard, parts
        )
        level += gamma * dot(at_event, effects) - risk * moments[0][0]
        if level > floor:
            excess = along(at_event, -risk, moments[0])  # observed less expected events
            exposed = scaled(risk, times(moments, effects))  # ∫B·X dH
            by_effects, bend = along(by_effects, gamma, excess), plus(bend, gamma * gamma * risk, moments)
            factors[0, count], factors[_WEIGHT, count] = 1.0, level + log_weight + LOG_WEIGHTS[node]
            score[_ERROR, count], score[_ASSOCIATION, count] = by_error, dot(effects, excess)
            curvature[_ERROR, _ERROR, count], curvature[_ASSOCIATION, _ERROR, count] = error_bend, 0.0
            curvature[_ASSOCIATION, _ASSOCIATION, count] = dot(effects, exposed)
            for a in range(3):
                factors[1 + a, count], score[a, count] = z[a], by_effects[a]
                curvature[_ERROR, a, count] = error_cross[a]
                curvature[_ASSOCIATION, a, count] = gamma * exposed[a] - excess[a]
                for b in range(a + 1):
                    curvature[a, b, count] = bend[a][b]
            for k in range(len(parts)):
                term, part = _HAZARD + k, scaled(risk, vector_of(parts[k]))
                score[term, count] = (event if k == patient["interval"] else 0.0) - part[0]
                curvature[term, term, count], curvature[term, _ERROR, count] = part[0], 0.0
                for other in range(_HAZARD, term):
                    curvature[term, other, count] = 0.0
                curvature[term, _ASSOCIATION, count] = dot(effects, part)
                for a in range(3):
                    curvature[term, a, count] = gamma * part[a]
            count += 1
        highest = level if level > highest else highest
        node, before = next_node(rule, node, level, before, floor), level
    return count, highest


@kernel(**INNER, _nrt=False, fastmath={"reassoc", "contract"})
def add_sums(nodes: Nodes, count: int, places: Ints, sums: Floats) -> float:
    """Gives the nodes' weight, and adds their weighted sums for the parameters at these rising places.

    Those of the score go in the last row, and those of the curvature less the score's square above it.
    """
    factors, score, curvature, _ = nodes
    total = 0.0
    for n in range(count):
        factors[_WEIGHT, n] = exponential(factors[_WEIGHT, n])
    for n in range(count):
        total += factors[_WEIGHT, n]
    for j in range(len(places)):
        p, c = _term_and_factor(places[j])
        first = 0.0
        for n in range(count):
            first += factors[_WEIGHT, n] * factors[c, n] * score[p, n]
        sums[len(places), j] += first
        for k in range(j + 1):
            q, d = _term_and_factor(places[k])
            second = 0.0
            for n in range(count):
                weight = factors[_WEIGHT, n] * factors[c, n] * factors[d, n]
                second += weight * (curvature[p, q, n] - score[p, n] * score[q, n])
            sums[j, k] += second
    return total


@kernel(**INLINE)
def _term_and_factor(place: int) -> tuple[int, int]:
    """A parameter's score is that of a term times a factor."""
    return (place >> 2, place & 3) if place < LOG_ERROR_SD else (place - LOG_ERROR_SD + _ERROR, 0)
