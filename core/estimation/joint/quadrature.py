"""Where each patient's quadrature nodes lie, and how many there are.

What decides both is the steepness: the SD that the samples leave in the patient's log hazard.
Adaptive Gauss–Hermite rules serve where it is small. A patient followed for years after their last
sample has a cliff in their integrand, and there the nodes that Gauss–Hermite needs grow as the
square of the steepness; the trapezoid rule's grow in proportion, so it takes over.
"""

import math

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_ERROR_SD,
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
    THETA,
    TREATMENT_SLOPE,
)
from core.estimation.joint.patients import Patient, Patients, misfit, time_sums

_HERMITE_SIZES = np.array([5, 6, 8, 10, 13, 17, 24, 32])
_HERMITE_STEEPEST = np.array([0.14, 0.22, 0.35, 0.45, 0.58, 0.73, 0.95, 1.15])
_TRAPEZOID_STEEPEST = 1.5 * 1.35 ** np.arange(15)


def _hermite(size: int) -> Floats:
    nodes, weights = hermegauss(size)
    return np.array([nodes, np.log(weights) + nodes**2 / 2])


def _trapezoid(steepness: float) -> Floats:
    spacing = 0.5 / math.hypot(steepness, 0.8)
    nodes = spacing * np.arange(-(7.5 // spacing), 7.5 // spacing + 1)
    return np.array([nodes, np.full(len(nodes), math.log(spacing))])


# Rule r serves up to _STEEPEST[r], and has the nodes RULE_START[r]:RULE_START[r + 1].
_RULES = [*map(_hermite, _HERMITE_SIZES), *map(_trapezoid, _TRAPEZOID_STEEPEST)]
_STEEPEST = np.concatenate((_HERMITE_STEEPEST, _TRAPEZOID_STEEPEST))
_FIRST_TRAPEZOID = len(_HERMITE_SIZES)
RULE_START = np.cumsum([0, *(rule.shape[1] for rule in _RULES)])
NODES, LOG_WEIGHTS = np.hstack(_RULES)

# Only an association that is running away asks for more than this for the average patient.
_MOST_NODES = 15_000

# A normal density in (z₁, z₂): its two means, the SD of z₁, and the regression and SD of z₂ given z₁.
Normal = tuple[float, float, float, float, float]


@kernel(forceinline=True)
def line_of(parameters: Floats, patient: Patient, z1: float, z2: float) -> tuple[float, float]:
    """The intercept and the slope of the true biomarker."""
    return (
        parameters[INTERCEPT] + parameters[SHARED_SD] * z1 + parameters[OWN_SD] * z2,
        parameters[SLOPE] + parameters[TREATMENT_SLOPE] * patient["arm"] + parameters[SLOPE_SD] * z1,
    )


@kernel
def _newton_step(
    parameters: Floats, patient: Patient, z1: float, z2: float, event: float, h0: float, h1: float, h2: float
) -> Normal:
    """The normal density that matches the integrand at (z₁, z₂), where the hazard has these moments."""
    gamma, precision = parameters[GAMMA], math.exp(-2 * parameters[LOG_ERROR_SD])
    shared, own, spread = parameters[SHARED_SD], parameters[OWN_SD], parameters[SLOPE_SD]
    intercept, slope = line_of(parameters, patient, z1, z2)
    _, errors, timed_errors = misfit(patient, intercept, slope)
    n0, n1, n2 = time_sums(patient)
    by_intercept = precision * errors + gamma * (event - h0)
    by_slope = precision * timed_errors + gamma * (event * patient["time"] - h1)
    g1, g2 = shared * by_intercept + spread * by_slope - z1, own * by_intercept - z2

    c0 = precision * n0 + gamma * gamma * h0
    c1 = precision * n1 + gamma * gamma * h1
    c2 = precision * n2 + gamma * gamma * h2
    p11 = 1 + shared * shared * c0 + 2 * shared * spread * c1 + spread * spread * c2
    p12, p22 = own * (shared * c0 + spread * c1), 1 + own * own * c0
    regression = -p12 / p22
    variance = 1 / (p11 + regression * p12)
    step = variance * (g1 + regression * g2)
    return z1 + step, z2 + regression * step + g2 / p22, math.sqrt(variance), regression, 1 / math.sqrt(p22)


@kernel
def given_samples(parameters: Floats, patient: Patient) -> Normal:
    """The distribution of (z₁, z₂) given the samples alone, which is exactly normal."""
    return _newton_step(parameters, patient, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@kernel
def _peak(parameters: Floats, patient: Patient, knots: Floats, hazard: Floats, parts: Floats) -> Normal:
    """The mode and curvature of the patient's integrand, which is log-concave."""
    gamma = parameters[GAMMA]
    normal = given_samples(parameters, patient)
    z1, z2 = normal[0], normal[1]
    for _ in range(1000):
        intercept, slope = line_of(parameters, patient, z1, z2)
        risk = math.exp(gamma * intercept + parameters[THETA] * patient["arm"])
        h0, h1, h2 = hazard_moments(gamma * slope, patient["time"], knots, hazard, parts)
        normal = _newton_step(parameters, patient, z1, z2, patient["event"], risk * h0, risk * h1, risk * h2)
        new_intercept, new_slope = line_of(parameters, patient, normal[0], normal[1])
        # How far the step can move the log hazard. Beyond 1, the quadratic model of exp is no guide.
        move = abs(gamma) * (abs(new_intercept - intercept) + abs(new_slope - slope) * patient["time"])
        if not move > 1e-3:
            break
        share = 1 / move if move > 1 else 1.0
        z1, z2 = z1 + share * (normal[0] - z1), z2 + share * (normal[1] - z2)
    return normal


@kernel
def node_layout(
    parameters: Floats, patient: Patient, knots: Floats, hazard: Floats, parts: Floats, finest_rule: int
) -> Normal:
    """The centre and scales of the nodes. Beside a cliff, the curvature at the mode hides a long tail."""
    peak = _peak(parameters, patient, knots, hazard, parts)
    if finest_rule < _FIRST_TRAPEZOID:
        return peak
    _, _, sd1, regression, sd2 = given_samples(parameters, patient)
    return peak[0], peak[1], sd1, regression, sd2


@kernel
def _rule_for(steepness: float) -> int:
    for rule in range(len(_STEEPEST)):
        if steepness <= _STEEPEST[rule]:
            return rule
    return -1


@kernel
def choose_rules(parameters: Floats, patients: Patients) -> tuple[Ints, bool]:
    """Each patient's rules for z₁ and z₂, and whether rules exist that are accurate and affordable."""
    rules, nodes = np.zeros((len(patients), 2), np.int64), 0
    gamma, own = abs(parameters[GAMMA]), parameters[OWN_SD]
    for i in range(len(patients)):
        _, _, sd1, regression, sd2 = given_samples(parameters, patients[i])
        at_entry = parameters[SHARED_SD] + own * regression
        at_end = at_entry + parameters[SLOPE_SD] * patients[i]["time"]
        outer = _rule_for(gamma * sd1 * abs(at_end if abs(at_end) > abs(at_entry) else at_entry))
        inner = _rule_for(gamma * sd2 * abs(own))
        if outer < 0 or inner < 0:
            return rules, False
        rules[i, 0], rules[i, 1] = outer, inner
        nodes += (RULE_START[outer + 1] - RULE_START[outer]) * (RULE_START[inner + 1] - RULE_START[inner])
    return rules, nodes <= _MOST_NODES * len(patients)
