"""The tables of estimates and of an analysis."""

from collections.abc import Mapping, Sequence

from core.estimation.estimate import Estimate
from core.monitoring.look import Inference, LookResult
from core.report.numbers import (
    MISSING,
    apart,
    count,
    fixed,
    probability,
    wald_interval,
    with_limits,
)
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.methods import METHOD_NAMES, Method

MODEL_LABELS = {
    "log_hazard_ratio": "Direct log hazard ratio, θ",
    "treatment_slope": "Treatment's change of slope, b₂",
    "association": "Association, γ",
    "error_variance": "Error variance, σ²",
    "intercept_mean": "Mean intercept",
    "slope_mean": "Mean slope",
    "intercept_variance": "Intercept variance",
    "slope_variance": "Slope variance",
    "covariance": "Covariance",
    "hazard": "Baseline hazard",
    "log_likelihood": "Log-likelihood",
}


def looks_table(looks: Sequence[LookResult]) -> Table:
    rows = []
    for look in looks:
        digits = max(apart(look.z, look.futility, look.efficacy), 3)
        rows.append(
            (
                str(look.number),
                METHOD_NAMES[look.method],
                population_label(look.selected),
                look.decision,
                f"{look.events:,} of {look.planned_events:,}",
                *(fixed(value, digits) for value in (look.z, look.futility, look.efficacy)),
                probability(look.alpha_spent),
            )
        )
    header = (
        "Look",
        "Method",
        "Selected",
        "Decision",
        "Events",
        "Z",
        "Futility, a",
        "Efficacy, b",
        "α spent",
    )
    return Table("Looks", header, rows, text_columns=4)


def estimates_table(title: str, method: Method, estimates: Mapping[str, Estimate]) -> Table:
    scale = ("RMST difference, years (95% CI)",) if method == "rmst" else ("Hazard ratio (95% CI)", "Log HR")
    rows = [
        (
            population_label(name),
            *map(count, (found.patients, found.events, found.events_used)),
            _effect(found),
            *(() if method == "rmst" else (fixed(found.estimate, 3),)),
            fixed(found.se, 3),
            fixed(found.z),
            fixed(found.information),
        )
        for name, found in estimates.items()
    ]
    return Table(title, ("Population", "Patients", "Events", "Used", *scale, "SE", "Z", "Information"), rows)


def methods_table(methods: Mapping[Method, Mapping[str, Estimate]], deciding: Method | None) -> Table:
    names = dict.fromkeys(name for estimates in methods.values() for name in estimates)
    rows = [
        (
            population_label(name),
            METHOD_NAMES[method] + (" (decides)" if method == deciding else ""),
            f"{count(found.events_used)} of {count(found.events)}",
            _effect(found) + (" years" if method == "rmst" and found.ok else ""),
            fixed(found.z),
        )
        for name in names
        for method, estimates in methods.items()
        if (found := estimates.get(name))
    ]
    scale = "Hazard ratio or RMST difference" if "rmst" in methods else "Hazard ratio"
    header = ("Population", "Method", "Events used", f"{scale} (95% CI)", "Z")
    return Table("The methods side by side", header, rows, text_columns=2)


def inference_table(method: Method, inference: Inference) -> Table:
    ratios = () if method == "rmst" else (True,)
    rows = [
        (label, *(with_limits(interval, as_ratio) for as_ratio in (*ratios, False)))
        for label, interval in (("Adjusted", inference.adjusted), ("Naive", inference.naive))
    ]
    scale = ("Hazard ratio (95% CI)", "Log hazard ratio") if ratios else ("RMST difference, years (95% CI)",)
    return Table("Final estimate", ("Estimate", *scale), rows)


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
        with_limits(wald_interval(found.estimate, found.se), found.method != "rmst")
        if found.ok
        else found.status
    )


def _with_error(value: float | list[float] | None, se: float | list[float] | None) -> str:
    if isinstance(value, list):
        errors = se if isinstance(se, list) else [None] * len(value)
        return "; ".join(_with_error(*pair) for pair in zip(value, errors, strict=True))
    if value is None:
        return MISSING
    text = f"{value:.4g}" if abs(value) < 100 else f"{value:.2f}"
    return text.replace("-", "−") + (f" ({se:.2g})" if isinstance(se, float) else "")
