"""A figure's legend, which flows in rows above the plot so that it never hides data."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from core.report.figure import Band, ErrorBars, Figure, HeatMap, Line, Mark, Points, Region, Rule
from ui.plots.marks import colour_of, heat_image, heat_limits, line_pen, paint_symbols
from ui.theme import Theme

_SAMPLE, _SCALE, _GAP = 24.0, 110.0, 14.0


@dataclass(frozen=True)
class Entry:
    text: str
    marks: list[Mark]
    box: QRectF


def lay_out(figure: Figure, metrics: QFontMetricsF, width: float) -> list[Entry]:
    """Marks that share a label share an entry."""
    labelled: dict[str, list[Mark]] = {}
    for mark in figure.marks:
        if mark.label and not any(type(other) is type(mark) for other in labelled.get(mark.label, ())):
            labelled.setdefault(mark.label, []).append(mark)
    entries, x, y = [], 0.0, 0.0
    for label, marks in labelled.items():
        sample = _SAMPLE
        if isinstance(marks[0], HeatMap):
            low, high = heat_limits(marks[0])
            label, sample = f"{label}, from {low:.3g} to {high:.3g}", _SCALE
        text = metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, width - sample - 8)
        needed = sample + 8 + metrics.horizontalAdvance(text)
        if x and x + needed > width:
            x, y = 0.0, y + metrics.height()
        entries.append(Entry(text, marks, QRectF(x, y, needed, metrics.height())))
        x += needed + _GAP
    return entries


def paint_entry(painter: QPainter, entry: Entry, theme: Theme) -> None:
    box = entry.box
    width = _SCALE if isinstance(entry.marks[0], HeatMap) else _SAMPLE
    left, right = QPointF(box.left(), box.center().y()), QPointF(box.left() + width, box.center().y())
    swatch = QRectF(left - QPointF(0, 5), right + QPointF(0, 5))
    for mark in entry.marks:
        if isinstance(mark, Line | Rule):
            pen = line_pen(mark, theme)
            colour = pen.color()
            colour.setAlphaF(max(mark.opacity, 0.7))
            pen.setColor(colour)
            painter.setPen(pen)
            painter.drawLine(left, right)
        elif isinstance(mark, ErrorBars):
            painter.setPen(QPen(colour_of(mark, theme), mark.width))
            painter.drawLine(left, right)
        elif isinstance(mark, Band | Region):
            painter.fillRect(swatch, colour_of(mark, theme))
        elif isinstance(mark, HeatMap):
            painter.drawImage(swatch, heat_image(np.linspace(0, 1, 64)[None, :], theme))
        if isinstance(mark, Points) or (isinstance(mark, Line) and mark.symbol):
            paint_symbols(painter, np.array([swatch.center().x()]), np.array([left.y()]), mark, theme)
    painter.setPen(theme.colour("text"))
    painter.drawText(box.adjusted(width + 5, 0, 8, 0), Qt.AlignmentFlag.AlignVCenter, entry.text)
