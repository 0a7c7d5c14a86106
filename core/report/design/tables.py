"""The tables of a design."""

from collections.abc import Sequence
from statistics import NormalDist

from core.design.design import Design
from core.design.doubts import allocation_words
from core.report.design.candidates import candidate_bounds_table
from core.report.numbers import count, fixed, percent, plain, probability, ratio
from core.report.sentences import given_level, population_label, statistic_label
from core.report.tables import Table
from core.study.methods import is_ratio
from core.study.model import Spending

_FAMILY_NAMES = {
    "power": "power",
    "obrien-fleming": "O'Brien–Fleming",
    "pocock": "Pocock",
    "hwang-shih-decani": "Hwang–Shih–DeCani",
    "custom": "custom",
}

_Rows = dict[str, tuple[str, str]]  # a quantity and its value, by its key in `Design.origin`


def spending_words(spending: Spending) -> str:
    values = spending.cumulative or (() if spending.power is None else (spending.power,))
    numbers = ", ".join(map(plain, values))
    return _FAMILY_NAMES[spending.family] + (f" ({numbers})" if numbers else "")


def assumptions_table(design: Design) -> Table:
    first, m = design.subgroups[0], design.events_per_information
    effect = f"RMST difference {fixed(design.effect, 3)} years"
    if is_ratio(design.method):
        effect = f"hazard ratio {ratio(-design.effect)}{given_level(design.method)} (log {fixed(-design.effect, 3)})"
    rows: _Rows = {
        "prevalence": ("Prevalence, λ", _by_subgroup(design, design.prevalence)),
        "allocation_ratio": (
            "Allocation, experimental to control",
            allocation_words(design.allocation_ratio),
        ),
        "effect": (f"Effect in {first}", effect),
        "alpha": ("One-sided α", plain(design.alpha)),
        **(_guided_rows(design) if design.traits.free_selection else _threshold_rows(design)),
        "events_per_information": (
            "Events per unit of information, m",
            # The guided design has one m, the first subgroup's, whatever the study gives the others.
            _by_subgroup(design, m) if design.traits.calibrates else plain(m[0], 4),
        ),
        "first_events": (f"Events in {first} at the first look", count(design.events[0])),
        "last_events": ("Events at the last look", count(design.events[-1])),
        "alpha_spending": ("α spending", spending_words(design.alpha_spending)),
    }
    if not design.traits.free_selection:
        rows["futility"] = ("Futility", design.futility_rule)
    if design.futility_rule != "none":
        rows["beta_spending"] = ("β spending", spending_words(design.beta_spending))
    # A design that an earlier release stored has no origin for the later keys.
    origin = {"allocation_ratio": "default", "nominal_alpha": "given"} | design.origin
    body = [(*row, origin[key]) for key, row in rows.items()]
    body.append(("Maximum information", fixed(design.max_information), "derived"))
    kind = ("Kind of design", design.traits.label.lower(), "")
    return Table("Assumptions", ("Quantity", "Value", "Source"), [kind, *body], text_columns=3)


def _threshold_rows(design: Design) -> _Rows:
    first, nominal = design.subgroups[0], design.nominal_alpha
    return {
        **({"nominal_alpha": ("Nominal α, which the boundaries spend", plain(nominal))} if nominal else {}),
        "power": (f"Power given that {first} is selected", percent(design.power)),
        "selection_probability": (f"Chance of selecting {first} alone, ψ", percent(design.selection[first])),
        "threshold": ("Selection threshold, ζ", fixed(design.threshold, 3)),
    }


def _guided_rows(design: Design) -> _Rows:
    shares = (f"{population_label(name)} {plain(each.share, 4)}" for name, each in design.candidates.items())
    rule = (f"{statistic_label(name)} Z > {fixed(z, 3)}" for name, z in design.keep_if.items())
    threshold = fixed(design.threshold, 3)
    if design.origin["threshold"] == "derived":
        threshold += f" (from ψ = {plain(NormalDist().cdf(design.threshold) ** len(design.subgroups), 4)})"
    return {
        "alpha_shares": ("Shares of α", ", ".join(shares)),
        "power": (f"Power, were {design.subgroups[0]} always selected", percent(design.power)),
        "threshold": ("Threshold that sizes the first look, ζ", threshold),
        "keep_if": ("A subgroup is kept if", " or ".join(rule)),
    }


def _by_subgroup(design: Design, values: Sequence[float]) -> str:
    return ", ".join(
        f"{name} {plain(value, 4)}" for name, value in zip(design.subgroups, values, strict=True)
    )


def boundaries_table(design: Design) -> Table:
    if design.candidates:
        return candidate_bounds_table(design)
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
    header = (
        "Look",
        "Counted in",
        "Events",
        "Exact",
        "Spending time",
        "Futility, a",
        "Efficacy, b",
        "α spent",
    )
    return Table("Events and boundaries", header, rows, text_columns=2)


def selection_table(design: Design) -> Table:
    rows = [(population_label(name), percent(share)) for name, share in design.selection.items()]
    return Table("Selection under the design alternative", ("Selected", "Probability"), rows)
