"""A joint model's fit as an Estimate, with its parameters under the scenario's names and in its units."""

import math

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.estimate import Estimate
from core.estimation.fit import arrays_of, options_of
from core.estimation.joint.advice import advice_for
from core.estimation.joint.fit import (
    CENTRE,
    FITTED_ONE_ARM,
    LOG_LIKELIHOOD,
    OUTCOME,
    PARAMETERS,
    SCALE,
    fit_rmst,
)
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_ERROR_SD,
    LOG_HAZARD,
    OWN_SD,
    SHARED_SD,
    SLOPE,
    SLOPE_SD,
    THETA,
    TREATMENT_SLOPE,
)
from core.study.model import AnalysisPlan

Model = dict[str, float | list[float] | None]

TREATMENT_TERMS = ("log_hazard_ratio", "treatment_slope")


def rmst_estimate(cohort: Cohort, plan: AnalysisPlan) -> Estimate:
    """Fit one subgroup. A single arm has no estimate, but has a model whose treatment terms are None."""
    result = fit_rmst(arrays_of(cohort), options_of(plan, "rmst"))
    outcome = int(result[OUTCOME])
    model = model_se = None
    if outcome <= FITTED_ONE_ARM:
        model, model_se = _model_with_errors(result, LOG_HAZARD + len(plan.knots) + 1)
        model = {"log_likelihood": float(result[LOG_LIKELIHOOD]), **model, "knots": list(plan.knots)}
        if outcome == FITTED_ONE_ARM:
            for key in TREATMENT_TERMS:
                model[key] = model_se[key] = None

    def number(place: int) -> float | None:
        return float(result[place]) if math.isfinite(result[place]) else None

    return Estimate(
        method="rmst",
        status=signature.STATUS_NAMES[int(result[signature.STATUS])],
        events=int(cohort.event.sum()),
        patients=len(cohort),
        events_used=int(result[signature.EVENTS_USED]),
        estimate=number(signature.ESTIMATE),
        se=number(signature.SE),
        association=number(signature.ASSOCIATION),
        error_variance=number(signature.ERROR_VARIANCE),
        model=model,
        model_se=model_se,
        advice=advice_for(outcome, cohort, plan.knots),
    )


def _model_with_errors(result: Floats, size: int) -> tuple[Model, Model]:
    """The delta method. A complex step gives each derivative to rounding error."""
    parameters = result[PARAMETERS : PARAMETERS + size]
    factor = result[PARAMETERS + size :].reshape(size, size)
    step = 1e-30
    stepped = _in_users_units(parameters[:, None] + 1j * step * np.eye(size), result[CENTRE], result[SCALE])
    model: Model = {}
    model_se: Model = {}
    for key, values in stepped.items():
        value = values.real[..., 0]
        error = np.linalg.norm(np.linalg.solve(factor, values.imag.T / step), axis=0)
        if key in ("hazard", "hazard_at_mean"):
            # The hazard at a biomarker of 0 is beyond a float's range if the biomarker lies far from 0.
            if np.abs(value).max() > 600:
                model[key] = model_se[key] = None
                continue
            value = np.exp(value)
            error = value * error
        model[key], model_se[key] = value.tolist(), error.tolist()
    return model, model_se


def _in_users_units(parameters: np.ndarray, centre: float, scale: float) -> dict[str, np.ndarray]:
    """Undo the standardising of the biomarker. The hazards are left as logarithms."""
    return {
        "log_hazard_ratio": parameters[THETA],
        "treatment_slope": scale * parameters[TREATMENT_SLOPE],
        "association": parameters[GAMMA] / scale,
        "error_variance": scale**2 * np.exp(2 * parameters[LOG_ERROR_SD]),
        "intercept_mean": centre + scale * parameters[INTERCEPT],
        "slope_mean": scale * parameters[SLOPE],
        "intercept_variance": scale**2 * (parameters[SHARED_SD] ** 2 + parameters[OWN_SD] ** 2),
        "slope_variance": scale**2 * parameters[SLOPE_SD] ** 2,
        "covariance": scale**2 * parameters[SHARED_SD] * parameters[SLOPE_SD],
        "hazard": parameters[LOG_HAZARD:] - parameters[GAMMA] * centre / scale,
        "hazard_at_mean": parameters[LOG_HAZARD:] + parameters[GAMMA] * parameters[INTERCEPT],
    }
