"""From an earlier study to a scenario; see "Planning from past data" in docs/joint-model.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist
from typing import Any

from core.data.account import LookData
from core.data.cohort import Cohort
from core.data.load import load_look
from core.estimation.estimate import Estimate
from core.estimation.fit import fit_subgroup
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.model import AnalysisPlan, Study
from core.study.populations import FULL, checked_subgroups
from core.study.scenario import Scenario
from core.study.sweepable import MODEL_KEYS

# Rounding to the digits of a scenario must not push a correlation beyond ±1.
_MOST_CORRELATION = 0.9999
# The baseline hazard is that at a biomarker of 0, so a swept association moves the typical patient's too.
_MOST_LOG_HAZARD_SHIFT = 3.0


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
    # By scenario key, with "hazard.1" for the first interval. A single arm has no treatment terms, and
    # a fit that failed has nothing but advice.
    parameters: dict[str, Parameter]
    advice: str = ""


@dataclass(frozen=True, eq=False)
class Planning:
    origin: str
    knots: tuple[float, ...]
    fits: dict[str, PastFit]  # the earlier study's subgroups, if it has any, and then "full"
    notices: tuple[Notice, ...]

    @property
    def usable(self) -> bool:
        return any(fit.parameters for fit in self.fits.values())


def plan_from_data(
    study: Study, progress: Progress = no_progress, stored: LookData | None = None
) -> Planning:
    """Fit the joint model to each subgroup of an earlier study, and to all of its patients together.

    `stored` data take the place of the study's files.
    """
    if study.samples is None or study.samples.file is None:
        raise InputError(
            "Planning needs the earlier study's biomarker samples. Add their file ([samples] in that study).",
            "samples.file",
        )
    data = stored or load_look(study, groups_optional=True, progress=part_of(progress, 0, 0.5))
    names = data.cohort.subgroups if len(data.cohort.subgroups) > 1 else ()
    cohorts = {name: data.cohort.of_subgroup(j) for j, name in enumerate(names)} | {FULL: data.cohort}
    fits: dict[str, PastFit] = {}
    for name, cohort in cohorts.items():
        progress(0.5 + 0.5 * len(fits) / len(cohorts), f"Fitting {_in_words(name)}")
        fits[name] = _fit(cohort, study.analysis)
    progress(1.0, "Fitted")
    origin = study.title.strip() or Path(study.samples.file).name
    if study.samples.transform != "none":
        origin += f" ({study.samples.transform} of the biomarker)"
    return Planning(origin, study.analysis.knots, fits, (*_notices(fits), *data.notices))


def planned_scenario(planning: Planning, study: Study) -> Scenario:
    """The present study's scenario with the fitted model in it. Recruitment, dropout and visits stay."""
    present, subgroups = study.scenario or Scenario(), checked_subgroups(study.design)
    names = _lenders(planning, subgroups)
    models = [_rounded_model(planning.fits[name]) for name in names]
    changes: dict[str, Any] = {}
    for key in MODEL_KEYS:
        if all(key in model for model in models):
            changes[key] = _one_or_each([model[key] for model in models])
    hazards = [tuple(v for key, v in model.items() if key.startswith("hazard.")) for model in models]
    source = f"Fitted to {planning.origin}: " + "; ".join(
        f"{subgroup} from {_with_size(name, planning.fits[name])}"
        for subgroup, name in zip(subgroups, names, strict=True)
    )
    if "log_hazard_ratio" not in changes:
        source += ". The treatment effects are not from that study"
    return replace(
        present,
        **changes,
        hazard=_one_or_each(hazards),
        knots=planning.knots,
        control_median=None,
        source=source + ".",
    )


def suggested_sweep(planning: Planning, study: Study) -> dict[str, list[float]]:
    """For each key of the planned scenario, its lower limit, estimate and upper limit.

    "association.2" is the second subgroup's. Each key is meant to be swept alone; a limit that would
    then make the covariance matrix impossible, or the hazards absurd, is drawn in.
    """
    fits = [planning.fits[name] for name in _lenders(planning, checked_subgroups(study.design))]
    shared = all(fit is fits[0] for fit in fits)
    return {
        key if shared else f"{key}.{number}": _sweep_values(fit, key)
        for key in MODEL_KEYS
        if all(key in fit.parameters for fit in fits)
        for number, fit in enumerate(fits[:1] if shared else fits, 1)
    }


def _fit(cohort: Cohort, plan: AnalysisPlan) -> PastFit:
    estimate = fit_subgroup(cohort, "rmst", plan)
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
        key: _with_limits(model[key], se[key], positive=key.endswith("_variance"))
        for key in MODEL_KEYS
        if model[key] is not None
    }
    for number, (hazard, error) in enumerate(zip(model["hazard"], se["hazard"], strict=True), 1):
        parameters[f"hazard.{number}"] = _with_limits(hazard, error, positive=True)
    return PastFit(cohort, estimate, parameters)


def _with_limits(estimate: float, se: float, positive: bool) -> Parameter:
    reach = NormalDist().inv_cdf(0.975) * se
    if not positive:
        return Parameter(estimate, se, estimate - reach, estimate + reach)
    factor = math.exp(min(reach / estimate, 100))
    return Parameter(estimate, se, estimate / factor, estimate * factor)


def _notices(fits: dict[str, PastFit]) -> list[Notice]:
    notices = []
    for name, fit in fits.items():
        if not fit.parameters:
            message = f"There are no estimates for {_in_words(name)}. {fit.advice}"
            if fits[FULL].parameters:
                message += " A scenario takes those of all patients in their place."
            notices.append(Notice("no-estimate", message, prominent=True))
    if any(fit.parameters and "log_hazard_ratio" not in fit.parameters for fit in fits.values()):
        message = (
            "With a single arm there are no treatment effects to estimate. Its patients stand for the control "
            "arm, and the scenario keeps its own effects: check that they suit this biomarker's scale."
        )
        notices.append(Notice("single-arm", message))
    if any(fit.parameters for fit in fits.values()):
        message = (
            "Sweeping the association or the biomarker's means also changes how long patients live. To hold "
            "that fixed, give the scenario the control arm's median survival."
        )
        notices.append(Notice("sweep-moves-survival", message))
    return notices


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
    model = {key: _rounded(parameter.estimate) for key, parameter in fit.parameters.items()}
    return model | {"covariance": _possible(model, "covariance", model["covariance"])}


def _sweep_values(fit: PastFit, key: str) -> list[float]:
    model, limits = _rounded_model(fit), fit.parameters[key]
    return sorted({_possible(model, key, limits.lower), model[key], _possible(model, key, limits.upper)})


def _possible(model: dict[str, float], key: str, value: float) -> float:
    """The nearest value that leaves the model fit to simulate."""
    product = _MOST_CORRELATION**2 * model["intercept_variance"] * model["slope_variance"]
    if key == "covariance":
        value = math.copysign(min(abs(value), math.sqrt(product)), value)
    elif key in ("intercept_variance", "slope_variance"):
        value = max(value, model[key] * model["covariance"] ** 2 / product)
    elif key == "association" and model["intercept_mean"]:
        reach = _MOST_LOG_HAZARD_SHIFT / abs(model["intercept_mean"])
        value = min(max(value, model[key] - reach), model[key] + reach)
    return _rounded(value)


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def _one_or_each(values: Sequence[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else tuple(values)


def _in_words(name: str) -> str:
    return "all patients" if name == FULL else name


def _with_size(name: str, fit: PastFit) -> str:
    return f"{_in_words(name)} (n = {len(fit.cohort):,}, {fit.estimate.events:,} events)"
