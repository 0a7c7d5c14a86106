"""What goes on a PDF page: fills, lines of text and figures. Lengths are in pixels of 1/96 inch."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption

from core.report.drawing.palette import LIGHT
from core.report.figure import Figure
from ui.plots.painting import Picture


class Type:
    """A font with its line height and its colour in the light theme."""

    def __init__(self, family: str, size: int, strong: bool = False, colour: str = "text") -> None:
        self.font = QFont(family)
        self.font.setPixelSize(size)
        self.font.setWeight(QFont.Weight.DemiBold if strong else QFont.Weight.Normal)
        self.font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        self.font.setFeature(QFont.Tag("liga"), 0)  # so that a search for "efficacy" finds it
        self.colour, self.line = colour, round(size * 1.5)
        self._metrics = QFontMetricsF(self.font)
        self.baseline = (self.line + self._metrics.capHeight()) / 2

    def width(self, text: str) -> float:
        return self._metrics.horizontalAdvance(text)

    def wrap(self, text: str, width: float) -> list[str]:
        return [line for part in text.splitlines() for line in self._wrap(" ".join(part.split()), width)]

    def shorten(self, text: str, width: float) -> str:
        return self._metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width)

    def _wrap(self, text: str, width: float) -> list[str]:
        if self.width(text) <= width:
            return [text]
        layout, option = QTextLayout(text, self.font), QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        units, lines = text.encode("utf-16-le"), []  # Qt counts in these
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
            lines.append(units[start:end].decode("utf-16-le").rstrip())
        layout.endLayout()
        return lines


@dataclass(frozen=True)
class Fill:
    box: QRectF
    colour: str

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.box, QColor(LIGHT.css(self.colour)))


@dataclass(frozen=True)
class Words:
    text: str
    type: Type
    x: float
    y: float = 0.0
    share: float = 0.0  # of its width that lies left of x: 1 sets it flush right

    def paint(self, painter: QPainter) -> None:
        painter.setFont(self.type.font)
        painter.setPen(QColor(LIGHT.css(self.type.colour)))
        left = self.x - self.share * self.type.width(self.text)
        painter.drawText(QPointF(left, self.y + self.type.baseline), self.text)


@dataclass(frozen=True)
class Drawing:
    figure: Figure
    x: float
    width: float
    height: float
    scale: float

    def paint(self, painter: QPainter) -> None:
        picture = Picture(self.figure, round(self.width / self.scale), round(self.height / self.scale))
        painter.save()
        painter.translate(self.x, 0)
        painter.scale(self.scale, self.scale)
        picture.paint(painter, LIGHT)
        painter.restore()
