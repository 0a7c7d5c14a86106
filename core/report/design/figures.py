"""The figures of a design, for the Design tab and the design report."""

import math
from collections.abc import Sequence

import numpy as np

from core.design.design import Design
from core.design.threshold.characteristics import Characteristics, ErrorPlane
from core.report.axes import effect_axis, on_effect_axis
from core.report.design.candidates import candidate_bounds_figure
from core.report.figure import Axis, Band, Figure, HeatMap, Line, Mark, Points, Region, Rule, Text
from core.report.numbers import fixed, percent, probability
from core.report.sentences import population_label
from core.study.populations import NONE, population_name

_INF = math.inf


def boundary_figure(design: Design) -> Figure:
    if design.candidates:
        return candidate_bounds_figure(design)
    events = np.array(design.events, dtype=float)
    efficacy, futility = (np.array(bounds, dtype=float) for bounds in (design.efficacy, design.futility))
    edge, margin = np.full(len(events), _INF), 0.14 * (events[-1] - events[0])
    futility_label = "" if design.futility_rule == "none" else f"Futility, a ({design.futility_rule})"
    marks: list[Mark] = [
        Band(events, efficacy, edge, colour="good", opacity=0.1),
        Band(events, -edge, futility, colour="bad", opacity=0.1),
        Points(
            events[:1],
            [design.threshold],
            colour="muted",
            symbol="diamond",
            hollow=True,
            size=9,
            label="Threshold, ζ",
        ),
        Line(events, futility, colour="bad", dash="dash", symbol="triangle-down", label=futility_label),
        Line(events, efficacy, colour="good", symbol="triangle", label="Efficacy, b"),
    ]
    for at, high, low in zip(events, design.efficacy, design.futility, strict=True):
        if high is not None:
            marks.append(Text(at, high, fixed(high), side="above", colour="good", strong=True))
        if low is not None and low != high:
            marks.append(Text(at, low, fixed(low), side="below", colour="bad", strong=True))
    known = [z for z in (*design.efficacy, *design.futility, design.threshold) if z is not None]
    return Figure(
        "Stopping boundaries",
        Axis(
            f"Events: in {design.subgroups[0]} at first, then in those selected",
            low=events[0] - margin,
            high=events[-1] + margin,
            ticks={float(count): f"{count:,}" for count in design.events},
        ),
        Axis("Z (benefit is positive)", low=min(0.0, min(known) - 0.7), high=max(known) + 0.7),
        marks,
        description="At each look, a Z at or above b stops for efficacy and a Z at or below a stops for "
        "futility. Subgroups with Z above ζ at the first look stay in the trial.",
    )


def selection_figure(design: Design) -> Figure:
    """The plane of the first two subgroups' Z. With more subgroups, it is where the others are dropped."""
    first, second = design.subgroups[:2]
    zeta = design.threshold
    mean = design.effect * math.sqrt(design.information[first][0])
    reach = max(3.0, abs(mean - zeta) + 1, abs(zeta) + 1.5)
    marks: list[Mark] = []
    for mask, colour in ((0, "muted"), (1, 0), (2, 1), (3, 2)):
        right, up = (1 if mask & 1 else -1), (1 if mask & 2 else -1)
        name = population_name(design.subgroups, mask)
        words = "Stop" if name == NONE else population_label(name) + " only" * (mask < 3)
        corners = [zeta, right * _INF, right * _INF, zeta], [zeta, zeta, up * _INF, up * _INF]
        marks.append(Region(*corners, colour=colour, opacity=0.13))  # type: ignore[arg-type]
        text = f"{_short(words)}\n{percent(design.selection[name])}"
        marks.append(Text(zeta + right * reach / 2, zeta + up * reach * 0.64, text, strong=True))
    marks += [
        Rule(x=zeta, label=f"ζ = {fixed(zeta)}"),
        Rule(y=zeta),
        Points([mean], [0.0], colour="text", label="Expected Z under the design effect"),
    ]
    return Figure(
        "Selection at the first look" + (", with the others dropped" if len(design.subgroups) > 2 else ""),
        Axis(f"Z₁, in {first}", low=zeta - reach, high=zeta + reach),
        Axis(f"Z₂, in {second}", low=zeta - reach, high=zeta + reach),
        marks,
        description="Which subgroups go on for each pair of Z values, and how likely that is when only the "
        "first subgroup benefits.",
    )


