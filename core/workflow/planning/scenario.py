"""The scenario that an earlier study's fit gives the present one, and the sweeps over its uncertainty."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from core.problems import InputError, Notice
from core.simulation.scenario import planned_log_hazard_ratio
from core.study.methods import RESPONSE
from core.study.model import Study
from core.study.plan import spelled_out
from core.study.populations import FULL, checked_subgroups
from core.study.scenario import Scenario
from core.words import counted
from core.workflow.planning.parameters import ESTIMATED_KEYS, PastFit
from core.workflow.planning.past import LINE, Planning, patients_in_words

_EFFECTS = ("log_hazard_ratio", "treatment_slope", "treatment_response")
_VARIANCES = ("intercept_variance", "slope_variance", "response_variance")
_COVARIANCES = ("covariance", "response_intercept_covariance", "response_slope_covariance")
# The correlations keep this far from singular, so that rounding to a scenario's digits cannot pass it.
_MARGIN = 1e-4
# The baseline hazard is that at a biomarker of 0, so a swept association moves the typical patient's too.
_MOST_LOG_HAZARD_SHIFT = 3.0


def planned_scenario(
    planning: Planning, study: Study, keep_effects: bool = False, keep_visits: bool = False
) -> Scenario:
    """The present study's scenario with the fitted model, the limit and the visits in it."""
    present, subgroups = study.scenario or Scenario(), checked_subgroups(study.design)
    names = _lenders(planning, subgroups)
    scenario = with_models(present, planning, [planning.fits[name] for name in names])
    source = f"Fitted to {planning.origin}: " + "; ".join(
        f"{subgroup} from " * (subgroup != name) + _with_size(name, planning.fits[name])
        for subgroup, name in zip(subgroups, names, strict=True)
    )
    if keep_effects or not all("log_hazard_ratio" in planning.fits[name].parameters for name in names):
        source += ". The treatment effects are not from that study"
        scenario = replace(scenario, **{key: getattr(present, key) for key in (*_EFFECTS, "assay_shift")})
        if present.log_hazard_ratio is None and (effect := planned_log_hazard_ratio(study)) is not None:
            scenario = replace(scenario, log_hazard_ratio=(_rounded(effect), *(0.0 for _ in subgroups[1:])))
            source += f": {subgroups[0]} has the design's hazard ratio, as a direct effect"
    if planning.schedule and not keep_visits:
        scenario = replace(scenario, **planning.schedule._asdict())
    return replace(scenario, source=source + ".")


def direction_notices(scenario: Scenario, study: Study) -> tuple[Notice, ...]:
    """A plan that reads the early response the wrong way round would select on harm."""
    association = np.atleast_1d(scenario.association if scenario.association is not None else 0.0)
    found = "lower" if (association > 0).all() else "higher" if (association < 0).all() else None
    if RESPONSE not in spelled_out(study).keep_if or found in (None, study.analysis.better):
        return ()
    message = (
        f"In the earlier study a {found} biomarker goes with longer survival, but this study's plan takes "
        f'{study.analysis.better} values as a response. Set analysis.better to "{found}".'
    )
    return (Notice("response-direction", message, prominent=True, key="analysis.better"),)


def with_models(scenario: Scenario, planning: Planning, fits: Sequence[PastFit]) -> Scenario:
    """The scenario with these fits as its subgroups' models. What a fit has no term for is 0."""
    models = [_rounded_model(fit) for fit in fits]
    changes: dict[str, Any] = {
        key: _one_or_each([model.get(key, 0.0) for model in models]) for key in ESTIMATED_KEYS
    }
    hazards = [tuple(v for key, v in model.items() if key.startswith("hazard.")) for model in models]
    return replace(
        scenario,
        **changes,
        hazard=_one_or_each(hazards),
        knots=planning.knots,
        control_median=None,
        assay_shift=0.0,
        response_weeks=scenario.response_weeks if planning.trajectory == LINE else planning.trajectory,
        detection_limit=None if planning.detection_limit is None else _rounded(planning.detection_limit),
    )


