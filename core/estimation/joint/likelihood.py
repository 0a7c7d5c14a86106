"""The log likelihood, with its gradient and observed information.

Averaging a patient's score over the nodes gives their gradient. Averaging the curvature, and taking away
the variance of the score, gives their information (Louis 1982).
"""

import math

import numpy as np

from core.arrays import Bools, Floats
from core.compiled import kernel
from core.estimation.joint.nodes import Nodes
from core.estimation.joint.parameters import (
    LOG_ERROR_SD,
    LOG_HAZARD,
    RESPONSE,
    SLOPE,
    THETA,
    TREATMENT_RESPONSE,
    TREATMENT_SLOPE,
    baseline_hazards,
)
from core.estimation.joint.patients import Subgroup
from core.estimation.joint.quadrature import integrate
from core.estimation.joint.vectors import INLINE

# The most nodes for the average patient, with an allowance for a few hard ones among the first.
_MOST_NODES, _ALLOWANCE = 20_000, 100


@kernel
def log_likelihood(
    parameters: Floats, subgroup: Subgroup, free: Bools, refinement: int, nodes: Nodes
) -> tuple[float, Floats]:
    """The value, and the information with the gradient as a last row. Both hold for the free places.

    The value is nan where the likelihood is too steep to integrate. A `refinement` of 0 is accurate, and
    −2 is rough.
    """
    size, hazard, patients = len(parameters), baseline_hazards(parameters), subgroup.patients
    places, count = np.zeros(size, np.int64), 0
    for j in range(size):
        if free[j] and not TREATMENT_SLOPE <= j <= THETA:
            places[count] = j
            count += 1
    places, sums, result = places[:count], np.zeros((count + 1, count)), np.zeros((size + 1, size))
    value, allowed = 0.0, _MOST_NODES * _ALLOWANCE
    for arm in (1.0, 0.0):
        for i in range(len(patients)):
            patient = patients[i]
            if patient["arm"] != arm:
                continue
            log_scale, total, used = integrate(
                parameters, hazard, subgroup, patient, refinement, places, nodes, sums
            )
            value += log_scale + math.log(total)
            value += patient["event"] * (
                parameters[LOG_HAZARD + patient["interval"]] + parameters[THETA] * arm
            )
            value -= patient["gram"][0] * (parameters[LOG_ERROR_SD] + math.log(2 * math.pi) / 2)
            allowed += _MOST_NODES - used
            if allowed < 0 or not math.isfinite(value):
                return math.nan, result
            share = 1 / total
            for j in range(count):
                sums[count, j] *= share
                result[size, places[j]] += sums[count, j]
                for k in range(j + 1):
                    result[places[j], places[k]] += share * sums[j, k] + sums[count, j] * sums[count, k]
                    sums[j, k] = 0.0
            for j in range(count):
                sums[count, j] = 0.0
        for j in range(size):
            for k in range(j):
                result[k, j] = result[j, k]
        if arm == 1:
            _add_treatment_terms(result)
    return value, result


@kernel(**INLINE)
def _add_treatment_terms(sums: Floats) -> None:
    """In the experimental arm, each treatment term has the derivatives of the parameters that it adds to."""
    size = sums.shape[1]
    for j in range(size + 1):
        sums[j, TREATMENT_SLOPE], sums[j, TREATMENT_RESPONSE] = sums[j, SLOPE], sums[j, RESPONSE]
        for k in range(LOG_HAZARD, size):
            sums[j, THETA] += sums[j, k]
    for k in range(size):
        sums[TREATMENT_SLOPE, k], sums[TREATMENT_RESPONSE, k] = sums[SLOPE, k], sums[RESPONSE, k]
        for j in range(LOG_HAZARD, size):
            sums[THETA, k] += sums[j, k]
