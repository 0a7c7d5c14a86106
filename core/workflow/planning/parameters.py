"""One fit's parameters under the scenario's keys, with their limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate
from core.study.sweepable import MODEL_KEYS, RESPONSE_KEYS

ESTIMATED_KEYS = tuple(key for key in (*MODEL_KEYS, *RESPONSE_KEYS) if key != "response_weeks")


@dataclass(frozen=True)
class Parameter:
    """With 95% limits, which for a variance or a hazard are taken on the log scale."""

    estimate: float
    se: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class PastFit:
    cohort: Cohort
    estimate: Estimate
    # By scenario key, with "hazard.1" for the first of the plan's intervals. A single arm has no treatment
    # terms, and a fit that failed has nothing but advice.
    parameters: dict[str, Parameter]
    advice: str = ""


def past_fit(cohort: Cohort, estimate: Estimate, knots: Sequence[float]) -> PastFit:
    model: Any = estimate.model
    se: Any = estimate.model_se
    if model is None:
        return PastFit(cohort, estimate, {}, estimate.advice)
    if model["hazard"] is None:
        advice = (
            "A scenario gives the hazard at a biomarker of 0, and this biomarker lies too far from 0 for "
            "that. Subtract a typical value from every sample."
        )
        return PastFit(cohort, estimate, {}, advice)
    parameters = {
        key: _with_limits(key, model[key], se[key]) for key in ESTIMATED_KEYS if model.get(key) is not None
    }
    # Intervals that the fit merged share one hazard.
    for number, own in enumerate(np.searchsorted(model["knots"], (0, *knots), side="right"), 1):
        parameters[f"hazard.{number}"] = _with_limits("hazard", model["hazard"][own], se["hazard"][own])
    return PastFit(cohort, estimate, parameters)


def _with_limits(key: str, estimate: float, se: float) -> Parameter:
    reach = NormalDist().inv_cdf(0.975) * se
    if key != "hazard" and not key.endswith("_variance"):
        return Parameter(estimate, se, estimate - reach, estimate + reach)
    if key != "hazard" and reach >= 2 * estimate:
        # The SD's own interval takes in 0, and there the log scale would give an absurd upper limit.
        return Parameter(estimate, se, 0.0, estimate and estimate * (1 + reach / estimate / 2) ** 2)
    factor = math.exp(min(reach / estimate, 100))
    return Parameter(estimate, se, estimate / factor, estimate * factor)
