"""The tables of a design and of an analysis, as text cells that any view can lay out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import Inference, LookResult
from core.report.numbers import (
    MISSING,
    apart,
    count,
    fixed,
    percent,
    probability,
    ratio,
    wald_interval,
    with_limits,
)
from core.report.sentences import population_label
from core.study.model import METHOD_NAMES, Method, Spending

_FAMILY_NAMES = {
    "power": "power",
    "obrien-fleming": "O'Brien–Fleming",
    "pocock": "Pocock",
    "hwang-shih-decani": "Hwang–Shih–DeCani",
    "custom": "custom",
}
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


@dataclass(frozen=True)
class Table:
    """The first `text_columns` columns hold words, and the rest numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1


def spending_words(spending: Spending) -> str:
    values = spending.cumulative or (() if spending.parameter is None else (spending.parameter,))
    if spending.family == "power" and not values:
        values = (2,)
    numbers = ", ".join(f"{value:g}".replace("-", "−") for value in values)
    return _FAMILY_NAMES[spending.family] + (f" ({numbers})" if numbers else "")


def assumptions_table(design: Design) -> Table:
    def by_subgroup(values: Sequence[float]) -> str:
        return ", ".join(f"{name} {value:.4g}" for name, value in zip(design.subgroups, values, strict=True))

    effect = f"hazard ratio {ratio(-design.effect)} (log {fixed(-design.effect, 3)})"
    if design.method == "rmst":
        effect = f"RMST difference {fixed(design.effect, 3)} years"
    first = design.subgroups[0]
    rows = {
        "prevalence": ("Prevalence, λ", by_subgroup(design.prevalence)),
        "effect": (f"Effect in {first}", effect),
        "alpha": ("One-sided α", f"{design.alpha:g}"),
        "power": (f"Power given that {first} is selected", percent(design.power)),
        "selection_probability": (f"Chance of selecting {first} alone, ψ", percent(design.selection[first])),
        "threshold": ("Selection threshold, ζ", fixed(design.threshold, 3)),
        "events_per_information": (
            "Events per unit of information, m",
            by_subgroup(design.events_per_information),
        ),
        "first_events": (f"Events in {first} at the first look", count(design.events[0])),
        "last_events": ("Events at the last look", count(design.events[-1])),
        "futility": ("Futility", design.futility_rule),
        "alpha_spending": ("α spending", spending_words(design.alpha_spending)),
        "beta_spending": ("β spending", spending_words(design.beta_spending)),
    }
    if design.futility_rule == "none":
        del rows["beta_spending"]
    body = [(*row, design.origin[key]) for key, row in rows.items()]
    body.append(("Maximum information", fixed(design.max_information), "derived"))
    return Table("Assumptions", ("Quantity", "Value", "Source"), body, text_columns=3)


def boundaries_table(design: Design) -> Table:
    rows = [
        (
            str(k + 1),
            "selected population" if k else design.subgroups[0],
            count(design.events[k]),
            fixed(design.events_exact[k]),
            fixed(design.spending_time[k], 3),
            fixed(design.futility[k], 3),
            fixed(design.efficacy[k], 3),
            probability(design.alpha_spent[k]),
        )
        for k in range(design.looks)
    ]
    header = ("Look", "Counted in", "Events", "Exact", "Time, t", "Futility, a", "Efficacy, b", "α spent")
    return Table("Events and boundaries", header, rows, text_columns=2)


def selection_table(design: Design) -> Table:
    rows = [(population_label(name), percent(share)) for name, share in design.selection.items()]
    return Table("Selection under the design alternative", ("Selected", "Probability"), rows)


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
