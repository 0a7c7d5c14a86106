"""Starting values, from the data alone."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.parameters import GAMMA, LOG_ERROR_SD, LOG_HAZARD, basis, loadings, mean_effects
from core.estimation.joint.patients import Patients, Subgroup, gram_of, misfit, ridged_axes
from core.estimation.joint.quadrature import given_samples
from core.estimation.joint.vectors import (
    INNER,
    ZERO,
    ZEROS,
    along,
    dot,
    mixed,
    plus_square,
    times,
    vector_of,
)

_EM_STEPS = 8
_ASSOCIATION_STEPS = 4


@kernel(**INNER)
def starting_values(subgroup: Subgroup, reach: Floats) -> Floats:
    """Fit the courses without the outcomes, then the hazard with the courses taken as known.

    `reach` is how much one unit of each effect moves a typical sample. No sample may be censored.
    """
    intervals = len(subgroup.knots) + 1
    parameters, effects = np.zeros(LOG_HAZARD + intervals), np.zeros((len(subgroup.patients), 3))
    # The biomarker has variance 1 here, and each of its sources starts with a like share.
    parameters[LOG_ERROR_SD] = -0.7
    for a in range(3):
        parameters[4 * a + 1 + a] = 0.7 / reach[a] if reach[a] > 0 else 0.0
    for _ in range(_EM_STEPS):
        _improve_courses(parameters, subgroup.patients, reach, effects)
    _fit_hazard(parameters, subgroup, effects, np.zeros(intervals), np.zeros((intervals, 3)))
    return parameters


@kernel(**INNER, _nrt=False)
def _improve_courses(parameters: Floats, patients: Patients, reach: Floats, expected: Floats) -> None:
    """One EM step of the linear mixed model, with no effect of treatment. Notes each patient's expected effects."""
    loading, share = loadings(parameters), 1 / len(patients)
    mean, covariance, squares, samples = ZERO, ZEROS, 0.0, 0.0
    for i in range(len(patients)):
        z, axes = given_samples(parameters, patients[i])
        effects, gram = mixed(mean_effects(parameters, 0.0), z, loading), gram_of(patients[i])
        mean, covariance = along(mean, share, effects), plus_square(covariance, share, effects)
        squares, samples = squares + misfit(patients[i], effects)[0], samples + gram[0][0]
        for a in range(3):
            doubt = mixed(ZERO, axes[a], loading)
            covariance, squares = (
                plus_square(covariance, share, doubt),
                squares + dot(doubt, times(gram, doubt)),
            )
            expected[i, a] = effects[a]
    covariance = plus_square(covariance, -1.0, mean)
    axes = ridged_axes(covariance)
    for a in range(3):
        if reach[a] > 0:
            parameters[4 * a] = mean[a]
            for c in range(a + 1):
                parameters[4 * a + 1 + c] = dot(covariance[a], axes[c])
    parameters[LOG_ERROR_SD] = math.log(squares / samples) / 2


@kernel(**INNER, _nrt=False)
def _fit_hazard(
    parameters: Floats, subgroup: Subgroup, expected: Floats, ones: Floats, parts: Floats
) -> None:
    """Newton steps for γ and one baseline hazard, which then serves every interval."""
    patients, _, knots, response_time = subgroup
    for k in range(len(ones)):
        ones[k] = 1.0
    for step in range(_ASSOCIATION_STEPS + 1):
        gamma = parameters[GAMMA]
        events = observed = exposure = first = second = 0.0
        for i in range(len(patients)):
            effects, time, event = vector_of(expected[i]), patients[i]["time"], patients[i]["event"]
            risk = math.exp(gamma * effects[0])
            moments = hazard_moments(
                gamma * effects[1], gamma * effects[2], response_time, time, knots, ones, parts
            )
            events, observed = events + event, observed + event * dot(basis(time, response_time), effects)
            exposure += risk * moments[0][0]
            first += risk * dot(moments[0], effects)
            second += risk * dot(effects, times(moments, effects))
        for k in range(len(ones)):
            parameters[LOG_HAZARD + k] = math.log(events / exposure)
        if step < _ASSOCIATION_STEPS:
            mean = first / exposure
            change = (observed / events - mean) / (second / exposure - mean * mean)
            parameters[GAMMA] += change / math.hypot(1.0, change)
