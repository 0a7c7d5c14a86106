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
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
    THETA,
    TREATMENT_SLOPE,
)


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


def survival(parameters: JointParameters, arm: int, times: ArrayLike) -> Floats:
    """The share of an arm (1 is experimental) that is alive at each time, averaged over (b₀, b₁)."""
    vector, knots = _as_vector(parameters), np.array(parameters.knots, dtype=float)
    table = intercept_table(vector)
    at = np.asarray(times, dtype=float)
    alive = [survival_at(vector, knots, table, float(arm), float(time))[0] for time in at.flat]
    return np.clip(alive, 0.0, 1.0).reshape(at.shape)


def rmst_difference(parameters: JointParameters, horizon: float) -> float:
    """Δ: the years of life that treatment adds up to the horizon."""
    knots = np.array(parameters.knots, dtype=float)
    if parameters.log_hazard_ratio == 0 and parameters.association * parameters.treatment_slope == 0:
        return 0.0  # exactly, since callers tell a true null by it
    return area_between_arms(_as_vector(parameters), knots, float(horizon))[0]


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
    return JointParameters(**{field.name: model[field.name] for field in fields(JointParameters)})


def _as_vector(model: JointParameters) -> Floats:
    if len(model.hazard) != len(model.knots) + 1:
        raise ValueError("There must be one more hazard than there are knots.")
    vector = np.zeros(LOG_HAZARD + len(model.hazard))
    vector[INTERCEPT], vector[SLOPE] = model.intercept_mean, model.slope_mean
    vector[TREATMENT_SLOPE] = model.treatment_slope
    vector[GAMMA], vector[THETA] = model.association, model.log_hazard_ratio
    vector[SLOPE_SD] = math.sqrt(model.slope_variance)
    vector[SHARED_SD] = model.covariance / vector[SLOPE_SD] if model.slope_variance > 0 else 0.0
    vector[OWN_SD] = math.sqrt(max(model.intercept_variance - vector[SHARED_SD] ** 2, 0.0))
    vector[LOG_HAZARD:] = [math.log(hazard) if hazard > 0 else -math.inf for hazard in model.hazard]
    return vector
