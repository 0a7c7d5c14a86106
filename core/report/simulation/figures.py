"""The figures of a simulation, for the Simulation tab and for reports."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from core.design.design import Design
from core.design.ledger import EFFICACY
from core.report.figure import Axis, Band, ErrorBars, Figure, Line, Mark, Points, Rule, Text
from core.report.numbers import percent, plain
from core.report.sentences import population_label
from core.report.simulation.shares import intervals
from core.report.simulation.tables import measures
from core.simulation.results import Measured, MethodSummary, Simulation, Trials, Z
from core.study.methods import METHOD_NAMES, METHODS, Method

INTERVALS = "Intervals are 95% Monte Carlo intervals."
_PATHS = 60
_MOST_POPULATIONS = 5


def series(method: Method) -> int:
    """A method has the same colour, dash and symbol in every figure."""
    return METHODS.index(method)


def measure(summary: MethodSummary, key: str) -> tuple[str, Measured]:
    """The label and the value of one of the results that `measures` lists."""
    return next((label, found) for name, label, found, _ in measures(summary) if name == key)


def target_of(design: Design, key: str) -> tuple[float, str] | None:
    """What the design promises for a result, and its name."""
    targets = {"fwer": (design.alpha, "α"), "false_claims": (design.alpha, "α")}
    # A free selection's power is planned for a subgroup that is always selected, which no result measures.
    if not design.traits.free_selection:
        targets["power"] = (design.target_power, "Target")
    if key not in targets:
        return None
    value, name = targets[key]
    return value, f"{name} = {plain(100 * value)}%"


def leading_measures(simulation: Simulation) -> tuple[str, str]:
    """The two results to draw: the power, and the error rate if there is an error to make."""
    return "power", "fwer" if can_err(simulation) else "overall_power"


def can_err(simulation: Simulation) -> bool:
    return any(summary.true_nulls != () for summary in simulation.methods.values())


def paths_figure(design: Design, trials: Trials) -> Figure:
    """The last trials' Z in their selected population, from 0 at the start to the look at which they ended."""
    count = len(trials.outcome)
    first = max(count - _PATHS, 0)
    sample, looks = trials.part(first, count), np.arange(design.looks + 1.0)
    z = np.column_stack([np.zeros(count - first), sample.path[:, :, Z], np.full(count - first, np.nan)])
    x = np.broadcast_to(np.append(looks, np.nan), z.shape)
    went_on, won = sample.outcome["selected"] > 0, sample.outcome["decision"] == EFFICACY
    efficacy, futility = (np.array(bounds, dtype=float) for bounds in (design.efficacy, design.futility))
    edge = np.full(design.looks, math.inf)
    marks: list[Mark] = [
        Band(looks[1:], efficacy, edge, colour="good", opacity=0.1),
    ]
    if np.isfinite(futility).any():
        marks.append(Band(looks[1:], -edge, futility, colour="bad", opacity=0.1))
    for rows, label, colour in ((went_on & ~won, "No efficacy", "muted"), (won, "Efficacy", "accent")):
        marks.append(
            Line(x[rows].ravel(), z[rows].ravel(), label=label, colour=colour, width=1, opacity=0.55)
        )
    best = np.fmax.reduce(sample.first_z[sample.outcome["selected"] == 0], axis=1)
    marks += [
        Points(np.ones(len(best)), best, label="None selected", colour="muted", symbol="cross", size=6),
        Line(looks[1:], efficacy, colour="good", symbol="triangle", label="Planned efficacy"),
    ]
    if np.isfinite(futility).any():
        marks.append(
            Line(
                looks[1:],
                futility,
                colour="bad",
                dash="dash",
                symbol="triangle-down",
                label="Planned futility",
            )
        )
    ticks = {0.0: "Start"} | {float(k): f"{events:,}" for k, events in enumerate(design.events, 1)}
    return Figure(
        f"{METHOD_NAMES[design.method]}: trials {first + 1:,} to {count:,}",
        Axis("Events at each look", low=0, high=design.looks * 1.05, ticks=ticks),
        Axis(
            "Z (benefit is positive)",
            low=math.floor(min(-2, np.nanmin(z))),
            high=math.ceil(max(6, np.nanmax(z))),
        ),
        marks,
        description="Each line is one trial's Z in the population that it selected. A cross is the highest Z "
        "of a trial that selected none. A trial's own boundaries follow the information that it observed, so "
        "they differ a little from these planned ones."
        + f" Those shown are for {design.subgroups[0]}; each population has its own."
        * bool(design.candidates),
    )


