"""A figure's marks as shapes. They are placed in pixels, so that lines keep their width in every export."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.report.drawing.scales import Range, positions
from core.report.drawing.shapes import (
    Box,
    Cells,
    Label,
    Lettering,
    Polygon,
    Shape,
    Stroke,
    Style,
    Symbols,
    rectangle,
    segments,
)
from core.report.figure import (
    DASHES,
    SYMBOLS,
    Band,
    ErrorBars,
    Figure,
    HeatMap,
    Line,
    Mark,
    Numbers,
    Points,
    Region,
    Rule,
    Text,
)

_PATTERNS = {
    "solid": (),
    "dash": (3.5, 2.2),
    "dot": (1.0, 1.8),
    "dash-dot": (5.0, 1.8, 1.0, 1.8),
    "long-dash": (8.0, 2.5),
}
_SIDES = {"centre": (0, 0), "above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}
_FAR = 20_000  # Painters are slow with dashes that run far outside the picture.
_MANY_SYMBOLS = 1_000
_WHISKER = 3.5


@dataclass(frozen=True)
class Canvas:
    """Where a figure is drawn: the area in pixels, and the ranges that it shows."""

    figure: Figure
    lettering: Lettering
    area: Box
    x_range: Range
    y_range: Range

    def x(self, values: Numbers | float) -> Floats:
        return self.across(positions(self.figure.x, values))

    def y(self, values: Numbers | float) -> Floats:
        return self.down(positions(self.figure.y, values))

    def across(self, at: Floats) -> Floats:
        share = _share(at, self.x_range, self.figure.x.reverse)
        return np.clip(self.area.left + share * self.area.width, -_FAR, _FAR)

    def down(self, at: Floats) -> Floats:
        share = _share(at, self.y_range, self.figure.y.reverse)
        return np.clip(self.area.bottom - share * self.area.height, -_FAR, _FAR)


def shapes_of(canvas: Canvas, mark: Mark) -> Iterator[Shape]:
    match mark:
        case Line():
            x, y = canvas.x(mark.x), canvas.y(mark.y)
            y[~np.isfinite(np.asarray(mark.y, dtype=float))] = np.nan
            yield stroke_of(mark, *(_stairs(x, y) if mark.steps else (x, y)))
            if mark.symbol:
                yield symbols_of(mark, x, y)
        case Points():
            yield symbols_of(mark, canvas.x(mark.x), canvas.y(mark.y))
        case Band():
            edges = [(canvas.x(mark.x), canvas.y(limit)) for limit in (mark.low, mark.high)]
            (x, low), (_, high) = [_stairs(*edge) for edge in edges] if mark.steps else edges
            known = ~np.isnan(x + low + high)
            x, low, high = x[known], low[known], high[known]
            yield _filled(mark, np.append(x, x[::-1]), np.append(low, high[::-1]))
        case Region():
            yield _filled(mark, canvas.x(mark.x), canvas.y(mark.y))
        case ErrorBars():
            yield _error_bars(canvas, mark)
        case Rule():
            yield from _rule(canvas, mark)
        case Text():
            at = canvas.x(mark.x)[0], canvas.y(mark.y)[0]
            yield from _text(canvas, mark, at, _SIDES[mark.side], "strong" if mark.strong else "plain")
        case HeatMap():
            yield _heat_map(canvas, mark)


def stroke_of(mark: Line | Rule | ErrorBars, x: Floats, y: Floats) -> Stroke:
    of_series = DASHES[mark.colour % len(DASHES)] if isinstance(mark.colour, int) else "solid"
    dash = "solid" if isinstance(mark, ErrorBars) else mark.dash or of_series
    dashes = tuple(length * max(1.0, 1.6 / mark.width) for length in _PATTERNS[dash])
    return Stroke(x, y, mark.width, dashes, colour=mark.colour, opacity=mark.opacity)


def symbols_of(mark: Line | Points, x: Floats, y: Floats) -> Symbols:
    symbol = mark.symbol or SYMBOLS[mark.colour % len(SYMBOLS) if isinstance(mark.colour, int) else 0]
    size, hollow = (mark.size, mark.hollow) if isinstance(mark, Points) else (8.0, False)
    known = np.isfinite(x + y)
    x, y = x[known], y[known]
    if len(x) > _MANY_SYMBOLS:
        # Of many symbols on one pixel, all but one are hidden anyway.
        _, first = np.unique(np.round(x / 2) * 1e5 + np.round(y / 2), return_index=True)
        x, y = x[first], y[first]
    return Symbols(x, y, symbol, size, hollow, colour=mark.colour, opacity=mark.opacity)


def heat_limits(mark: HeatMap) -> Range:
    return mark.limits or (float(np.nanmin(mark.values)), float(np.nanmax(mark.values)))


def _share(at: Floats, shown: Range, reverse: bool) -> Floats:
    share = (at - shown[0]) / (shown[1] - shown[0])
    share[share == np.inf], share[share == -np.inf] = 1.02, -0.02
    return 1 - share if reverse else share


def _stairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def _filled(mark: Mark, x: Floats, y: Floats) -> Polygon:
    known = ~np.isnan(x + y)
    return Polygon(x[known], y[known], colour=mark.colour, opacity=mark.opacity)


def _error_bars(canvas: Canvas, mark: ErrorBars) -> Stroke:
    across, along = (canvas.y, canvas.x) if mark.horizontal else (canvas.x, canvas.y)
    lines = []
    for at, low, high in np.column_stack([across(mark.at), along(mark.low), along(mark.high)]).tolist():
        if not math.isnan(at + low + high):
            lines += [(at, low, at, high), *((at - _WHISKER, end, at + _WHISKER, end) for end in (low, high))]
    x, y = segments(lines)
    return stroke_of(mark, y, x) if mark.horizontal else stroke_of(mark, x, y)


def _rule(canvas: Canvas, mark: Rule) -> Iterator[Shape]:
    area = canvas.area
    if mark.x is not None and area.left <= (x := canvas.x(mark.x)[0]) <= area.right:
        yield stroke_of(mark, *segments([(x, area.top, x, area.bottom)]))
        yield from _text(canvas, mark, (x, area.top + 10), (1, 0))
    if mark.y is not None and area.top <= (y := canvas.y(mark.y)[0]) <= area.bottom:
        yield stroke_of(mark, *segments([(area.left, y, area.right, y)]))
        yield from _text(canvas, mark, (area.left, y + 4), (1, -1))


def _text(
    canvas: Canvas, mark: Text | Rule, at: tuple[float, float], side: tuple[int, int], style: Style = "plain"
) -> Iterator[Shape]:
    """Beside its point, and moved inside the plot where it would stick out."""
    area, line = canvas.area, canvas.lettering.line
    # A number that is cut off at the edge would read as another, so a text that cannot fit says so.
    lines = [canvas.lettering.shortened(text, area.width + 12, style) for text in mark.text.splitlines()]
    if not lines or not area.grown(12).holds(*at):
        return
    width, height = max(canvas.lettering.width(text, style) for text in lines) + 4, line * len(lines)
    left = at[0] + side[0] * (width / 2 + 6) - width / 2
    top = at[1] + side[1] * (height / 2 + 5) - height / 2
    left, top = (
        max(area.left + 2, min(left, area.right - width - 2)),
        max(area.top, min(top, area.bottom - height)),
    )
    if any(isinstance(other, HeatMap) for other in canvas.figure.marks):
        yield rectangle(Box(left, top, width, height), "surface")
    for k, text in enumerate(lines):
        middle = left + width / 2, top + (k + 0.5) * line
        yield Label(text, *middle, style=style, colour=mark.colour, opacity=mark.opacity)


def _heat_map(canvas: Canvas, mark: HeatMap) -> Cells:
    low, high = heat_limits(mark)
    shares = (mark.values - low) / ((high - low) or 1.0)
    x, y = canvas.x(mark.x), canvas.y(mark.y)
    width, height = (float(np.ptp(at)) / max(len(at) - 1, 1) for at in (x, y))
    box = Box(x.min() - width / 2, y.min() - height / 2, width * len(x), height * len(y))
    return Cells(shares[np.argsort(y)][:, np.argsort(x)], box)
