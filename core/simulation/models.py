"""The joint model of each subgroup that a scenario describes, checked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from core.estimation.joint.curves import JointParameters, survival
from core.problems import InputError
from core.study.scenario import Scenario
from core.study.sweepable import MODEL_KEYS, RESPONSE_KEYS
from core.words import counted

_LEAST = {
    "error_variance": 0,
    "intercept_variance": 0,
    "slope_variance": 0,
    "response_variance": 0,
    "response_weeks": 0.01,
}
# Each covariance, with the places of its two effects in the matrix.
_COVARIANCES = {
    "covariance": (0, 1),
    "response_intercept_covariance": (0, 2),
    "response_slope_covariance": (1, 2),
}


@lru_cache(maxsize=32)
def models_of(scenario: Scenario, prevalence: tuple[float, ...]) -> tuple[JointParameters, ...]:
    """With the hazards scaled to `control_median` where that is given."""
    count = len(prevalence)
    values = {
        name: per_subgroup(scenario, name, count, _LEAST.get(name, -1e9))
        for name in (*MODEL_KEYS, *RESPONSE_KEYS)
    }
    models = tuple(
        JointParameters(**{name: values[name][j] for name in values}, hazard=hazard, knots=scenario.knots)
        for j, hazard in enumerate(_hazards(scenario, count))
    )
    for model in models:
        _check_covariances(model)
    if scenario.control_median is None:
        return models
    medians = per_subgroup(scenario, "control_median", count, least=1e-3)
    # No effect of treatment touches the control arm, so worlds that differ in those alone share the search.
    controls = tuple(untreated(model) for model in models)
    if isinstance(scenario.control_median, tuple):
        factors = [
            _log_factor((each,), (1.0,), median) for each, median in zip(controls, medians, strict=True)
        ]
    else:
        factors = [_log_factor(controls, prevalence, medians[0])] * count
    return tuple(map(_scaled, models, factors))


def untreated(model: JointParameters) -> JointParameters:
    """The model with no effect of treatment."""
    return replace(model, log_hazard_ratio=0.0, treatment_slope=0.0, treatment_response=0.0)


def per_subgroup(scenario: Scenario, name: str, count: int, least: float = -1e9) -> tuple[float, ...]:
    given, key = getattr(scenario, name), f"scenario.{name}"
    values = given if isinstance(given, tuple) else (given,) * count
    if given is None or len(values) != count:
        raise InputError(f"Give {key} as one number, or as one for each of the {count} subgroups.", key)
    if not all(least <= value <= 1e12 for value in values):
        raise InputError(f"{key} must be at least {least:g}, and of an ordinary size.", key)
    return tuple(float(value) for value in values)


def _check_covariances(model: JointParameters) -> None:
    matrix = np.array(model.covariance_matrix)
    for name, (i, j) in _COVARIANCES.items():
        most = math.sqrt(matrix[i, i] * matrix[j, j])
        if abs(matrix[i, j]) > most * (1 + 1e-9):
            remedy = f"Keep it within ±{most:.4g}" if most else "Set it to 0"
            raise InputError(
                f"A covariance of {matrix[i, j]:g} is impossible with these variances: the matrix is not "
                f"positive semi-definite. {remedy}, or raise the variances.",
                f"scenario.{name}",
            )
    if not matrix.diagonal().all():
        return
    sd = np.sqrt(matrix.diagonal())
    correlation = matrix / np.outer(sd, sd)
    if np.linalg.det(correlation) < -1e-8:
        with_slope, with_response = correlation[0, 1:]
        middle = with_slope * with_response
        reach = math.sqrt(max((1 - with_slope**2) * (1 - with_response**2), 0))
        low, high = ((middle + side * reach) * sd[1] * sd[2] for side in (-1, 1))
        raise InputError(
            "The three covariances of intercept, slope and early response are impossible together: the matrix "
            "is not positive semi-definite. With the other two as they are, the covariance of response and "
            f"slope must lie from {low:.4g} to {high:.4g}. Change it, or move the others toward 0.",
            "scenario.response_slope_covariance",
        )


def _hazards(scenario: Scenario, count: int) -> list[tuple[float, ...]]:
    if not all(earlier < later for earlier, later in pairwise((0, *scenario.knots))):
        raise InputError("List the knots in rising order, each above 0 years.", "scenario.knots")
    given, pieces = scenario.hazard, len(scenario.knots) + 1
    listed = given if isinstance(given, tuple) else () if given is None else (given,) * pieces
    nested = [row for row in listed if isinstance(row, tuple)]
    flat = tuple(value for value in listed if not isinstance(value, tuple))
    rows = nested or [flat] * count
    if (nested and flat) or len(rows) != count or any(len(row) != pieces for row in rows):
        raise InputError(
            f"Give {counted(pieces, 'baseline hazard')}, one more than there are knots, or such a list for "
            f"each of the {count} subgroups.",
            "scenario.hazard",
        )
    if any(min(row) < 0 or max(row) == 0 for row in rows):
        raise InputError(
            "A hazard cannot be negative, and with all at 0 no event comes. Raise it.", "scenario.hazard"
        )
    return rows


def _scaled(model: JointParameters, log_factor: float) -> JointParameters:
    return replace(model, hazard=tuple(hazard * math.exp(log_factor) for hazard in model.hazard))


@lru_cache(maxsize=32)
def _log_factor(models: tuple[JointParameters, ...], shares: Sequence[float], median: float) -> float:
    """Of the hazards, at which these subgroups' control arms together have this median."""

    def excess(log_factor: float) -> float:
        alive = {model: float(survival(_scaled(model, log_factor), 0, median)) for model in set(models)}
        return sum(share * alive[model] for share, model in zip(shares, models, strict=True)) - 0.5

    return _root_of_falling(excess)


def _root_of_falling(function: Callable[[float], float]) -> float:
    for reach in (4.0, 40.0, 600.0):
        if function(-reach) > 0 > function(reach):
            return float(brentq(function, -reach, reach, xtol=1e-10))
    raise InputError(
        "No scaling of the baseline hazards gives the control arm this median survival. Change the median, or "
        "the hazards before it.",
        "scenario.control_median",
    )
