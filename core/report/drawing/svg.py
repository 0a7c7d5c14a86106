"""A figure as SVG, with no need of Qt or of any font on this computer."""

import base64
import re
import struct
import unicodedata
import zlib
from html import escape

import numpy as np

from core.arrays import Floats
from core.report.drawing.layout import lay_out
from core.report.drawing.palette import LIGHT, Palette
from core.report.drawing.shapes import (
    OUTLINES,
    Box,
    Cells,
    Label,
    Lettering,
    Polygon,
    Shape,
    Stroke,
    Style,
    Symbols,
)
from core.report.figure import Figure

_SIZES: dict[Style, int] = {"plain": 12, "strong": 12, "title": 13}
# These fonts have the same widths, which the table below rounds up, in ems.
_FAMILIES = "Arial, Helvetica, 'Liberation Sans', sans-serif"
_EMS = {" .,:;'!|/ijlftI": 0.29, "()[]-r": 0.34, "ckszJvxy": 0.51, "mM%": 0.87, "W…—": 1.0, "w": 0.73}
_WIDTHS = {letter: width for letters, width in _EMS.items() for letter in letters}
_ANCHORS = {0: "start", 0.5: "middle", 1: "end"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def to_svg(figure: Figure, width: int = 640, height: int = 380, palette: Palette = LIGHT) -> str:
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" '
        f'width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="{_FAMILIES}">',
        f"<title>{_text(figure.title)}</title><desc>{_text(figure.description)}</desc>",
        f'<rect width="{width}" height="{height}" fill="{palette.surface}"/>',
    ]
    clips = set()
    for layer in lay_out(figure, Lettering(16, _width), width, height):
        # Figures on one page share their ids, so a clip is named after its place: a clash then does no harm.
        place = _place(layer.clip)
        name = f"clip-{zlib.crc32(place.encode()):08x}"
        if name not in clips:
            clips.add(name)
            parts.append(f'<clipPath id="{name}"><rect {place}/></clipPath>')
        parts.append(f'<g clip-path="url(#{name})">')
        parts += [*filter(None, (_element(shape, palette) for shape in layer.shapes)), "</g>"]
    return "\n".join([*parts, "</svg>"])


def _width(text: str, style: Style) -> float:
    ems = sum(
        _WIDTHS.get(letter)
        or (1.0 if unicodedata.east_asian_width(letter) == "W" else 0.72 if letter.isupper() else 0.57)
        for letter in text
    )
    return ems * _SIZES[style] * (1.0 if style == "plain" else 1.07)


def _element(shape: Shape, palette: Palette) -> str:
    if isinstance(shape, Cells):
        picture = base64.b64encode(_png(shape.pixels(palette))).decode("ascii")
        return (
            f'<image {_place(shape.box)} preserveAspectRatio="none" style="image-rendering:pixelated" '
            f'xlink:href="data:image/png;base64,{picture}"/>'
        )
    colour = palette.css(shape.colour)
    fill = f'fill="{colour}" fill-opacity="{shape.opacity}"'
    stroke = f'stroke="{colour}" stroke-opacity="{shape.opacity}"'
    match shape:
        case Stroke():
            dashes = " ".join(f"{length * shape.width:.1f}" for length in shape.dashes) or "none"
            pen = f'stroke-width="{shape.width}" stroke-dasharray="{dashes}" stroke-linejoin="bevel"'
            return f'<path d="{_path(shape.x, shape.y)}" fill="none" {stroke} {pen}/>'
        case Polygon():
            return f'<path d="{_path(shape.x, shape.y)}" {fill}/>'
        case Symbols():
            outline = _outline(shape)
            path = "".join(f"M{x:.1f} {y:.1f}{outline}" for x, y in zip(shape.x, shape.y, strict=True))
            inside = f'fill="{palette.surface}"' if shape.hollow else fill
            return f'<path d="{path}" {inside} {stroke} stroke-width="{shape.outline:.1f}"/>'
        case Label():
            return _label(shape, fill) if shape.text else ""


def _label(label: Label, fill: str) -> str:
    size = _SIZES[label.style]
    turn = f' transform="rotate(-90 {label.x:.1f} {label.y:.1f})"' if label.upright else ""
    weight = "" if label.style == "plain" else ' font-weight="bold"'
    # The reader's font may be wider than the one laid out for, and would then push a number out of sight.
    fitted = f' textLength="{_width(label.text, label.style):.0f}" lengthAdjust="spacingAndGlyphs"'
    fitted = fitted if len(label.text) > 7 else ""
    return (
        f'<text x="{label.x:.1f}" y="{label.y + 0.35 * size:.1f}" font-size="{size}"{weight}{turn}{fitted} '
        f'text-anchor="{_ANCHORS[label.anchor]}" {fill}>{_text(label.text)}</text>'
    )


def _path(x: Floats, y: Floats) -> str:
    known = np.isfinite(x + y)
    moves = np.where(np.r_[False, known][:-1], "L", "M")[known]
    return "".join(f"{move}{a:.1f} {b:.1f}" for move, a, b in zip(moves, x[known], y[known], strict=True))


def _outline(symbols: Symbols) -> str:
    """Relative to the symbol's centre. A closed part ends where it began."""
    radius = symbols.size / 2
    if not OUTLINES[symbols.symbol]:
        arc = f"a{radius} {radius} 0 1 0"
        return f"m{-radius} 0{arc} {2 * radius} 0{arc} {-2 * radius} 0z"
    path, pen = "", np.zeros(2)
    for part in OUTLINES[symbols.symbol]:
        corners = radius * np.array(part)
        steps = np.diff(corners, axis=0, prepend=[pen])
        path += "m" + "l".join(f"{a:.2f} {b:.2f}" for a, b in steps) + "z"
        pen = corners[0]
    return path


def _place(box: Box) -> str:
    return f'x="{box.left:.2f}" y="{box.top:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'


def _text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _png(pixels: np.ndarray) -> bytes:
    height, width, _ = pixels.shape
    chunks = (
        b"IHDR" + struct.pack(">II5B", width, height, 8, 6, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels)),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
