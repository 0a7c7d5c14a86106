"""What a painter has to draw. Lengths are in pixels from the top left, and colours are roles of a palette."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.report.drawing.palette import Palette
from core.report.figure import Colour, Symbol

Style = Literal["plain", "strong", "title"]
Corner = tuple[float, float]

# In radii. A closed outline is filled, an open one is a stroke, and a circle has none.
OUTLINES: dict[Symbol, list[list[Corner]]] = {
    "circle": [],
    "square": [[(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)]],
    "triangle": [[(0, -1.2), (1.15, 0.85), (-1.15, 0.85)]],
    "triangle-down": [[(0, 1.2), (1.15, -0.85), (-1.15, -0.85)]],
    "diamond": [[(0, -1.25), (1.15, 0), (0, 1.25), (-1.15, 0)]],
    "cross": [[(-0.9, -0.9), (0.9, 0.9)], [(-0.9, 0.9), (0.9, -0.9)]],
    "plus": [[(-1.1, 0), (1.1, 0)], [(0, -1.1), (0, 1.1)]],
    "tick": [[(0, -1), (0, 1)]],
}


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.width + 2 * margin, self.height + 2 * margin)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


@dataclass(frozen=True, eq=False)
class Ink:
    _: KW_ONLY
    colour: Colour = "text"
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Stroke(Ink):
    """A nan breaks it. `dashes` are in units of its width."""

    x: Floats
    y: Floats
    width: float = 1.0
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True, eq=False)
class Polygon(Ink):
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Symbols(Ink):
    x: Floats
    y: Floats
    symbol: Symbol
    size: float
    hollow: bool

    @property
    def outline(self) -> float:
        """The width of its edge, or 0 if it is only filled."""
        is_stroke = any(len(part) == 2 for part in OUTLINES[self.symbol])
        return max(1.2, self.size / 5.5) if self.hollow or is_stroke else 0.0


@dataclass(frozen=True, eq=False)
class Label(Ink):
    """One line of plain text, whose middle is at height `y`. An `upright` one is turned about (x, y)."""

    text: str
    x: float
    y: float
    anchor: float = 0.5  # the share of its width that lies before x
    style: Style = "plain"
    upright: bool = False


@dataclass(frozen=True, eq=False)
class Cells:
    """Shares of the palette's heat scale, with the first row at the top. A nan is left clear."""

    shares: Floats
    box: Box

    def pixels(self, palette: Palette) -> NDArray[np.uint8]:
        """Red, green, blue and opacity."""
        ramp = np.array([list(bytes.fromhex(colour[1:])) for colour in palette.heat])
        stops, shares = np.linspace(0, 1, len(ramp)), np.nan_to_num(self.shares)
        channels = [np.interp(shares, stops, channel) for channel in ramp.T]
        return np.stack([*channels, 255 * np.isfinite(self.shares)], axis=-1).astype(np.uint8)


Shape = Stroke | Polygon | Symbols | Label | Cells


@dataclass(frozen=True)
class Layer:
    clip: Box
    shapes: list[Shape]


@dataclass(frozen=True)
class Lettering:
    """The painter's type: the height of a line, and the width that it gives a text."""

    line: float
    width: Callable[[str, Style], float]

    def shortened(self, text: str, room: float, style: Style = "plain") -> str:
        """The middle goes, since unions of subgroups differ only in how their names end."""
        whole = short = " ".join(text.split())
        kept = len(whole)
        while kept and (width := self.width(short, style)) > room:
            kept = max(0, min(kept - 1, int(kept * room / width) + 1))
            short = f"{whole[: (kept + 1) // 2]}…{whole[len(whole) - kept // 2 :]}"
        return short


def segments(ends: list[tuple[float, float, float, float]]) -> tuple[Floats, Floats]:
    """The x and y of one stroke, from the (x, y, x, y) of its separate pieces."""
    table = np.array(ends, dtype=float).reshape(-1, 4)
    gap = np.full((len(table), 1), np.nan)
    return np.hstack([table[:, ::2], gap]).ravel(), np.hstack([table[:, 1::2], gap]).ravel()


def rectangle(box: Box, colour: Colour, opacity: float = 1.0) -> Polygon:
    x, y = [box.left, box.right, box.right, box.left], [box.top, box.top, box.bottom, box.bottom]
    return Polygon(np.array(x), np.array(y), colour=colour, opacity=opacity)
