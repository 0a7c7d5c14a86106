"""A figure's legend, which flows in rows above the plot so that it never hides data."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.report.drawing.marks import heat_limits, stroke_of, symbols_of
from core.report.drawing.shapes import Box, Cells, Label, Lettering, Shape, rectangle, segments
from core.report.figure import Band, ErrorBars, Figure, HeatMap, Line, Mark, Points, Region, Rule
from core.report.numbers import plain

_SAMPLE, _SCALE, _GAP = 24.0, 110.0, 14.0


def legend_of(figure: Figure, lettering: Lettering, room: Box) -> tuple[list[Shape], float]:
    """Its shapes, and how far down they reach. Marks that share a label share an entry."""
    labelled: dict[str, list[Mark]] = {}
    for mark in figure.marks:
        if mark.label and not any(type(other) is type(mark) for other in labelled.get(mark.label, ())):
            labelled.setdefault(mark.label, []).append(mark)
    shapes: list[Shape] = []
    x, y = room.left, room.top
    for label, marks in labelled.items():
        sample = _SAMPLE
        if isinstance(marks[0], HeatMap):
            low, high = heat_limits(marks[0])
            label, sample = f"{label}, from {plain(low, 3)} to {plain(high, 3)}", _SCALE
        text = lettering.shortened(label, room.width - sample - 8)
        needed = sample + 8 + lettering.width(text, "plain")
        if x > room.left and x + needed > room.right:
            x, y = room.left, y + lettering.line
        middle = y + lettering.line / 2
        shapes += [shape for mark in marks for shape in _sample(mark, Box(x, middle - 5, sample, 10))]
        shapes.append(Label(text, x + sample + 5, middle, anchor=0))
        x += needed + _GAP
    return shapes, y + lettering.line if labelled else y


def _sample(mark: Mark, swatch: Box) -> Iterator[Shape]:
    middle = swatch.top + swatch.height / 2
    if isinstance(mark, Line | Rule | ErrorBars):
        stroke = stroke_of(mark, *segments([(swatch.left, middle, swatch.right, middle)]))
        yield replace(stroke, opacity=max(mark.opacity, 0.7))
    elif isinstance(mark, Band | Region):
        yield rectangle(swatch, mark.colour, mark.opacity)
    elif isinstance(mark, HeatMap):
        yield Cells(np.linspace(0, 1, 64)[None, :], swatch)
    if isinstance(mark, Points) or (isinstance(mark, Line) and mark.symbol):
        yield symbols_of(mark, np.array([swatch.left + swatch.width / 2]), np.array([middle]))
