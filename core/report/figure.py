"""A plot as plain data. Pure functions build one from results; core/report/drawing lays it out.

A colour is a series number, or one of "text", "muted", "accent", "good", "warning" and "bad". A series
number also picks a dash and a symbol, so that no plot relies on colour alone. Marks with a label are in
the legend. A nan breaks a line, so that one Line can hold many short paths.
"""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from numpy.typing import NDArray

Numbers = Sequence[float] | NDArray[Any]
Colour = int | str
Dash = Literal["solid", "dash", "dot", "dash-dot", "long-dash"]
Symbol = Literal["circle", "square", "triangle", "diamond", "triangle-down", "cross", "plus", "tick"]

DASHES: tuple[Dash, ...] = ("solid", "dash", "dash-dot", "dot", "long-dash")
SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "triangle", "diamond", "triangle-down", "cross", "plus")


@dataclass(frozen=True, eq=False)
class Mark:
    _: KW_ONLY
    label: str = ""
    colour: Colour = 0
    opacity: float = 1.0


@dataclass(frozen=True, eq=False)
class Line(Mark):
    """With `steps`, each y holds until the next x, as in a Kaplan–Meier curve."""

    x: Numbers
    y: Numbers
    _: KW_ONLY
    dash: Dash | None = None
    width: float = 2.0
    symbol: Symbol | None = None
    steps: bool = False


@dataclass(frozen=True, eq=False)
class Points(Mark):
    x: Numbers
    y: Numbers
    _: KW_ONLY
    symbol: Symbol | None = None
    size: float = 8.0
    hollow: bool = False


@dataclass(frozen=True, eq=False)
class Band(Mark):
    """The area between two curves. An infinite limit runs to the edge of the plot."""

    x: Numbers
    low: Numbers
    high: Numbers
    _: KW_ONLY
    steps: bool = False
    opacity: float = 0.16


@dataclass(frozen=True, eq=False)
class Region(Mark):
    """A polygon, or a bar. Infinite corners lie on the edge of the plot."""

    x: Numbers
    y: Numbers
    _: KW_ONLY
    opacity: float = 0.16


@dataclass(frozen=True, eq=False)
class ErrorBars(Mark):
    """Intervals at the positions `at`: upright, or lying as in a forest plot."""

    at: Numbers
    low: Numbers
    high: Numbers
    _: KW_ONLY
    horizontal: bool = False
    width: float = 1.6


@dataclass(frozen=True, eq=False)
class Rule(Mark):
    """A line across the plot at `x` or at `y`, with `text` written beside it."""

    _: KW_ONLY
    x: float | None = None
    y: float | None = None
    text: str = ""
    colour: Colour = "muted"
    dash: Dash = "dash"
    width: float = 1.2


@dataclass(frozen=True, eq=False)
class Text(Mark):
    x: float
    y: float
    text: str
    _: KW_ONLY
    colour: Colour = "text"
    side: Literal["centre", "above", "below", "left", "right"] = "centre"
    strong: bool = False


@dataclass(frozen=True, eq=False)
class HeatMap(Mark):
    """`values[j, i]` belongs to `x[i]` and `y[j]`, which rise in even steps. The label names the scale."""

    x: Numbers
    y: Numbers
    values: NDArray[Any]
    _: KW_ONLY
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Axis:
    """Limits that are None follow the data. `ticks` maps positions to names, as for categories."""

    label: str = ""
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    log: bool = False
    ticks: Mapping[float, str] | None = None
    percent: bool = False  # shares are written as percentages
    reverse: bool = False
    dates: bool = False  # positions are the ordinals of dates


@dataclass(frozen=True)
class AxisRow:
    """A row of texts under the x axis, such as the numbers at risk."""

    label: str
    x: Numbers
    texts: Sequence[str]
    colour: Colour = "text"


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Mark]
    rows: Sequence[AxisRow] = ()
    description: str = ""  # what the plot shows, for its tooltip and for screen readers
