"""The forest plots of a fit and of a look, and the conditional power curve."""

from collections.abc import Mapping, Sequence

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.report.axes import effect_axis, on_effect_axis
from core.report.figure import Axis, Colour, Figure, Line, Mark, Points, Rule, Symbol
from core.report.interim.forest import ForestRow, forest
from core.report.interim.stages import shown_estimates
from core.report.interim.tables import final_intervals
from core.report.numbers import count, fixed, percent, wald_interval, with_limits
from core.report.sentences import population_label
from core.study.methods import METHOD_NAMES, PLAIN_COX, Method, is_ratio
from core.study.populations import FULL, population_words
from core.words import counted, listed
from core.workflow.results import Analysis, Fit


def population_style(subgroups: Sequence[str], name: str) -> tuple[Colour, Symbol]:
    if name in subgroups:
        j = subgroups.index(name)
        return j, ("circle", "square", "cross", "plus")[j % 4]
    return "text" if name == FULL else "muted", "diamond"


def fit_subgroups(fit: Fit) -> list[str]:
    """They come first among the 2ⁿ − 1 populations."""
    return list(fit.populations)[: len(fit.populations).bit_length()]


def fit_figure(fit: Fit) -> Figure:
    subgroups = fit_subgroups(fit)
    rows = [
        _row(population_label(name), fit.populations[name], *population_style(subgroups, name), name == FULL)
        for name in (*subgroups, FULL)
    ]
    return forest(f"Estimates, 95% CI: {METHOD_NAMES[fit.method]}", rows)


def estimates_figure(analysis: Analysis) -> Figure:
    """The latest look's populations, then the selected one at earlier looks and those that were dropped."""
    design, now = analysis.design, analysis.looks[-1]
    rows = []
    for look in reversed(analysis.looks):
        for name, found in shown_estimates(analysis, look.populations).items():
            dropped = look.number == 1 and name in design.subgroups and name not in now.populations
            if look is now or name == now.selected or dropped:
                label = ("" if now.number == 1 else f"Look {look.number}: ") + _short_label(design, name)
                rows.append(
                    _row(
                        label,
                        found,
                        *population_style(design.subgroups, name),
                        look is now and name == now.selected,
                    )
                )
        if look is now and (repeated := now.repeated_interval) and repeated.lower is not None:
            name, style = _short_label(design, now.selected), population_style(design.subgroups, now.selected)
            rows.append(
                ForestRow(
                    f"{name}: repeated interval", now.method, repeated, with_limits(repeated, True), *style
                )
            )
    methods = listed(dict.fromkeys(METHOD_NAMES[look.method] for look in analysis.looks))
    kind = "Not adjusted for selection" if design.traits.free_selection else "Naive estimates"
    return forest(f"{kind}, 95% CI: {methods}", rows)


def methods_figure(
    design: Design, methods: Mapping[Method, Mapping[str, Estimate]], deciding: Method | None
) -> Figure:
    """Years share no axis with hazard ratios, so a method that estimates them is left out."""
    rows = [
        _row(
            f"{_short_label(design, name)}: {METHOD_NAMES[method]}",
            found[name],
            *population_style(design.subgroups, name),
            method == deciding,
        )
        for name in methods[PLAIN_COX]
        for method, found in methods.items()
        if is_ratio(method)
    ]
    return forest("Hazard ratios by each method, with naive 95% intervals", rows)


def inference_figure(look: LookResult, inference: Inference) -> Figure:
    rows = []
    for name, interval in final_intervals(look, inference).items():
        style: tuple[Colour, Symbol] = (
            ("muted", "square") if interval is inference.naive else ("accent", "circle")
        )
        text = with_limits(interval, is_ratio(look.method))
        rows.append(ForestRow(name, look.method, interval, text, *style, interval is not inference.naive))
    unadjusted = ", not adjusted for the selection," * bool(look.repeated_interval)
    return forest(f"Final estimate{unadjusted} and its intervals", rows)


def power_figure(design: Design, selected: str, power: ConditionalPower) -> Figure:
    marks: list[Mark] = [
        Rule(x=on_effect_axis(design.method, 0.0)[0], text="No effect", dash="dot"),
        Line(on_effect_axis(design.method, power.benefit), power.power, colour="accent"),
    ]
    points: list[tuple[str, float, float, Colour, Symbol]] = [
        ("Design alternative", power.planned_benefit, power.planned, "text", "circle"),
        ("Current estimate", power.observed_benefit, power.observed, 1, "square"),
    ]
    for name, benefit, chance, colour, symbol in points:
        at, label = on_effect_axis(design.method, benefit), f"{name}: {percent(chance)}"
        marks.append(Points(at, [chance], colour=colour, symbol=symbol, size=10, label=label))
    return Figure(
        "Conditional power against the true effect",
        effect_axis(design.method, population_words(selected)),
        Axis("Chance of showing efficacy", low=0, high=1, percent=True),
        marks,
        description="The chance of crossing a later efficacy bound, given the data so far. Benefit grows to "
        "the right.",
    )


def _short_label(design: Design, name: str) -> str:
    """A union's own name would be cut short, and then look like that of its first subgroup."""
    return population_label(name) if name in (*design.subgroups, FULL) else "Selected union"


def _row(name: str, found: Estimate, colour: Colour, symbol: Symbol, strong: bool) -> ForestRow:
    interval = wald_interval(found.estimate, found.se)
    if interval is None:
        test = "" if found.z is None else f"; Z = {fixed(found.z)}"
        return ForestRow(
            name, found.method, None, f"No estimate: {found.status}{test}", colour, symbol, strong
        )
    used = "" if found.events_used in (None, found.events) else f"{count(found.events_used)} of "
    text = f"{with_limits(interval, is_ratio(found.method))}, {used}{counted(found.events, 'event')}"
    return ForestRow(name, found.method, interval, text, colour, symbol, strong)
