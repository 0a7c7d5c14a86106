"""The Z-path of each population against the boundaries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.design.design import Design
from core.monitoring.look import LookResult
from core.report.figure import Axis, AxisRow, Band, Figure, Line, Mark, Points, Text
from core.report.interim.figures import population_style
from core.report.interim.stages import shown_estimates
from core.report.numbers import MISSING, apart, count, fixed
from core.report.sentences import population_label
from core.workflow.results import Analysis

_START = 0.35  # where the paths leave Z = 0, a little before the first look
_MOST_NAMED = 5  # looks whose ticks have room for the word


@dataclass(frozen=True)
class Bounds:
    number: int
    events: int
    efficacy: float | None
    futility: float | None
    planned: bool


def bounds_of(analysis: Analysis) -> list[Bounds]:
    """As observed at the looks taken, and as planned at those that can still come.

    After an irregular look the planned bounds no longer apply, so the looks to come have none.
    """
    design, looks = analysis.design, analysis.looks
    bounds = [
        Bounds(look.number, _tested_events(look), look.efficacy, look.futility, False) for look in looks
    ]
    if looks and not looks[-1].may_go_on:
        return bounds
    irregular = bool(looks) and looks[-1].irregular
    own = design.candidates.get(looks[0].selected) if looks else None
    efficacy = own.efficacy if own else design.efficacy
    for k in range(len(looks), design.looks):
        pair = (None, None) if irregular else (efficacy[k], design.futility[k])
        bounds.append(Bounds(k + 1, design.events[k], *pair, True))
    return bounds


def _tested_events(look: LookResult) -> int:
    """Those of the selected population. A first look's own count is the first subgroup's, whatever it selects."""
    return look.populations[look.selected].events if look.kept else look.events


def path_figure(analysis: Analysis) -> Figure:
    design, bounds = analysis.design, bounds_of(analysis)
    at = [bound.number for bound in bounds]
    guided = design.traits.free_selection
    if guided:  # It has no futility bound: a last look's is only the efficacy bound again.
        bounds = [replace(bound, futility=None) for bound in bounds]
    marks = [*_bound_marks(bounds), *_threshold_marks(design), *_path_marks(analysis)]

    def row(label: str, texts: Sequence[str], colour: str) -> AxisRow:
        shown = [
            f"({text})" if bound.planned and text != MISSING else text
            for bound, text in zip(bounds, texts, strict=True)
        ]
        return AxisRow(label, at, shown, colour)

    digits = [apart(look.z, look.efficacy, look.futility) for look in analysis.looks] + [2] * len(bounds)
    z = [fixed(look.z, digits[k]) for k, look in enumerate(analysis.looks)]
    heights = [z for mark in marks if isinstance(mark, Line | Points) for z in mark.y if math.isfinite(z)]
    futility = [fixed(bound.futility, digits[k]) for k, bound in enumerate(bounds)]
    many = len(bounds) > _MOST_NAMED
    ticks = {float(k): str(k) if many else f"Look {k}" for k in at}
    planned = any(bound.planned for bound in bounds)
    return Figure(
        "Z against the boundaries" + (" (planned ones in brackets)" if planned else ""),
        Axis("Look" * many, low=_START, high=len(bounds) + 0.4, ticks=ticks),
        Axis("Z (benefit is positive)", high=max(heights, default=0) + 0.6),
        marks,
        rows=[
            row("Events", [count(bound.events) for bound in bounds], "muted"),
            row("Efficacy, b", [fixed(b.efficacy, digits[k]) for k, b in enumerate(bounds)], "good"),
            AxisRow("Z", at[: len(z)], z),
            *([] if guided else [row("Futility, a", futility, "bad")]),
        ],
        description=("" if guided else "Subgroups above ζ at the first look are selected. ")
        + "Only the selected population, the thick line, is tested against the boundaries. Hollow bounds are the "
        "planned ones, and are recomputed from the information that their look observes.",
    )


def _threshold_marks(design: Design) -> list[Mark]:
    """The guided design's other thresholds belong to statistics that are not on this plot."""
    at = design.keep_if.get(design.method) if design.traits.free_selection else design.threshold
    if at is None:
        return []
    label = f"Keeps a subgroup: {fixed(at)}" if design.traits.free_selection else f"ζ = {fixed(at)}"
    return [Line([_START, 1.3], [at, at], colour="muted", dash="dot", width=1.6, label=label)]


def _bound_marks(bounds: Sequence[Bounds]) -> list[Mark]:
    at = np.array([bound.number for bound in bounds], dtype=float)
    planned = np.array([bound.planned for bound in bounds])
    marks: list[Mark] = []
    for values, label, colour, edge in (
        ([bound.futility for bound in bounds], "Futility", "bad", -math.inf),
        ([bound.efficacy for bound in bounds], "Efficacy", "good", math.inf),
    ):
        z = np.array(values, dtype=float)
        if np.isnan(z).all():
            continue
        # A bound holds only at its look, so each gets a column of its own and a missing one leaves a gap.
        for x, y in zip(at[~np.isnan(z)], z[~np.isnan(z)], strict=True):
            marks.append(Band([x - 0.16, x + 0.16], [y, y], [edge, edge], colour=colour, opacity=0.14))
        marks.append(Line(at, z, colour=colour, width=1.2, dash="dash" if edge < 0 else "solid", opacity=0.6))
        for hollow in (False, True):
            if (part := planned == hollow).any():
                marks.append(
                    Points(
                        at[part],
                        z[part],
                        colour=colour,
                        symbol="triangle-down" if edge < 0 else "triangle",
                        hollow=hollow,
                        size=9,
                        label=label,
                    )
                )
    return marks


def _path_marks(analysis: Analysis) -> list[Mark]:
    if not analysis.looks:
        return []
    looks, selected = analysis.looks, analysis.looks[0].selected
    marks: list[Mark] = []
    for name in sorted(shown_estimates(analysis, looks[0].populations), key=lambda name: name == selected):
        seen = [look for look in looks if name in look.populations]
        at, z = [look.number for look in seen], np.array([look.populations[name].z for look in seen], float)
        colour, symbol = population_style(analysis.design.subgroups, name)
        tested = name == selected
        label = population_label(name) + (" (selected)" if tested else "")
        marks += [
            Line(
                [_START, *at],
                [0.0, *z],
                colour=colour,
                dash="solid" if tested else "dash",
                width=2.8 if tested else 1.2,
                label=label,
            ),
            Points(at, z, colour=colour, symbol=symbol, size=10 if tested else 7, label=label),
        ]
    if (z_now := looks[-1].z) is not None:
        text = fixed(z_now, apart(z_now, looks[-1].efficacy, looks[-1].futility))
        marks.append(Text(len(looks) + 0.02, z_now, text, side="right", strong=True))
    for overrun in analysis.overruns[-1:]:
        if overrun.look.z is not None:
            at_stop = [overrun.look.number - 0.1]
            marks.append(
                Points(at_stop, [overrun.look.z], colour="text", symbol="cross", label="With over-run")
            )
    return marks