def suggested_sweep(planning: Planning, study: Study, keep_effects: bool = False) -> dict[str, list[float]]:
    """For each key of the planned scenario, its lower limit, estimate and upper limit.

    "association.2" is the second subgroup's. Each key is meant to be swept alone; a limit that would
    then make the covariance matrix impossible, or the hazards absurd, is drawn in.
    """
    fits = [planning.fits[name] for name in _lenders(planning, checked_subgroups(study.design))]
    shared = all(fit is fits[0] for fit in fits)
    sweeps = {
        key if shared else f"{key}.{number}": _sweep_values(fit, key)
        for key in ESTIMATED_KEYS
        if all(key in fit.parameters for fit in fits) and not (keep_effects and key in _EFFECTS)
        for number, fit in enumerate(fits[:1] if shared else fits, 1)
    }
    return {key: values for key, values in sweeps.items() if len(values) > 1}


def _lenders(planning: Planning, subgroups: Sequence[str]) -> list[str]:
    """The fit that each present subgroup takes: that of its name, else of its place, else the pooled one."""
    earlier = {name.strip().casefold(): name for name in planning.fits if name != FULL}
    wanted = [name.strip().casefold() for name in subgroups]
    lenders = []
    for place, key in enumerate(wanted):
        if key not in earlier and len(earlier) == len(wanted) and list(earlier)[place] not in wanted:
            key = list(earlier)[place]
        own = earlier.get(key, FULL)
        lender = own if planning.fits[own].parameters else FULL
        if not planning.fits[lender].parameters:
            raise InputError(
                f"The earlier study gives no estimates for {subgroups[place]}. {planning.fits[own].advice}"
            )
        lenders.append(lender)
    return lenders


def _rounded_model(fit: PastFit) -> dict[str, float]:
    model = {key: parameter.estimate for key, parameter in fit.parameters.items()}
    if _room(model) < _MARGIN:
        model |= {key: model[key] * (1 - _MARGIN) for key in _COVARIANCES if key in model}
    return {key: _rounded(value) for key, value in model.items()}


def _room(model: Mapping[str, float]) -> float:
    """The least eigenvalue of the effects' correlations, which is below 0 if the covariances are impossible."""
    variances, correlation = [model.get(key, 0.0) for key in _VARIANCES], np.eye(3)
    for key, (a, b) in zip(_COVARIANCES, combinations(range(3), 2), strict=True):
        if model.get(key):
            if not variances[a] * variances[b]:
                return -1.0
            correlation[b, a] = model[key] / np.sqrt(variances[a] * variances[b])
    return float(np.linalg.eigvalsh(correlation)[0])


def _sweep_values(fit: PastFit, key: str) -> list[float]:
    model, limits = _rounded_model(fit), fit.parameters[key]
    ends = (_possible(model, key, limit) for limit in (limits.lower, limits.upper))
    # On the boundary one side has no room, and its limit is drawn in all the way.
    return sorted({model[key], *(end for end in ends if abs(end - model[key]) > 0.01 * limits.se)})


def _possible(model: dict[str, float], key: str, value: float) -> float:
    """The nearest value that leaves the model fit to simulate."""
    if key == "association" and model["intercept_mean"]:
        reach = _MOST_LOG_HAZARD_SHIFT / abs(model["intercept_mean"])
        return _rounded(min(max(value, model[key] - reach), model[key] + reach))
    possible, tried = model[key], value
    for _ in range(20):
        if _room(model | {key: tried}) > _MARGIN / 2:
            possible = tried
        else:
            value = tried
        if possible == value:
            break
        tried = (possible + value) / 2
    return _rounded(possible)


def _rounded(value: float) -> float:
    return float(f"{value:z.6g}")


def _one_or_each(values: Sequence[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else tuple(values)


def _with_size(name: str, fit: PastFit) -> str:
    return f"{patients_in_words(name)} (n = {len(fit.cohort):,}, {counted(fit.estimate.events, 'event')})"
