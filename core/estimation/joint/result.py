"""A joint model's fit as an Estimate, with its parameters under the scenario's names and in its units."""

import math

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.estimate import Estimate
from core.estimation.inputs import arrays_of, options_of
from core.estimation.joint.advice import advice_for
from core.estimation.joint.fit import FITTED_ONE_ARM, begin, conclude
from core.estimation.joint.newton import Search, advance
from core.estimation.joint.parameters import (
    GAMMA,
    INTERCEPT,
    LOG_ERROR_SD,
    LOG_HAZARD,
    RESPONSE,
    SLOPE,
    THETA,
    TREATMENT_RESPONSE,
    TREATMENT_SLOPE,
)
from core.problems import Progress, no_progress
from core.study.methods import JOINT_MODEL
from core.study.model import AnalysisPlan

Model = dict[str, float | list[float] | None]

TREATMENT_TERMS = ("log_hazard_ratio", "treatment_slope", "treatment_response")
# Between two reports of progress, the likelihood is evaluated for about this many patients in all.
_PATIENTS_AT_A_TIME = 1_500
_USUAL_EVALUATIONS = 6


def rmst_estimate(cohort: Cohort, plan: AnalysisPlan, progress: Progress = no_progress) -> Estimate:
    """Fit one subgroup. A single arm has no estimate, but has a model whose treatment terms are None."""
    return estimate_of(*fitted_search(cohort, plan, progress), cohort, plan)


def estimate_of(search: Search, result: Floats, cohort: Cohort, plan: AnalysisPlan) -> Estimate:
    outcome = int(search.state[0]["outcome"])
    model = model_se = None
    if outcome <= FITTED_ONE_ARM:
        model, model_se = _model_with_errors(search)
        model = {
            "log_likelihood": log_likelihood_of(search),
            **model,
            "knots": search.subgroup.knots.tolist(),
        }
        if search.subgroup.response_time:
            model["response_weeks"] = plan.response_weeks
        if outcome == FITTED_ONE_ARM:
            for key in model.keys() & TREATMENT_TERMS:
                model[key] = model_se[key] = None

    return Estimate(
        method=JOINT_MODEL,
        status=signature.STATUS_NAMES[int(result[signature.STATUS])],
        events=int(cohort.event.sum()),
        patients=len(cohort),
        events_used=int(result[signature.EVENTS_USED]),
        estimate=signature.number_at(result, signature.ESTIMATE),
        se=signature.number_at(result, signature.SE),
        association=signature.number_at(result, signature.ASSOCIATION),
        error_variance=signature.number_at(result, signature.ERROR_VARIANCE),
        model=model,
        model_se=model_se,
        advice=advice_for(outcome, cohort, plan),
    )


def fitted_search(cohort: Cohort, plan: AnalysisPlan, progress: Progress) -> tuple[Search, Floats]:
    """What `fit_rmst` does, with reports of progress. Gives the ended search beside the result."""
    options = options_of(plan, JOINT_MODEL)
    search = begin(arrays_of(cohort), options)
    while not search.state[0]["ended"]:
        # The number of evaluations is not known beforehand, so the share only approaches 1.
        progress(-math.expm1(-search.state[0]["evaluations"] / _USUAL_EVALUATIONS), "Fitting the joint model")
        advance(search, 1 + _PATIENTS_AT_A_TIME // len(cohort))
    return search, conclude(search, options)


def aic(estimate: Estimate) -> float | None:
    """Akaike's information criterion, or None if the model was not fitted."""
    log_likelihood = (estimate.model or {}).get("log_likelihood")
    return 2 * (parameter_count(estimate) - log_likelihood) if isinstance(log_likelihood, float) else None


def parameter_count(estimate: Estimate) -> int:
    """Of a fitted model. A variance on the boundary counts, since it was free to leave it."""
    errors, knots = estimate.model_se or {}, (estimate.model or {})["knots"]
    return sum(isinstance(error, float) for error in errors.values()) + np.size(knots or []) + 1


def standard_errors(search: Search, gradients: Floats) -> Floats:
    """The delta method, for functions of the parameters whose gradients are the columns."""
    return np.linalg.norm(np.linalg.solve(search.factor, gradients * search.free[:, None]), axis=0)


def log_likelihood_of(search: Search) -> float:
    """In the biomarker's own units. A censored sample gives a probability, which has none."""
    state, measured = search.state[0], search.subgroup.patients["gram"][:, 0].sum()
    return float(state["value"] - measured * math.log(state["scale"]))


def _model_with_errors(search: Search) -> tuple[Model, Model]:
    """A complex step gives each derivative to rounding error."""
    step = 1e-30
    stepped = _in_users_units(search.parameters[:, None] + 1j * step * np.eye(len(search.parameters)), search)
    rows = np.vstack(list(stepped.values()))
    values, errors = rows.real[:, 0].tolist(), standard_errors(search, rows.imag.T / step).tolist()
    model: Model = {}
    model_se: Model = {}
    for key, own in stepped.items():
        if own.ndim == 1:
            model[key], model_se[key] = values.pop(0), errors.pop(0)
            continue
        logs = [(values.pop(0), errors.pop(0)) for _ in own]
        model[key] = model_se[key] = None
        # The hazard at a biomarker of 0 is beyond a float's range if the biomarker lies far from 0.
        if all(abs(value) <= 600 for value, _ in logs):
            model[key] = [math.exp(value) for value, _ in logs]
            model_se[key] = [math.exp(value) * error for value, error in logs]
    return model, model_se


def _in_users_units(parameters: np.ndarray, search: Search) -> dict[str, np.ndarray]:
    """Undo the standardising of the biomarker. The hazards are left as logarithms."""
    centre, scale = float(search.state[0]["centre"]), float(search.state[0]["scale"])
    loading = scale * parameters[:TREATMENT_SLOPE].reshape(3, 4, -1)[:, 1:]
    covariance = np.einsum("acn,bcn->abn", loading, loading)
    line = {
        "log_hazard_ratio": parameters[THETA],
        "treatment_slope": scale * parameters[TREATMENT_SLOPE],
        "association": parameters[GAMMA] / scale,
        "error_variance": scale**2 * np.exp(2 * parameters[LOG_ERROR_SD]),
        "intercept_mean": centre + scale * parameters[INTERCEPT],
        "slope_mean": scale * parameters[SLOPE],
        "intercept_variance": covariance[0, 0],
        "slope_variance": covariance[1, 1],
        "covariance": covariance[0, 1],
        "hazard": parameters[LOG_HAZARD:] - parameters[GAMMA] * centre / scale,
        "hazard_at_mean": parameters[LOG_HAZARD:] + parameters[GAMMA] * parameters[INTERCEPT],
    }
    if not search.subgroup.response_time:
        return line
    return line | {
        "treatment_response": scale * parameters[TREATMENT_RESPONSE],
        "response_mean": scale * parameters[RESPONSE],
        "response_variance": covariance[2, 2],
        "response_intercept_covariance": covariance[0, 2],
        "response_slope_covariance": covariance[1, 2],
    }
