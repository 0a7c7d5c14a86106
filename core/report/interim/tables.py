"""The tables of estimates and of an analysis."""

from collections.abc import Mapping, Sequence

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import Inference, Interval, LookResult
from core.monitoring.schedule import information_share
from core.report.blocks import Grid
from core.report.numbers import (
    MISSING,
    apart,
    count,
    fixed,
    percent,
    plain,
    probability,
    wald_interval,
    with_limits,
)
from core.report.sentences import GIVEN_LEVEL, effect_label, population_label
from core.report.tables import Table
from core.study.methods import METHOD_NAMES, TRAITS, Method, is_ratio

MODEL_LABELS = {
    "log_hazard_ratio": "Direct log hazard ratio, θ",
    "treatment_slope": "Treatment's change of slope",
    "treatment_response": "Treatment's change of early response",
    "association": "Association, γ",
    "error_variance": "Error variance, σ²",
    "intercept_mean": "Mean intercept",
    "slope_mean": "Mean slope",
    "intercept_variance": "Intercept variance",
    "slope_variance": "Slope variance",
    "covariance": "Covariance of intercept and slope",
    "response_mean": "Mean early response",
    "response_variance": "Early response variance",
    "response_intercept_covariance": "Covariance of response and intercept",
    "response_slope_covariance": "Covariance of response and slope",
    "response_weeks": "Weeks to full response",
    "knots": "Knots, years",
    "hazard": "Baseline hazard",
    "log_likelihood": "Log-likelihood",
}


def looks_table(design: Design, looks: Sequence[LookResult]) -> Table:
    """Events and information are those of the population that times the look, against the plan's."""
    guided, first, rows, starred = design.traits.free_selection, design.subgroups[0], [], False
    for look in looks:
        star = "*" * (look.number == 1 and look.selected != first)
        starred = starred or bool(star)
        digits = max(apart(look.z, look.futility, look.efficacy), 3)
        bounds = (look.efficacy,) if guided else (look.futility, look.efficacy)
        rows.append(
            (
                str(look.number),
                METHOD_NAMES[look.method],
                population_label(look.selected),
                look.decision,
                f"{count(look.events)} of {count(look.planned_events)}{star}",
                f"{percent(information_share(design, look), 0)} of plan{star}",
                *(fixed(value, digits) for value in (look.z, *bounds)),
                probability(look.alpha_spent),
            )
        )
    names = ("Efficacy, b",) if guided else ("Futility, a", "Efficacy, b")
    header = ("Look", "Method", "Selected", "Decision", "Events", "Information", "Z", *names, "α spent")
    return Table(
        "Looks" + f" (* in {first}, whose events call the first look)" * starred, header, rows, text_columns=4
    )


def estimates_table(title: str, method: Method, estimates: Mapping[str, Estimate]) -> Table:
    as_ratio = is_ratio(method)
    rows = [
        (
            population_label(name),
            *map(count, (found.patients, found.events, found.events_used)),
            _effect(found),
            *([fixed(found.estimate, 3)] if as_ratio else []),
            fixed(found.se, 3),
            fixed(found.z),
            fixed(found.information),
        )
        for name, found in estimates.items()
    ]
    scale = (f"{effect_label(method)} (95% CI)", *(["Log HR"] if as_ratio else []))
    return Table(title, ("Population", "Patients", "Events", "Used", *scale, "SE", "Z", "Information"), rows)


def estimates_grid(title: str, look: LookResult) -> Grid:
    table = estimates_table(f"{title}: {METHOD_NAMES[look.method]}", look.method, look.populations)
    return Grid(table, tuple(k for k, name in enumerate(look.populations) if name == look.selected))


def methods_table(methods: Mapping[Method, Mapping[str, Estimate]], deciding: Method | None) -> Table:
    names = dict.fromkeys(name for estimates in methods.values() for name in estimates)
    rows = [
        (
            population_label(name),
            METHOD_NAMES[method]
            + "*" * TRAITS[method].at_given_level
            + (" (decides)" if method == deciding else ""),
            f"{count(found.events_used)} of {count(found.events)}",
            _effect(found) + (" years" if found.ok and not is_ratio(method) else ""),
            fixed(found.z),
        )
        for name in names
        for method, estimates in methods.items()
        if (found := estimates.get(name))
    ]
    scale = "Hazard ratio" if all(map(is_ratio, methods)) else "Hazard ratio or RMST difference"
    header = ("Population", "Method", "Events used", f"{scale} (95% CI)", "Z")
    starred = f" (* {GIVEN_LEVEL})" if any(TRAITS[method].at_given_level for method in methods) else ""
    return Table(f"The methods side by side{starred}", header, rows, text_columns=2)


def final_intervals(look: LookResult, inference: Inference) -> dict[str, Interval]:
    """By name. The one to report comes first."""
    repeated = look.repeated_interval
    found = {
        "Adjusted": inference.adjusted,
        "Repeated interval": repeated if repeated and repeated.lower is not None else None,
        "Naive 95% interval" if repeated else "Naive": inference.naive,
    }
    return {name: interval for name, interval in found.items() if interval}


def inference_table(look: LookResult, inference: Inference) -> Table:
    level = "interval" if look.repeated_interval else "95% CI"
    scales = {f"{effect_label(look.method)} ({level})": is_ratio(look.method)}
    if is_ratio(look.method):
        scales["Log hazard ratio"] = False
    rows = [
        (name, *(with_limits(interval, as_ratio) for as_ratio in scales.values()))
        for name, interval in final_intervals(look, inference).items()
    ]
    return Table(
        "Final estimate" + ", not adjusted for the selection" * bool(look.repeated_interval),
        ("Estimate", *scales),
        rows,
    )


def model_table(estimates: Mapping[str, Estimate]) -> Table:
    """The other parameters of each subgroup's fit, with their standard errors where the method has them."""
    models = {
        name: found.model or {"association": found.association, "error_variance": found.error_variance}
        for name, found in estimates.items()
    }
    models = {name: model for name, model in models.items() if any(v is not None for v in model.values())}
    rows = [
        (
            label,
            *(
                _with_error(models[name].get(key), (estimates[name].model_se or {}).get(key))
                for name in models
            ),
        )
        for key, label in MODEL_LABELS.items()
        if any(model.get(key) is not None for model in models.values())
    ]
    errors = " (standard errors)" if any(found.model_se for found in estimates.values()) else ""
    return Table(f"Model parameters{errors}", ("Parameter", *models), rows)


def _effect(found: Estimate) -> str:
    return (
        with_limits(wald_interval(found.estimate, found.se), is_ratio(found.method))
        if found.ok
        else found.status
    )


def _with_error(value: float | list[float] | None, se: float | list[float] | None) -> str:
    if isinstance(value, list):
        errors = se if isinstance(se, list) else [None] * len(value)
        return "; ".join(_with_error(*pair) for pair in zip(value, errors, strict=True)) or "none"
    if value is None:
        return MISSING
    text = plain(value, 4) if abs(value) < 100 else fixed(value)
    return text + (f" ({plain(se, 2)})" if isinstance(se, float) else "")
