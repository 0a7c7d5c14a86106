"""Painting a figure's shapes with Qt, on a screen, in an image or in a PDF."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QApplication

from core.report.drawing.layout import lay_out
from core.report.drawing.palette import Palette
from core.report.drawing.shapes import (
    OUTLINES,
    Box,
    Cells,
    Label,
    Layer,
    Lettering,
    Polygon,
    Shape,
    Stroke,
    Style,
    Symbols,
)
from core.report.figure import Figure
from ui.plots.arrays import path_through, polygon_of

_SMOOTH_POINTS = 4_000  # Beyond this, hairlines without antialiasing keep a redraw quick.
_SMOOTH_PIECES = 60


class Picture:
    """A figure laid out at one size, in the application's font."""

    def __init__(self, figure: Figure, width: float, height: float) -> None:
        self._fonts = _fonts()
        self._metrics = {style: QFontMetricsF(font) for style, font in self._fonts.items()}
        lettering = Lettering(
            self._metrics["plain"].height(), lambda text, style: self._metrics[style].horizontalAdvance(text)
        )
        self.layers: Sequence[Layer] = lay_out(figure, lettering, width, height)

    def paint(self, painter: QPainter, palette: Palette) -> None:
        for layer in self.layers:
            painter.save()
            painter.setClipRect(_rect(layer.clip))
            for shape in layer.shapes:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint(painter, shape, palette)
            painter.restore()

    def _paint(self, painter: QPainter, shape: Shape, palette: Palette) -> None:
        if isinstance(shape, Cells):
            height, width = shape.shares.shape
            pixels = shape.pixels(palette).tobytes()
            image = QImage(pixels, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()
            painter.drawImage(_rect(shape.box), image)
            return
        colour = QColor(palette.css(shape.colour))
        colour.setAlphaF(shape.opacity)
        match shape:
            case Stroke() if len(shape.x) > 1:
                _stroke(painter, shape, colour)
            case Polygon() if len(shape.x) > 2:
                painter.fillPath(path_through(shape.x, shape.y), colour)
            case Symbols():
                _symbols(painter, shape, colour, QColor(palette.surface))
            case Label() if shape.text:
                self._label(painter, shape, colour)

    def _label(self, painter: QPainter, label: Label, colour: QColor) -> None:
        metrics = self._metrics[label.style]
        start = QPointF(-label.anchor * metrics.horizontalAdvance(label.text), metrics.capHeight() / 2)
        painter.save()
        painter.setFont(self._fonts[label.style])
        painter.setPen(colour)
        painter.translate(label.x, label.y)
        painter.rotate(-90 if label.upright else 0)
        painter.drawText(start, label.text)
        painter.restore()


def _fonts() -> dict[Style, QFont]:
    """A size in pixels gives the same layout on a screen, in an image and on a page."""
    family = QFontInfo(QApplication.font()).family()
    size = max(11, round(QFontMetricsF(QApplication.font()).height() * 0.7))
    fonts: dict[Style, QFont] = {"plain": QFont(family), "strong": QFont(family), "title": QFont(family)}
    for style, font in fonts.items():
        font.setPixelSize(size + (style == "title"))
        font.setWeight(QFont.Weight.Normal if style == "plain" else QFont.Weight.DemiBold)
    return fonts


def _rect(box: Box) -> QRectF:
    return QRectF(box.left, box.top, box.width, box.height)


def _stroke(painter: QPainter, stroke: Stroke, colour: QColor) -> None:
    pen = QPen(colour, stroke.width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if stroke.dashes:
        pen.setDashPattern(list(stroke.dashes))
    if np.isnan(stroke.x + stroke.y).sum() > _SMOOTH_PIECES or len(stroke.x) > _SMOOTH_POINTS:
        # Qt strokes hairlines far faster than wide ones, whose outlines it must fill.
        pen.setWidthF(min(stroke.width, 1.0))
        pen.setCosmetic(painter.paintEngine().type() == painter.paintEngine().Type.Raster)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(stroke.x) <= _SMOOTH_POINTS)
    painter.strokePath(path_through(stroke.x, stroke.y), pen)


def _symbols(painter: QPainter, symbols: Symbols, colour: QColor, surface: QColor) -> None:
    if len(symbols.x) > _SMOOTH_POINTS // 2:
        painter.setPen(QPen(colour, min(symbols.size, 3.0)))
        painter.drawPoints(polygon_of(symbols.x, symbols.y))
        return
    shape, radius = QPainterPath(), symbols.size / 2
    for part in OUTLINES[symbols.symbol]:
        shape.addPolygon(QPolygonF([QPointF(a * radius, b * radius) for a, b in part]))
        shape.closeSubpath()
    if shape.isEmpty():
        shape.addEllipse(QPointF(), radius, radius)
    painter.setPen(QPen(colour, symbols.outline) if symbols.outline else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(surface if symbols.hollow else colour)
    for at in zip(symbols.x.tolist(), symbols.y.tolist(), strict=True):
        painter.drawPath(shape.translated(*at))
