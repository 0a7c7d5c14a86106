"""Forest plots and the conditional power curve, on the scale and with the sign of their method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import ConditionalPower, Inference, Interval
from core.report.design.figures import effect_axis, on_effect_axis
from core.report.figure import Axis, Colour, ErrorBars, Figure, Line, Mark, Points, Rule, Symbol, Text
from core.report.interim.stages import shown_estimates
from core.report.numbers import count, percent, wald_interval, with_limits
from core.report.sentences import population_label
from core.study.methods import METHOD_NAMES, Method, benefit_sign
from core.study.populations import FULL
from core.workflow.results import Analysis

_WIDEST_LOG_RATIO = 5.0  # an interval beyond it runs off the plot, and its text gives the limits
_UNION_COLOUR = 6


@dataclass(frozen=True)
class ForestRow:
    name: str
    interval: Interval | None
    text: str
    colour: Colour
    symbol: Symbol
    strong: bool = False


def population_style(design: Design, name: str) -> tuple[Colour, Symbol]:
    if name in design.subgroups:
        j = design.subgroups.index(name)
        return j, ("circle", "square", "cross", "plus")[j]
    return "text" if name == FULL else _UNION_COLOUR, "diamond"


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
                    _row(label, found, *population_style(design, name), look is now and name == now.selected)
                )
    methods = " and ".join(dict.fromkeys(METHOD_NAMES[look.method] for look in analysis.looks))
    return forest(f"Naive estimates, 95% CI: {methods}", now.method, rows)


def methods_figure(
    design: Design, methods: Mapping[Method, Mapping[str, Estimate]], deciding: Method | None
) -> Figure:
    """Years of RMST share no axis with hazard ratios, so that method is left out."""
    ratios = {method: found for method, found in methods.items() if method != "rmst"}
    rows = [
        _row(
            f"{_short_label(design, name)}: {METHOD_NAMES[method]}",
            found[name],
            *population_style(design, name),
            method == deciding,
        )
        for name in ratios["cox"]
        for method, found in ratios.items()
    ]
    return forest("Hazard ratios by each method, with naive 95% intervals", "cox", rows)


def forest_height(figure: Figure) -> int:
    return 90 + 34 * len(figure.y.ticks or ())


def inference_figure(method: Method, inference: Inference) -> Figure:
    as_ratio = method != "rmst"
    rows = [ForestRow("Naive", inference.naive, with_limits(inference.naive, as_ratio), "muted", "square")]
    if adjusted := inference.adjusted:
        rows.insert(
            0, ForestRow("Adjusted", adjusted, with_limits(adjusted, as_ratio), "accent", "circle", True)
        )
    return forest("Final estimate and 95% interval", method, rows)


def forest(title: str, method: Method, rows: Sequence[ForestRow]) -> Figure:
    """A limit that is not estimable runs off the plot, on its side."""
    as_ratio = method != "rmst"
    shown = np.exp if as_ratio else np.asarray
    values = np.array(
        [(i.estimate, i.lower, i.upper) if (i := row.interval) else (None,) * 3 for row in rows], dtype=float
    )
    known = np.append(values[np.isfinite(values)], 0.0)
    if as_ratio:
        known = known.clip(-_WIDEST_LOG_RATIO, _WIDEST_LOG_RATIO)
    margin = 0.08 * (np.ptp(known) or 1.0)
    low, high = known.min() - margin, known.max() + margin
    marks: list[Mark] = [Rule(x=float(shown(0.0)), dash="solid", opacity=0.4)]
    for at, (row, (estimate, lower, upper)) in enumerate(zip(rows, values, strict=True)):
        if not np.isnan([lower, upper]).all():
            ends = np.nan_to_num(lower, nan=-np.inf), np.nan_to_num(upper, nan=np.inf)
            left, right = shown(np.clip(ends, low - margin, high + margin))
            width = 2.2 if row.strong else 1.5
            marks.append(ErrorBars([at], [left], [right], horizontal=True, colour=row.colour, width=width))
        if low <= estimate <= high:
            size = 11 if row.strong else 8
            marks.append(
                Points([float(shown(estimate))], [at], colour=row.colour, symbol=row.symbol, size=size)
            )
        middle = float(shown((low + high) / 2 if np.isnan(estimate) else np.clip(estimate, low, high)))
        marks.append(
            Text(middle, at, row.text, side="above" if row.interval else "centre", strong=row.strong)
        )
    label = (
        "Hazard ratio (below 1 favours experimental)"
        if benefit_sign(method) < 0
        else "RMST difference, years (above 0 favours experimental)"
    )
    return Figure(
        title,
        Axis(label, low=float(shown(low)), high=float(shown(high)), log=as_ratio),
        Axis(
            low=-0.75, high=len(rows) - 0.5, ticks={k: row.name for k, row in enumerate(rows)}, reverse=True
        ),
        marks,
        description="; ".join(f"{row.name}: {row.text}" for row in rows),
    )


def power_figure(design: Design, selected: str, power: ConditionalPower) -> Figure:
    where = "the full population" if selected == FULL else selected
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
        effect_axis(design.method, where),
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
        return ForestRow(name, None, f"No estimate: {found.status}", colour, symbol, strong)
    events = count(found.events)
    used = events if found.events_used in (None, found.events) else f"{count(found.events_used)} of {events}"
    text = f"{with_limits(interval, found.method != 'rmst')}, {used} events"
    return ForestRow(name, interval, text, colour, symbol, strong)
