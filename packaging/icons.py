"""The program's icon in each system's format, from the one SVG."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from identity import ROOT

SVG = ROOT / "resources" / "icons" / "jointenrich.svg"
_WINDOWS_SIZES = (16, 24, 32, 48, 64, 256)
_MAC_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}


def write_icons(folder: Path) -> None:
    """Both formats are a short index and a PNG for each size. Qt's own writers keep one size only."""
    images = [_png(size) for size in _WINDOWS_SIZES]
    index, offset = struct.pack("<3H", 0, 1, len(images)), 6 + 16 * len(images)
    for size, image in zip(_WINDOWS_SIZES, images, strict=True):
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    (folder / "jointenrich.ico").write_bytes(index + b"".join(images))
    entries = b"".join(_chunk(kind, _png(size)) for kind, size in _MAC_SIZES.items())
    (folder / "jointenrich.icns").write_bytes(_chunk(b"icns", entries))


def _chunk(kind: bytes, content: bytes) -> bytes:
    return kind + struct.pack(">I", 8 + len(content)) + content


def _png(size: int) -> bytes:
    image, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(SVG)).render(painter)
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())