def selection_figure(simulation: Simulation) -> Figure:
    selections = [summary.selection for summary in simulation.methods.values()]
    likeliest = sorted(selections[0], key=lambda name: -sum(each[name].value or 0 for each in selections))
    names = [name for name in selections[0] if name in likeliest[:_MOST_POPULATIONS]]
    marks: list[Mark] = []
    for place, (method, selection) in enumerate(zip(simulation.methods, selections, strict=True)):
        value, low, high = intervals(selection[name] for name in names)
        at = np.arange(len(names)) + 0.22 * (place - (len(selections) - 1) / 2)
        marks += [
            ErrorBars(at, low, high, horizontal=True, colour=series(method)),
            Points(value, at, colour=series(method), label=METHOD_NAMES[method], size=7),
        ]
    ticks = {float(at): population_label(name) for at, name in enumerate(names)}
    return Figure(
        "Selection at the first look" + (", the likeliest five" if len(names) < len(likeliest) else ""),
        Axis("Share of trials", low=0, high=1, percent=True),
        Axis(low=-0.55, high=len(names) - 0.45, ticks=ticks, reverse=True),
        marks,
        description=INTERVALS,
    )


def measure_figure(simulation: Simulation, key: str) -> Figure:
    """One share, such as "power" or "fwer", for each method."""
    found = [measure(summary, key) for summary in simulation.methods.values()]
    value, low, high = intervals(share for _, share in found)
    target = target_of(next(iter(simulation.designs.values())), key)
    marks: list[Mark] = [Rule(x=target[0], label=target[1])] if target else []
    for at, method in enumerate(simulation.methods):
        marks += [
            ErrorBars([at], [low[at]], [high[at]], horizontal=True, colour=series(method)),
            Points([value[at]], [at], colour=series(method)),
            Text(value[at], at, percent(found[at][1].value, 2), side="above"),
        ]
    ticks = {float(at): METHOD_NAMES[method] for at, method in enumerate(simulation.methods)}
    return Figure(
        found[0][0],
        share_axis(key, [*high, *low, *(target or ())[:1]]),
        Axis(low=-0.8, high=len(ticks) - 0.5, ticks=ticks, reverse=True),
        marks,
        description=INTERVALS,
    )


def settling_figure(history: Sequence[Simulation], key: str) -> Figure:
    """One share as the trials came in. `history` holds the results so far at some moments of one run."""
    last, trials = history[-1], [each.trials for each in history]
    target = target_of(next(iter(last.designs.values())), key)
    marks: list[Mark] = [Rule(y=target[0], label=target[1])] if target else []
    shown = [target[0]] if target else []
    # The first trials would stretch the axis until the end could not be read.
    late = np.array(trials) >= last.trials / 4
    for method in last.methods:
        value, low, high = intervals(getattr(each.methods[method], key) for each in history)
        colour = series(method)
        shown += [*low[late], *high[late]]
        marks += [
            Band(trials, low, high, colour=colour),
            Line(trials, value, colour=colour, width=1.6, label=METHOD_NAMES[method]),
            ErrorBars(trials[-1:], low[-1:], high[-1:], colour=colour),
            Points(trials[-1:], value[-1:], colour=colour, size=7),
        ]
    return Figure(
        measure(next(iter(last.methods.values())), key)[0],
        Axis("Trials", low=0, high=1.03 * last.trials),
        share_axis(key, shown),
        marks,
        description=f"The estimate from the trials so far. {INTERVALS}",
    )


def share_axis(key: str, values: Iterable[float]) -> Axis:
    """Fits the values without going past 0 or 1. An error rate is seen from 0."""
    known = [value for value in values if math.isfinite(value)] or [0.0, 1.0]
    margin = max(0.1 * (max(known) - min(known)), 0.004 if key == "fwer" else 0.02)
    low = 0.0 if key == "fwer" else max(min(known) - margin, 0.0)
    return Axis(low=low, high=min(max(known) + margin, 1.0), percent=True)