def power_figure(design: Design, curve: Sequence[Characteristics]) -> Figure:
    first = design.subgroups[0]
    effect = on_effect_axis(design.method, [point.benefit[0] for point in curve])
    planned = on_effect_axis(design.method, design.effect)
    return Figure(
        "Power against the true effect" + (" (assumed m)" if design.power_assumed else ""),
        effect_axis(design.method, first),
        Axis("Probability", low=0, high=1, percent=True),
        [
            Rule(x=planned[0], dash="dot"),
            Line(effect, [point.power for point in curve], label=f"Power once {first} is selected"),
            # Without any benefit there is no success to speak of, so this curve starts one step in.
            Line(effect[1:], [point.overall_power for point in curve[1:]], colour=1, label="Overall success"),
            Line(
                effect, [point.selection[first] for point in curve], colour=2, label=f"{first} alone selected"
            ),
            Points(planned, [design.power], colour=0, symbol="circle"),
            Points(planned, [design.overall_power], colour=1, symbol="circle"),
        ],
        description="The other subgroups have no effect. The dotted line is the design effect.",
    )


def outcome_figure(found: Characteristics) -> Figure:
    """The likeliest selections, each with the part of it that ends in a rejection."""
    shown = sorted(found.selection, key=lambda name: -found.selection[name])[:8]
    names = [name for name in found.selection if name in shown]
    marks: list[Mark] = []
    for at, name in enumerate(names):
        selected, rejected = found.selection[name], found.rejection.get(name, 0.0)
        across = [at - 0.3, at - 0.3, at + 0.3, at + 0.3]
        marks += [
            Region([0, selected, selected, 0], across, opacity=0.28, label="Selected"),
            Region([0, rejected, rejected, 0], across, opacity=1, label="Selected, and efficacy shown"),
            Text(selected, at, percent(selected), side="right"),
        ]
    labels = {float(at): population_label(name) for at, name in enumerate(names)}
    return Figure(
        "Selection and rejection" + (", the likeliest eight" if len(names) < len(found.selection) else ""),
        Axis("Probability", low=0, high=1.2 * max(found.selection.values()), percent=True),
        Axis(low=-0.6, high=len(names) - 0.4, ticks=labels, reverse=True),
        marks,
    )


def error_figure(design: Design, plane: ErrorPlane) -> Figure:
    grid = on_effect_axis(design.method, plane.benefit)
    x, y = on_effect_axis(design.method, plane.highest_at).tolist()
    none = on_effect_axis(design.method, 0.0)[0]
    limits = (0.0, max(design.alpha, plane.highest))
    return Figure(
        "Family-wise error over the true effects",
        effect_axis(design.method, plane.subgroups[0]),
        effect_axis(design.method, plane.subgroups[1]),
        [
            HeatMap(grid, grid, plane.fwer.T, limits=limits, label="Error"),
            Rule(x=none, dash="dot"),
            Rule(y=none, dash="dot"),
            Points([x], [y], colour="text", symbol="circle", hollow=True, size=11, label="Maximum"),
            Text(x, y, f"Maximum {probability(plane.highest)}", side="right", strong=True),
        ],
        description="The chance of rejecting in a population that does not benefit. Benefit lies to the "
        "right and upwards of the dotted lines, and harm on their other sides.",
    )


def _short(text: str) -> str:
    return text if len(text) <= 24 else f"{text[:13]}…{text[-10:]}"
