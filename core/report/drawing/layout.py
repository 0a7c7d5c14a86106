"""A whole figure as layers of shapes: two axes around its marks, with the title and the legend above."""

import math
from collections.abc import Iterator

import numpy as np

from core.report.drawing.legend import legend_of
from core.report.drawing.marks import Canvas, shapes_of
from core.report.drawing.scales import Tick, ranges, ticks
from core.report.drawing.shapes import Box, Label, Layer, Lettering, Shape, Stroke, segments
from core.report.figure import Figure, Points, Text

_TICK = 4


def lay_out(figure: Figure, lettering: Lettering, width: float, height: float) -> list[Layer]:
    page, line = Box(0, 0, width, height), lettering.line
    legend, top = legend_of(figure, lettering, Box(4, line + 6 if figure.title else 0, width - 12, height))
    foot = line + 9 + (line + 2 if figure.x.label else 0) + line * len(figure.rows)
    tall = round(max(20.0, height - top - 9 - foot))
    x_range, y_range = ranges(figure)
    y_ticks = ticks(figure.y, *y_range, tall // 36)
    y_ticks = _folded(y_ticks, lettering, width * 0.38, two_lines=tall >= 2.2 * line * len(y_ticks))
    left = _left_margin(figure, lettering, y_ticks, width)
    area = Box(left, round(top + 9), round(max(20.0, width - left - 18)), tall)
    x_ticks = ticks(figure.x, *x_range, int(area.width / 58))
    if figure.x.ticks:
        x_ticks = _shortened(x_ticks, lettering, max(3.5 * line, area.width / max(len(x_ticks), 1) - 8))
    canvas = Canvas(figure, lettering, area, x_range, y_range)
    x_ticks = _uncrowded(_placed(x_ticks, canvas.across(_positions(x_ticks))), lettering)
    y_ticks = _placed(y_ticks, canvas.down(_positions(y_ticks)))
    layers = [Layer(page, list(_axes(canvas, x_ticks, y_ticks)))]
    for mark in figure.marks:
        clip = page if isinstance(mark, Text) else area.grown(6 if isinstance(mark, Points) else 1)
        if layers[-1].clip != clip:
            layers.append(Layer(clip, []))
        layers[-1].shapes.extend(shapes_of(canvas, mark))
    return [*layers, Layer(page, [*legend, *_words(canvas, page)])]


def _left_margin(figure: Figure, lettering: Lettering, y_ticks: list[Tick], width: float) -> int:
    names = max(
        (lettering.width(text, "plain") for _, name in y_ticks for text in name.splitlines()), default=0
    )
    rows = [min(width * 0.3, lettering.width(row.label, "plain") + 26) for row in figure.rows]
    return round(max([names + 12 + (lettering.line + 2) * bool(figure.y.label), *rows]))


def _positions(named: list[Tick]) -> np.ndarray:
    return np.array([at for at, _ in named], dtype=float)


def _placed(named: list[Tick], pixels: np.ndarray) -> list[Tick]:
    return [(at, text) for at, (_, text) in zip(pixels.tolist(), named, strict=True)]


def _shortened(named: list[Tick], lettering: Lettering, room: float) -> list[Tick]:
    return [(at, lettering.shortened(text, room)) for at, text in named]


def _folded(named: list[Tick], lettering: Lettering, room: float, two_lines: bool) -> list[Tick]:
    """If any is too long, each name of two parts gets a line for each."""
    fold = two_lines and any(lettering.width(text, "plain") > room for _, text in named)
    return [
        (at, "\n".join(lettering.shortened(part, room) for part in text.rsplit(": ", int(fold))))
        for at, text in named
    ]


def _uncrowded(named: list[Tick], lettering: Lettering) -> list[Tick]:
    """A label that would overprint the next is left out, since two numbers would read as a third."""
    kept, edge = [], math.inf
    for at, text in sorted(named, reverse=True):
        half = lettering.width(text, "plain") / 2
        fits = at + half <= edge
        edge = at - half - 3 if fits else edge
        kept.append((at, text if fits else ""))
    return kept


def _axes(canvas: Canvas, x_ticks: list[Tick], y_ticks: list[Tick]) -> Iterator[Shape]:
    area, figure, lettering = canvas.area, canvas.figure, canvas.lettering
    # A line one pixel wide is sharp only along the middle of a row of pixels.
    xs, ys = ([math.floor(at) + 0.5 for at, _ in named] for named in (x_ticks, y_ticks))
    left, bottom = area.left - 0.5, area.bottom + 0.5
    grid = [*((x, area.top, x, bottom) for x in xs), *((left, y, area.right, y) for y in ys)]
    yield Stroke(*segments(grid), colour="grid")
    frame = [(left, area.top, left, bottom), (left, bottom, area.right, bottom)]
    frame += [*((x, bottom, x, bottom + _TICK) for x in xs), *((left - _TICK, y, left, y) for y in ys)]
    yield Stroke(*segments(frame), colour="border")
    for x, text in x_ticks:
        x = min(x, area.right + 17 - lettering.width(text, "plain") / 2)
        yield Label(text, x, bottom + 6 + lettering.line / 2, colour="text" if figure.x.ticks else "muted")
    for y, name in y_ticks:
        lines = name.splitlines()
        for k, text in enumerate(lines):
            middle = y + (k - (len(lines) - 1) / 2) * lettering.line
            yield Label(
                text, left - _TICK - 3, middle, anchor=1, colour="text" if figure.y.ticks else "muted"
            )


def _words(canvas: Canvas, page: Box) -> Iterator[Label]:
    area, figure, lettering, line = canvas.area, canvas.figure, canvas.lettering, canvas.lettering.line
    yield Label(lettering.shortened(figure.title, page.width - 8, "title"), 4, line / 2 + 2, 0, "title")
    y = area.bottom + 7 + 1.5 * line
    text, middle = _centred(figure.x.label, lettering, area.left + area.width / 2, page.width)
    yield Label(text, middle, y)
    text, middle = _centred(figure.y.label, lettering, area.top + area.height / 2, page.height)
    yield Label(text, line / 2, middle, upright=True)
    y += line + 2 if figure.x.label else 0
    for row in figure.rows:
        yield Label(lettering.shortened(row.label, area.left - 20), 4, y, anchor=0, colour=row.colour)
        cells = zip(canvas.x(row.x).tolist(), row.texts, strict=True)
        inside = [(x, text) for x, text in cells if area.left - 1 <= x <= area.right + 1]
        for x, text in reversed(_uncrowded(inside, lettering)):
            yield Label(text, x, y, colour=row.colour)
        y += line


def _centred(text: str, lettering: Lettering, middle: float, room: float) -> tuple[str, float]:
    """As near to `middle` as the page allows."""
    text = lettering.shortened(text, room - 4)
    half = lettering.width(text, "plain") / 2 + 2
    return text, max(half, min(middle, room - half))
