"""A figure as an image or as SVG, in the light theme. A QApplication must exist; any thread may call these."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter

from core.files import replacing
from core.report.drawing.palette import LIGHT
from core.report.drawing.svg import to_svg
from core.report.figure import Figure
from ui.plots.painting import Picture


def to_image(figure: Figure, width: int = 640, height: int = 380, scale: float = 3.0) -> QImage:
    """Laid out at `width` by `height`, with `scale` times as many pixels each way."""
    image = QImage(round(width * scale), round(height * scale), QImage.Format.Format_RGB32)
    image.fill(LIGHT.surface)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        Picture(figure, width, height).paint(painter, LIGHT)
    return image


def save_figure(figure: Figure, path: Path, width: int = 640, height: int = 380) -> None:
    """Write SVG or PNG, as the file's name says."""
    svg = path.suffix.lower() == ".svg"
    content = to_svg(figure, width, height).encode("utf-8") if svg else _png(to_image(figure, width, height))
    with replacing(path) as stream:
        stream.write(content)


def _png(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
