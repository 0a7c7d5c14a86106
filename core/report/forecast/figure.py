"""Counts against the calendar: the events so far, and those to come."""

import datetime
from collections.abc import Sequence

import numpy as np

from core.diagnostics.findings import Forecast
from core.report.figure import Axis, Band, ErrorBars, Figure, Line, Mark, Points, Rule
from core.words import listed


def days_of(dates: Sequence[datetime.date]) -> list[int]:
    return [date.toordinal() for date in dates]


def forecast_figure(found: Forecast) -> Figure:
    past = days_of([*found.past_dates[:1], *found.past_dates, found.as_of])
    marks: list[Mark] = [
        Rule(y=found.target, text=f"{found.target:,} events"),
        Line(past, np.minimum(np.arange(len(past)), found.events), steps=True, colour="text", label="So far"),
    ]
    if found.dates:
        coming = days_of(found.dates)
        marks += [
            Band(coming, found.lower, found.upper, colour="accent", label="Expected, with 90% band"),
            Line(coming, found.expected, colour="accent", dash="dash", label="Expected, with 90% band"),
        ]
    if found.dates and found.date and found.earliest:
        low, high = days_of([found.earliest]), days_of([found.latest]) if found.latest else [np.inf]
        label = "Date, with 90% interval"
        marks += [
            ErrorBars([found.target], low, high, horizontal=True, colour=1, width=2, label=label),
            Points(days_of([found.date]), [found.target], colour=1, label=label),
        ]
    return Figure(
        f"Pooled events in {listed(found.subgroups)}",
        Axis("Date", dates=True, low=past[0], high=max([found.as_of, *found.dates[-1:]]).toordinal() + 1),
        Axis("Events", low=0, high=1.3 * max(found.target, found.events)),
        marks,
        description=found.answer,
    )
