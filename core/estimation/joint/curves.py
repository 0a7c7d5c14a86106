"""The survival curves and the RMST difference that a set of joint-model parameters implies."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.estimation.estimate import Estimate
from core.estimation.joint.marginal import area_between_arms, intercept_table, survival_at
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_HAZARD,
    RESPONSE,
    SLOPE,
    THETA,
    TREATMENT_RESPONSE,
    TREATMENT_SLOPE,
)
from core.units import YEARS_PER


@dataclass(frozen=True)
class JointParameters:
    """One subgroup's model, under the names of the scenario. The covariance may be singular."""

    log_hazard_ratio: float
    treatment_slope: float
    association: float
    error_variance: float
    intercept_mean: float
    slope_mean: float
    intercept_variance: float
    slope_variance: float
    covariance: float
    hazard: tuple[float, ...]  # one more than there are knots
    knots: tuple[float, ...]
    response_mean: float = 0.0
    response_variance: float = 0.0
    response_intercept_covariance: float = 0.0
    response_slope_covariance: float = 0.0
    treatment_response: float = 0.0
    response_weeks: float = 8.0

    @property
    def responds(self) -> bool:
        """Whether the biomarker has an early response, or follows a straight line."""
        return bool(self.response_mean or self.response_variance or self.treatment_response)

    @property
    def covariance_matrix(self) -> Floats:
        """Of the intercept, the slope and the response, in that order."""
        with_intercept, with_slope = self.response_intercept_covariance, self.response_slope_covariance
        return np.array(
            [
                [self.intercept_variance, self.covariance, with_intercept],
                [self.covariance, self.slope_variance, with_slope],
                [with_intercept, with_slope, self.response_variance],
            ]
        )


def survival(parameters: JointParameters, arm: int, times: ArrayLike) -> Floats:
    """The share of an arm (1 is experimental) that is alive at each time, averaged over the patients."""
    model = _for_kernels(parameters)
    table, at = intercept_table(model[0]), np.asarray(times, dtype=float)
    alive = [survival_at(*model, table, float(arm), float(time))[0] for time in at.flat]
    return np.clip(alive, 0.0, 1.0).reshape(at.shape)


def rmst_difference(parameters: JointParameters, horizon: float) -> float:
    """Δ: the years of life that treatment adds up to the horizon."""
    moves_biomarker = parameters.treatment_slope or parameters.treatment_response
    if parameters.log_hazard_ratio == 0 and parameters.association * moves_biomarker == 0:
        return 0.0  # exactly, since callers tell a true null by it
    return area_between_arms(*_for_kernels(parameters), float(horizon))[0]


def fitted_parameters(estimate: Estimate) -> JointParameters:
    """The model behind an `rmst` estimate, for drawing its curves.

    The biomarker is measured from its mean at entry. That changes no curve, and keeps the hazards
    within the range of a float however far the biomarker lies from 0.
    """
    if estimate.model is None:
        raise ValueError("Only a joint model that was fitted has parameters.")
    # A single arm's treatment terms are None.
    model: dict[str, Any] = {key: 0.0 if value is None else value for key, value in estimate.model.items()}
    model |= {"intercept_mean": 0.0, "hazard": tuple(model["hazard_at_mean"]), "knots": tuple(model["knots"])}
    return JointParameters(
        **{field.name: model[field.name] for field in fields(JointParameters) if field.name in model}
    )


def _for_kernels(model: JointParameters) -> tuple[Floats, Floats, float]:
    """The vector of parameters, the knots, and the years that the response takes."""
    if len(model.hazard) != len(model.knots) + 1:
        raise ValueError("There must be one more hazard than there are knots.")
    vector = np.zeros(LOG_HAZARD + len(model.hazard))
    vector[[INTERCEPT, SLOPE, RESPONSE]] = model.intercept_mean, model.slope_mean, model.response_mean
    vector[[TREATMENT_SLOPE, TREATMENT_RESPONSE]] = model.treatment_slope, model.treatment_response
    vector[GAMMA], vector[THETA] = model.association, model.log_hazard_ratio
    vector[LOG_HAZARD:] = [math.log(hazard) if hazard > 0 else -math.inf for hazard in model.hazard]
    # A Cholesky factor with the intercept last, which is how the survival curves integrate.
    rest = model.covariance_matrix.astype(float)
    for effect, factor in ((1, 0), (2, 2), (0, 1)):
        if rest[effect, effect] > 1e-14 * model.covariance_matrix[effect, effect] * (effect > 0):
            sd = math.sqrt(rest[effect, effect])
            loading = rest[effect] / sd
            loading[effect] = sd
            vector[1 + factor : TREATMENT_SLOPE : 4] = loading
            rest -= np.outer(loading, loading)
        rest[effect] = rest[:, effect] = 0.0
    response_time = model.response_weeks * YEARS_PER["weeks"] if model.responds else 0.0
    return vector, np.array(model.knots, dtype=float), response_time
