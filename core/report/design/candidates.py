"""The guided design's candidate populations, each with its own test."""

import numpy as np

from core.design.design import Design
from core.design.guided.power import own_power, planned_power
from core.report.axes import effect_axis, on_effect_axis
from core.report.figure import SYMBOLS, Axis, Figure, Line, Mark, Points, Rule, Text
from core.report.numbers import count, fixed, percent, plain, probability
from core.report.sentences import population_label
from core.report.tables import Table

_MOST_LABELLED = 8  # bounds whose values fit beside their points


def candidates_table(design: Design) -> Table:
    rows = [
        (
            population_label(name),
            percent(candidate.share),
            plain(design.alpha * candidate.share, 4),
            percent(planned_power(design, name)),
        )
        for name, candidate in design.candidates.items()
    ]
    return Table(
        f"Candidate populations, when only {design.subgroups[0]} benefits",
        ("Population", "Share of α", "Its own α", "Power, were it always selected"),
        rows,
    )


def candidate_bounds_table(design: Design) -> Table:
    rows = [
        (
            population_label(name),
            str(k + 1),
            # Only the first subgroup's events call the first look.
            ("about " if k == 0 and name != design.subgroups[0] else "") + count(candidate.events[k]),
            fixed(candidate.spending_time[k], 3),
            fixed(candidate.efficacy[k], 3),
            probability(candidate.alpha_spent[k]),
        )
        for name, candidate in design.candidates.items()
        for k in range(looks_taken(design, name))
    ]
    header = ("If selected", "Look", "Its events", "Spending time", "Efficacy, b", "α spent")
    return Table("Events and boundaries", header, rows)


def candidate_bounds_figure(design: Design) -> Figure:
    marks: list[Mark] = []
    labelled = len(design.candidates) * design.looks <= _MOST_LABELLED and len(design.candidates) <= 2
    highest = [_highest(design, k) for k in range(design.looks)]
    for j, (name, candidate) in enumerate(design.candidates.items()):
        taken = looks_taken(design, name)
        events, bounds = candidate.events[:taken], candidate.efficacy[:taken]
        symbol, label = SYMBOLS[j % len(SYMBOLS)], population_label(name)
        marks.append(Line(events, np.array(bounds, dtype=float), colour=j, symbol=symbol, label=label))
        marks += [
            Text(
                at,
                bound,
                fixed(bound),
                side="above" if name == highest[k] else "below",
                colour=j,
                strong=True,
            )
            for k, (at, bound) in enumerate(zip(events, bounds, strict=True))
            if labelled and bound is not None
        ]
    known = [bound for each in design.candidates.values() for bound in each.efficacy if bound is not None]
    most = max(count for each in design.candidates.values() for count in each.events)
    return Figure(
        "Efficacy boundary of each candidate",
        Axis("Events in the selected population", low=0, high=1.12 * most),
        Axis("Z (benefit is positive)", low=0, high=max(known) + 0.7),
        marks,
        description="Only the selected population is tested. At each look, a log-rank Z at or above its "
        "boundary stops the trial for efficacy. There is no futility boundary.",
    )


def own_power_figure(design: Design) -> Figure:
    first, benefits = design.subgroups[0], np.linspace(0, 1.6 * design.effect, 25)
    planned = on_effect_axis(design.method, design.effect)
    powers = [own_power(design, first, benefit) for benefit in benefits]
    return Figure(
        "Power against the true effect",
        effect_axis(design.method, first),
        Axis("Probability", low=0, high=1, percent=True),
        [
            Rule(x=planned[0], dash="dot"),
            Line(on_effect_axis(design.method, benefits), powers, label=f"Were {first} always selected"),
            Points(planned, [design.power], symbol="circle"),
        ],
        description="The power of the first subgroup's own test. The dotted line is the design effect.",
    )


def _highest(design: Design, look: int) -> str:
    return max(design.candidates, key=lambda name: design.candidates[name].efficacy[look] or 0.0)


def looks_taken(design: Design, population: str) -> int:
    """A test ends at the look that reaches the last events."""
    times = design.candidates[population].spending_time
    return next((k + 1 for k, time in enumerate(times) if time >= 1), len(times))
