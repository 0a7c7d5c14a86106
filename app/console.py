"""Readable output and progress on any console, or on none."""

import codecs
import io
import os
import shutil
import sys
import textwrap
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from core.problems import Notice, Progress

if TYPE_CHECKING:
    from core.report.tables import Table

RESULT, NO_RESULT, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_PLAIN = {
    "−": "-",
    "–": "-",
    "—": "-",
    "≥": ">=",
    "≤": "<=",
    "±": "+/-",
    "×": "x",
    "’": "'",
    "“": '"',
    "”": '"',
}


def prepare_streams() -> None:
    """A windowed program has no streams, and an old console no θ."""
    codecs.register_error("spell", _spell)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w"), encoding="utf-8"))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def say(*paragraphs: str) -> None:
    width = min(shutil.get_terminal_size().columns, 100)
    for paragraph in filter(None, paragraphs):
        print(textwrap.fill(paragraph, width, break_long_words=False, break_on_hyphens=False), end="\n\n")


def complain(message: str) -> None:
    print(f"jointenrich: {message}", file=sys.stderr)


def say_notices(notices: Iterable[Notice]) -> None:
    say(*(f"{'WARNING' if notice.prominent else 'Note'}: {notice.message}" for notice in notices))


def show(*tables: "Table") -> None:
    for table in tables:
        if not table.rows:
            continue
        widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
        print(table.title)
        for row in (table.header, ["-" * width for width in widths], *table.rows):
            cells = zip(row, widths, strict=True)
            line = (
                cell.ljust(n) if i < table.text_columns else cell.rjust(n)
                for i, (cell, n) in enumerate(cells)
            )
            print(f"  {'  '.join(line)}".rstrip())
        print()


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On standard error: a bar on a terminal, else a line every few seconds. Quick work shows nothing."""
    terminal, began = sys.stderr.isatty(), time.monotonic()
    due, moving_since, width = began + (0.5 if terminal else 2), began, 0

    def progress(share: float, doing: str) -> None:
        nonlocal due, moving_since, width
        now = time.monotonic()
        moving_since = moving_since if share else now
        if now < due:
            return
        due, filled = now + (0.1 if terminal else 5), round(24 * share)
        left = f", {(now - moving_since) * (1 - share) / share:.0f} s left" if share > 0.005 else ""
        line = f"[{'#' * filled}{'.' * (24 - filled)}] {share:4.0%}  {doing}{left}"
        if terminal:
            line = line[: shutil.get_terminal_size().columns - 1]
            width = max(width, len(line))
        print(line.ljust(width), end="\r" if terminal else "\n", file=sys.stderr, flush=True)

    try:
        yield progress
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        letter = name.split()[3].lower().replace("lamda", "lambda") if " LETTER " in name else "?"
        return letter.capitalize() if "CAPITAL" in name else letter
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or bare or "?"
