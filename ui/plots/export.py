"""A figure as an image or as SVG, in the light theme, with no window on screen.

A QApplication must exist. These functions may be called from a worker: the drawing itself is handed to
the UI thread, which owns all graphics items.
"""

import re
import zlib
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize
from PySide6.QtGui import QImage, QPaintDevice, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator

from core.files import replacing
from core.report.figure import Figure
from ui.plots.item import FigureItem
from ui.theme import LIGHT
from ui.workers import on_ui_thread


def to_image(figure: Figure, width: int = 640, height: int = 380, scale: float = 3.0) -> QImage:
    """Laid out at `width` by `height`, with `scale` times as many pixels each way."""
    image = QImage(round(width * scale), round(height * scale), QImage.Format.Format_RGB32)
    on_ui_thread(lambda: _draw(figure, image, width, height))
    return image


def to_png(figure: Figure, width: int = 640, height: int = 380, scale: float = 3.0) -> bytes:
    buffer = QBuffer()
    to_image(figure, width, height, scale).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def to_svg(figure: Figure, width: int = 640, height: int = 380) -> str:
    def draw() -> str:
        buffer = QBuffer()
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version has no clipping.
        generator.setOutputDevice(buffer)
        # Axes are played from a QPicture, which Qt rescales unless the resolutions agree. On macOS it is 72.
        generator.setResolution(QPicture().logicalDpiX())
        generator.setSize(QSize(width, height))
        generator.setViewBox(QRectF(0, 0, width, height))
        generator.setTitle(figure.title)
        generator.setDescription(figure.description)
        _draw(figure, generator, width, height)
        return bytes(buffer.data().data()).decode("utf-8")

    svg = on_ui_thread(draw)
    # The reader's computer may lack this one's font, and would then choose one with serifs.
    svg = re.sub(r'(<[^<>]* font-family=")([^"]*)"', r"\1'\2', Arial, sans-serif" + '"', svg)
    # Figures in one HTML page share a namespace, and Qt numbers each one's clips from 1.
    prefix = f"clip{zlib.crc32(svg.encode()):08x}-"
    return re.sub(r'(<clipPath id="|<g clip-path="url\(#)clipPath', rf"\1{prefix}", svg)


def to_picture(figure: Figure, width: int, height: int) -> QPicture:
    """Lines and letters, to be played on a device whose resolution is the picture's."""
    picture = QPicture()
    picture.setBoundingRect(QRect(0, 0, width, height))
    on_ui_thread(lambda: _draw(figure, picture, width, height))
    return picture


def save_figure(figure: Figure, path: Path, width: int = 640, height: int = 380) -> None:
    """Write SVG or PNG, as the file's name says."""
    svg = path.suffix.lower() == ".svg"
    content = to_svg(figure, width, height).encode("utf-8") if svg else to_png(figure, width, height)
    with replacing(path) as stream:
        stream.write(content)


def _draw(figure: Figure, device: QPaintDevice, width: int, height: int) -> None:
    view, item, source = pg.GraphicsView(background=None), FigureItem(), QRectF(0, 0, width, height)
    view.resize(width, height)
    view.addItem(item)
    item.show_figure(figure, LIGHT, source)
    target = QRectF(0, 0, device.width(), device.height())
    with QPainter(device) as painter:
        painter.fillRect(target, LIGHT.colour("surface"))
        view.scene().render(painter, target, source)
    view.close()
    view.deleteLater()
