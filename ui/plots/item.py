"""A figure as a pyqtgraph item: two axes around its marks, with the title and the legend above."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

from core.report.figure import Axis, Figure, Points, Text
from ui.plots import legend
from ui.plots.marks import Canvas, paint_mark
from ui.plots.scales import ranges, ticks
from ui.theme import Theme

Range = tuple[float, float]

_CENTRED = Qt.AlignmentFlag.AlignCenter
_ELIDED = Qt.TextElideMode.ElideMiddle  # Unions of subgroups differ only in how their names end.


class _Axis(pg.AxisItem):
    def paint(self, painter: QPainter, *arguments: Any) -> None:
        painter.setClipRect(self.boundingRect())  # In SVG, the other axis's clip would still hold.
        super().paint(painter, *arguments)


class FigureItem(pg.GraphicsWidget):
    """Titles and names are painted as plain text, since pyqtgraph's own labels would read them as HTML."""

    def __init__(self) -> None:
        super().__init__()
        self.canvas: Canvas | None = None
        self._entries: list[legend.Entry] = []
        self._grid: tuple[list[float], list[float]] = ([], [])
        self._font = QFont(QFontInfo(QApplication.font()).family())
        # A size in pixels gives the same layout on a screen, in an image and in an SVG file.
        self._font.setPixelSize(max(11, round(QFontMetricsF(QApplication.font()).height() * 0.7)))
        self._title_font = QFont(self._font)
        self._title_font.setPixelSize(self._font.pixelSize() + 1)
        self._title_font.setWeight(QFont.Weight.DemiBold)
        self._metrics = QFontMetricsF(self._font)
        self._title_height = 0.0
        self._left, self._bottom = (_Axis(side, parent=self) for side in ("left", "bottom"))
        for axis in (self._left, self._bottom):
            axis.setStyle(tickFont=self._font, tickLength=4, hideOverlappingLabels=False, tickAlpha=255)
            axis.setStyle(textFillLimits=[(0, 10.0)], autoExpandTextSpace=False, tickTextOffset=3)
            axis.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def show_figure(self, figure: Figure, theme: Theme, size: QRectF) -> None:
        self.setGeometry(size)
        line = self._metrics.height()
        x_range, y_range = ranges(figure)
        self._title_height = line + 6 if figure.title else 0.0
        self._entries = legend.lay_out(figure, self._metrics, size.width() - 12)
        top = self._title_height + max((entry.box.bottom() for entry in self._entries), default=0) + 9
        foot = line + 9 + (line + 2 if figure.x.label else 0) + line * len(figure.rows)
        height = max(20.0, size.height() - top - foot)
        y_ticks = self._shortened(ticks(figure.y, *y_range, int(height / 36)), size.width() * 0.38)
        names = [text for _, text in y_ticks]
        left = (
            max(map(self._metrics.horizontalAdvance, names), default=0)
            + 12
            + (line + 2) * bool(figure.y.label)
        )
        for row in figure.rows:
            left = max(left, min(size.width() * 0.3, self._metrics.horizontalAdvance(row.label) + 24))
        area = QRectF(round(left), round(top), round(max(20.0, size.width() - left - 18)), round(height))
        x_ticks = ticks(figure.x, *x_range, int(area.width() / 58))
        if figure.x.ticks:
            x_ticks = self._shortened(x_ticks, max(44, area.width() / max(len(x_ticks), 1) - 8))
        self.canvas = Canvas(figure, theme, area, x_range, y_range)
        x_ticks = self._uncrowded(x_ticks, area.width() / (x_range[1] - x_range[0]))
        self._grid = ([at for at, _ in x_ticks], [at for at, _ in y_ticks])
        self._left.setWidth(area.left())
        self._left.setGeometry(QRectF(0, area.top(), area.left(), area.height()))
        self._bottom.setHeight(line + 8)
        self._bottom.setGeometry(QRectF(area.left(), area.bottom(), area.width(), line + 8))
        self._style(self._left, figure.y, y_range, y_ticks, theme)
        self._style(self._bottom, figure.x, x_range, x_ticks, theme)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        canvas = self.canvas
        if canvas is None:
            return
        painter.setFont(self._font)
        self._paint_grid(painter, canvas)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for mark in canvas.figure.marks:
            painter.save()
            overhang = 6 if isinstance(mark, Points | Text) else 0
            painter.setClipRect(canvas.area.adjusted(-overhang, -overhang - 1, overhang, overhang))
            paint_mark(painter, canvas, mark)
            painter.restore()
        painter.setClipRect(self.rect())  # Qt's SVG writer does not restore a clip by itself.
        self._paint_words(painter, canvas)
        painter.translate(4, self._title_height)
        for entry in self._entries:
            legend.paint_entry(painter, entry, canvas.theme)

    def _shortened(self, named: list[tuple[float, str]], width: float) -> list[tuple[float, str]]:
        return [(at, self._metrics.elidedText(text, _ELIDED, width)) for at, text in named]

    def _uncrowded(self, named: list[tuple[float, str]], pixels_per_unit: float) -> list[tuple[float, str]]:
        """A label that would overprint the next is left out, since two numbers would read as a third."""
        kept, edge = [], math.inf
        for at, text in sorted(named, reverse=True):
            half = self._metrics.horizontalAdvance(text) / 2
            fits = at * pixels_per_unit + half <= edge
            edge = at * pixels_per_unit - half - 3 if fits else edge
            kept.append((at, text if fits else ""))
        return kept

    @staticmethod
    def _style(item: Any, axis: Axis, shown: Range, named: list[tuple[float, str]], theme: Theme) -> None:
        item.setPen(theme.colour("border"))
        item.setTextPen(theme.colour("text" if axis.ticks else "muted"))
        item.setRange(*(shown[::-1] if axis.reverse else shown))
        item.setTicks([named])

    def _paint_grid(self, painter: QPainter, canvas: Canvas) -> None:
        area, figure = canvas.area, canvas.figure
        painter.setPen(QPen(canvas.theme.colour("grid"), 1))
        for x in canvas.x([10**at if figure.x.log else at for at in self._grid[0]]):
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        for y in canvas.y([10**at if figure.y.log else at for at in self._grid[1]]):
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))

    def _paint_words(self, painter: QPainter, canvas: Canvas) -> None:
        area, figure, line = canvas.area, canvas.figure, self._metrics.height()
        width, height = self.size().width(), self.size().height()
        painter.setPen(canvas.theme.colour("text"))
        painter.setFont(self._title_font)
        title = QFontMetricsF(self._title_font).elidedText(figure.title, _ELIDED, width - 8)
        painter.drawText(QRectF(4, 0, width, line + 4), Qt.AlignmentFlag.AlignVCenter, title)
        painter.setFont(self._font)
        y = area.bottom() + line + 7
        self._centre(painter, figure.x.label, area.center().x(), y, width)
        painter.save()
        painter.translate(0, height)
        painter.rotate(-90)
        self._centre(painter, figure.y.label, height - area.center().y(), 0, height)
        painter.restore()
        y += line + 2 if figure.x.label else 0
        for row in figure.rows:
            painter.setPen(canvas.theme.colour(row.colour))
            name = self._metrics.elidedText(row.label, _ELIDED, area.left() - 20)
            painter.drawText(QRectF(4, y, area.left(), line), Qt.AlignmentFlag.AlignVCenter, name)
            for x, text in zip(canvas.x(row.x), row.texts, strict=True):
                if area.left() - 1 <= x <= area.right() + 1:
                    painter.drawText(QRectF(x - 40, y, 80, line), _CENTRED, text)
            y += line

    def _centre(self, painter: QPainter, text: str, middle: float, top: float, room: float) -> None:
        text = self._metrics.elidedText(text, _ELIDED, room - 4)
        width = self._metrics.horizontalAdvance(text) + 4
        left = max(0.0, min(middle - width / 2, room - width))
        painter.drawText(QRectF(left, top, width, self._metrics.height()), _CENTRED, text)
