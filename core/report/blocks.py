"""A report as a list of blocks. All text is plain: a renderer never reads it as markup."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from core.problems import Notice
from core.report.figure import Figure
from core.report.tables import Table

Tone = Literal["neutral", "good", "warning", "bad", "quiet"]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    muted: bool = False


@dataclass(frozen=True)
class Callout:
    """An answer and the sentences behind it. A `leading` one is the answer of the whole report."""

    headline: str
    text: str = ""
    tone: Tone = "neutral"
    leading: bool = False


@dataclass(frozen=True)
class Grid:
    """A table, whose rows numbered in `strong` are bold."""

    table: Table
    strong: tuple[int, ...] = ()


@dataclass(frozen=True)
class Plots:
    """One or two figures side by side, `height` pixels high."""

    figures: Sequence[Figure]
    height: int = 280


Block = Heading | Paragraph | Callout | Notice | Grid | Plots


@dataclass(frozen=True)
class Report:
    kind: str  # such as "Closed report of look 2"
    study: str
    marking: str  # who may read it; on every page
    confidential: bool
    facts: Sequence[tuple[str, str]]  # under the title
    blocks: Sequence[Block]
    notices: Sequence[Notice] = ()  # the warnings among the blocks, for a command to repeat
    failed: bool = False  # its look allows no decision, or a check of that look fails


def in_pairs(figures: Sequence[Figure], height: int = 280) -> list[Block]:
    return [Plots(figures[i : i + 2], height) for i in range(0, len(figures), 2)]


def tempered(tone: Tone, notices: Iterable[Notice]) -> Tone:
    """A headline is never green beside a prominent warning."""
    return "warning" if tone == "good" and any(notice.prominent for notice in notices) else tone


def notice_word(notice: Notice) -> str:
    return "Warning" if notice.prominent else "Note"
