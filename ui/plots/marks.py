"""Painting a figure's marks. They are placed in pixels, so that lines keep their width in every export."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QPolygonF

from core.arrays import Floats
from core.report.figure import (
    DASHES,
    SYMBOLS,
    Band,
    Dash,
    ErrorBars,
    Figure,
    HeatMap,
    Line,
    Mark,
    Points,
    Region,
    Rule,
    Symbol,
    Text,
)
from ui.plots.scales import positions
from ui.theme import Theme

_PATTERNS = {"dash": [3.5, 2.2], "dot": [1.0, 1.8], "dash-dot": [5.0, 1.8, 1.0, 1.8], "long-dash": [8.0, 2.5]}
_CORNERS = {
    "square": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    "triangle": [(0, -1.2), (1.15, 0.85), (-1.15, 0.85)],
    "triangle-down": [(0, 1.2), (1.15, -0.85), (-1.15, -0.85)],
    "diamond": [(0, -1.25), (1.15, 0), (0, 1.25), (-1.15, 0)],
}
_STROKES = {
    "cross": [(-0.9, -0.9, 0.9, 0.9), (-0.9, 0.9, 0.9, -0.9)],
    "plus": [(-1.1, 0.0, 1.1, 0.0), (0.0, -1.1, 0.0, 1.1)],
    "tick": [(0.0, -1.0, 0.0, 1.0)],
}
_SIDES = {"centre": (0, 0), "above": (0, -1), "below": (0, 1), "left": (-1, 0), "right": (1, 0)}
_FAR = 20_000  # Qt is slow with dashes that run far outside the picture.
_SMOOTH_POINTS = 4_000  # Beyond this, hairlines without antialiasing keep a redraw quick.


@dataclass(frozen=True)
class Canvas:
    """Where a figure is drawn: the area in pixels, and the ranges that it shows."""

    figure: Figure
    theme: Theme
    area: QRectF
    x_range: tuple[float, float]
    y_range: tuple[float, float]

    def x(self, values: Any) -> Floats:
        share = _share(positions(self.figure.x, values), self.x_range, self.figure.x.reverse)
        return np.clip(self.area.left() + share * self.area.width(), -_FAR, _FAR)

    def y(self, values: Any) -> Floats:
        share = _share(positions(self.figure.y, values), self.y_range, self.figure.y.reverse)
        return np.clip(self.area.bottom() - share * self.area.height(), -_FAR, _FAR)


def paint_mark(painter: QPainter, canvas: Canvas, mark: Mark) -> None:
    theme = canvas.theme
    match mark:
        case Line():
            x, y = canvas.x(mark.x), canvas.y(mark.y)
            y[~np.isfinite(np.asarray(mark.y, dtype=float))] = np.nan
            _stroke(painter, *(_stairs(x, y) if mark.steps else (x, y)), line_pen(mark, theme))
            if mark.symbol:
                paint_symbols(painter, x, y, mark, theme)
        case Points():
            paint_symbols(painter, canvas.x(mark.x), canvas.y(mark.y), mark, theme)
        case Band():
            edges = [(canvas.x(mark.x), canvas.y(limit)) for limit in (mark.low, mark.high)]
            (x, low), (_, high) = [_stairs(*edge) for edge in edges] if mark.steps else edges
            known = ~np.isnan(x + low + high)
            x, low, high = x[known], low[known], high[known]
            _fill(painter, np.append(x, x[::-1]), np.append(low, high[::-1]), colour_of(mark, theme))
        case Region():
            _fill(painter, canvas.x(mark.x), canvas.y(mark.y), colour_of(mark, theme))
        case ErrorBars():
            _error_bars(painter, canvas, mark)
        case Rule():
            _rule(painter, canvas, mark)
        case Text():
            x, y = canvas.x(mark.x), canvas.y(mark.y)
            _text(painter, canvas, QPointF(x[0], y[0]), mark.text, _SIDES[mark.side], mark, mark.strong)
        case HeatMap():
            _heat_map(painter, canvas, mark)


def colour_of(mark: Mark, theme: Theme) -> QColor:
    colour = theme.colour(mark.colour)
    colour.setAlphaF(mark.opacity)
    return colour


def line_pen(mark: Line | Rule, theme: Theme) -> QPen:
    dash: Dash = mark.dash or (DASHES[mark.colour % len(DASHES)] if isinstance(mark.colour, int) else "solid")
    pen = QPen(colour_of(mark, theme), mark.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if dash != "solid":
        pen.setDashPattern([length * max(1.0, 1.6 / mark.width) for length in _PATTERNS[dash]])
    return pen


def paint_symbols(painter: QPainter, x: Floats, y: Floats, mark: Line | Points, theme: Theme) -> None:
    series = mark.colour if isinstance(mark.colour, int) else 0
    symbol: Symbol = mark.symbol or SYMBOLS[series % len(SYMBOLS)]
    size, hollow = (mark.size, mark.hollow) if isinstance(mark, Points) else (8.0, False)
    colour, known = colour_of(mark, theme), np.isfinite(x + y)
    x, y = x[known], y[known]
    if len(x) > _SMOOTH_POINTS // 4:
        # Of many symbols on one pixel, all but one are hidden anyway.
        _, first = np.unique(np.round(x / 2) * 1e5 + np.round(y / 2), return_index=True)
        x, y = x[first], y[first]
    if len(x) > _SMOOTH_POINTS // 2:
        painter.setPen(QPen(colour, min(size, 3.0)))
        painter.drawPoints(pg.functions.arrayToQPolygonF(x, y))
        return
    shape, radius = QPainterPath(), size / 2
    if symbol in _STROKES:
        for x0, y0, x1, y1 in _STROKES[symbol]:
            shape.moveTo(x0 * radius, y0 * radius)
            shape.lineTo(x1 * radius, y1 * radius)
    elif symbol in _CORNERS:
        shape.addPolygon(QPolygonF([QPointF(a * radius, b * radius) for a, b in _CORNERS[symbol]]))
        shape.closeSubpath()
    else:
        shape.addEllipse(QPointF(), radius, radius)
    outlined = hollow or symbol in _STROKES
    painter.setPen(QPen(colour, max(1.2, size / 5.5)) if outlined else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(theme.colour("surface") if hollow else colour)
    for at in zip(x.tolist(), y.tolist(), strict=True):
        painter.drawPath(shape.translated(*at))


def heat_limits(mark: HeatMap) -> tuple[float, float]:
    return mark.limits or (float(np.nanmin(mark.values)), float(np.nanmax(mark.values)))


def heat_image(shares: Floats, theme: Theme) -> QImage:
    ramp = np.array([QColor(colour).getRgb() for colour in theme.heat])
    channels = [np.interp(np.nan_to_num(shares), np.linspace(0, 1, len(ramp)), ramp[:, i]) for i in range(3)]
    pixels = np.stack([*channels, 255 * np.isfinite(shares)], axis=-1).astype(np.uint8)
    height, width = shares.shape
    return QImage(pixels.tobytes(), width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()


def _share(at: Floats, shown: tuple[float, float], reverse: bool) -> Floats:
    share = (at - shown[0]) / (shown[1] - shown[0])
    share[share == np.inf], share[share == -np.inf] = 1.02, -0.02
    return 1 - share if reverse else share


def _stairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def _stroke(painter: QPainter, x: Floats, y: Floats, pen: QPen) -> None:
    if len(x) < 2:
        return
    gaps = np.flatnonzero(np.isnan(x + y))
    painter.save()
    if len(gaps) > 8 or len(x) > _SMOOTH_POINTS:
        # Qt strokes hairlines far faster than wide ones, whose outlines it must fill.
        pen.setWidthF(min(pen.widthF(), 1.0))
        pen.setCosmetic(painter.paintEngine().type() == painter.paintEngine().Type.Raster)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(x) <= _SMOOTH_POINTS)
    painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)
    painter.restore()


def _fill(painter: QPainter, x: Floats, y: Floats, colour: QColor) -> None:
    if len(x) > 2:
        painter.fillPath(pg.arrayToQPath(x, y), colour)


def _error_bars(painter: QPainter, canvas: Canvas, mark: ErrorBars) -> None:
    across, along = (canvas.y, canvas.x) if mark.horizontal else (canvas.x, canvas.y)
    lines = []
    for at, low, high in np.column_stack([across(mark.at), along(mark.low), along(mark.high)]).tolist():
        if not math.isnan(at + low + high):
            lines += [(at, low, at, high), (at - 3.5, low, at + 3.5, low), (at - 3.5, high, at + 3.5, high)]
    painter.setPen(QPen(colour_of(mark, canvas.theme), mark.width))
    painter.drawLines([QLineF(b, a, d, c) if mark.horizontal else QLineF(a, b, c, d) for a, b, c, d in lines])


def _rule(painter: QPainter, canvas: Canvas, mark: Rule) -> None:
    area = canvas.area
    painter.setPen(line_pen(mark, canvas.theme))
    if mark.x is not None and area.left() <= (x := canvas.x(mark.x)[0]) <= area.right():
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        _text(painter, canvas, QPointF(x, area.top() + 10), mark.text, (1, 0), mark)
    if mark.y is not None and area.top() <= (y := canvas.y(mark.y)[0]) <= area.bottom():
        painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
        _text(painter, canvas, QPointF(area.left(), y + 4), mark.text, (1, -1), mark)


def _text(
    painter: QPainter,
    canvas: Canvas,
    at: QPointF,
    text: str,
    side: tuple[int, int],
    mark: Mark,
    strong: bool = False,
) -> None:
    area = canvas.area
    if not text or not area.adjusted(-12, -12, 12, 12).contains(at) or np.isnan(at.x() + at.y()):
        return
    painter.save()
    font = painter.font()
    font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
    painter.setFont(font)
    box = QRectF(QPointF(), QFontMetricsF(font).size(0, text)).adjusted(0, 0, 4, 0)
    box.moveCenter(at + QPointF(side[0] * (box.width() / 2 + 6), side[1] * (box.height() / 2 + 5)))
    box.moveLeft(max(area.left() + 2, min(box.left(), area.right() - box.width() - 2)))
    box.moveTop(max(area.top(), min(box.top(), area.bottom() - box.height())))
    if any(isinstance(other, HeatMap) for other in canvas.figure.marks):
        painter.fillRect(box, canvas.theme.colour("surface"))
    painter.setPen(colour_of(mark, canvas.theme))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def _heat_map(painter: QPainter, canvas: Canvas, mark: HeatMap) -> None:
    low, high = heat_limits(mark)
    image = heat_image((mark.values - low) / ((high - low) or 1.0), canvas.theme)
    x, y = canvas.x(mark.x), canvas.y(mark.y)
    cell = (x[-1] - x[0]) / max(len(x) - 1, 1), (y[-1] - y[0]) / max(len(y) - 1, 1)
    painter.save()
    painter.translate(x[0] - cell[0] / 2, y[0] - cell[1] / 2)
    painter.scale(*cell)
    painter.drawImage(QPointF(), image)
    painter.restore()
