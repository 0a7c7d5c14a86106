"""The tables of a design."""

from collections.abc import Sequence

from core.design.design import Design
from core.report.numbers import (
    count,
    fixed,
    percent,
    probability,
    ratio,
)
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.model import Spending

_FAMILY_NAMES = {
    "power": "power",
    "obrien-fleming": "O'Brien–Fleming",
    "pocock": "Pocock",
    "hwang-shih-decani": "Hwang–Shih–DeCani",
    "custom": "custom",
}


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
