"""The survival curves and the RMST difference that a set of joint-model parameters implies."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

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
    if parameters.responds:
        at = np.asarray(times, dtype=float)
        return np.array([_responding(parameters, arm, time) for time in at.flat]).reshape(at.shape)
    vector, knots = _as_vector(parameters), np.array(parameters.knots, dtype=float)
    table = intercept_table(vector)
    at = np.asarray(times, dtype=float)
    alive = [survival_at(vector, knots, table, float(arm), float(time))[0] for time in at.flat]
    return np.clip(alive, 0.0, 1.0).reshape(at.shape)


def rmst_difference(parameters: JointParameters, horizon: float) -> float:
    """Δ: the years of life that treatment adds up to the horizon."""
    knots = np.array(parameters.knots, dtype=float)
    moves_biomarker = parameters.treatment_slope or parameters.treatment_response
    if parameters.log_hazard_ratio == 0 and parameters.association * moves_biomarker == 0:
        return 0.0  # exactly, since callers tell a true null by it
    if parameters.responds:
        edges = np.unique(
            np.clip([0, parameters.response_weeks * YEARS_PER["weeks"], *knots, horizon], 0, horizon)
        )
        nodes, weights = np.polynomial.legendre.leggauss(12)
        half = np.diff(edges)[:, None] / 2
        times = edges[:-1, None] + half * (nodes + 1)
        return float(
            np.sum(half * weights * (survival(parameters, 1, times) - survival(parameters, 0, times)))
        )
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
    return JointParameters(
        **{field.name: model[field.name] for field in fields(JointParameters) if field.name in model}
    )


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


def _responding(model: JointParameters, arm: int, time: float) -> float:
    """Survival with an early response, by the trapezoid rule along the covariance's principal axes."""
    tau, gamma = model.response_weeks * YEARS_PER["weeks"], model.association
    variances, axes = np.linalg.eigh(model.covariance_matrix)
    loading = axes * np.sqrt(variances.clip(0))
    reach = gamma * np.array([[1, t, min(t / tau, 1)] for t in (0, min(tau, time), time)]) @ loading
    turn = np.linalg.svd(reach)[2].T
    steps = 0.7 / np.hypot(np.abs(reach @ turn).max(axis=0).clip(max=60), 0.8)
    z = np.stack(np.meshgrid(*(s * np.arange(-(5.5 // s), 5.5 // s + 1) for s in steps))).reshape(3, -1)
    weight = np.exp(-np.sum(z * z, axis=0) / 2)
    level, slope, response = loading @ turn @ z
    level = level + model.intercept_mean
    slope = slope + model.slope_mean + model.treatment_slope * arm
    response = response + model.response_mean + model.treatment_response * arm
    total = np.zeros(len(weight))
    edges = np.unique(np.clip([0, tau, *model.knots, time], 0, time))
    with np.errstate(over="ignore"):
        for start, width in zip(edges, np.diff(edges), strict=False):
            hazard = model.hazard[np.searchsorted(model.knots, start, side="right")]
            rise = gamma * width * (slope + response / tau * (start < tau))
            first = gamma * (level + slope * start + response * min(start / tau, 1))
            if hazard > 0:
                total += hazard * width * np.exp(first + rise.clip(0)) * exprel(-abs(rise))
        return float(weight @ np.exp(-total * math.exp(model.log_hazard_ratio * arm)) / weight.sum())
