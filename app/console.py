"""Readable output and progress on any console, or on none."""

import codecs
import io
import os
import shutil
import sys
import textwrap
import threading
import time
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from core.machine_code.activity import compiling
from core.problems import Notice, Progress

if TYPE_CHECKING:
    from core.report.blocks import Block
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


def show_blocks(blocks: "Iterable[Block]") -> None:
    """All but the plots."""
    from core.report.blocks import Callout, Grid, Heading, Paragraph

    for block in blocks:
        match block:
            case Heading() | Paragraph():
                say(block.text)
            case Callout():
                say(f"{block.headline} {block.text}".strip())
            case Notice():
                say_notices([block])
            case Grid():
                show(block.table)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """On standard error: a bar on a terminal, else a line every few seconds. Quick work shows nothing."""
    bar, over = _Bar(), threading.Event()

    def watch_compiler() -> None:
        # The work cannot report while it waits for a kernel.
        while not over.wait(0.2):
            if sentence := compiling.sentence:
                bar.show_waiting(sentence)

    watcher = threading.Thread(target=watch_compiler, daemon=True)
    watcher.start()
    try:
        yield bar.advance
    finally:
        over.set()
        watcher.join()
        bar.clear()


class _Bar:
    def __init__(self) -> None:
        self._terminal, self._width = sys.stderr.isatty(), 0
        self._moving_since = self._due = 0.0
        self._start_clock()

    def advance(self, share: float, doing: str) -> None:
        now = time.monotonic()
        if not share:
            self._moving_since = now
        if now < self._due:
            return
        self._due, filled = now + (0.1 if self._terminal else 5), round(24 * share)
        left = f", {(now - self._moving_since) * (1 - share) / share:.0f} s left" if share > 0.005 else ""
        self._write(f"[{'#' * filled}{'.' * (24 - filled)}] {share:4.0%}  {doing}{left}")

    def show_waiting(self, sentence: str) -> None:
        """Time spent compiling does not make the work long, so it puts no line into a pipe."""
        self._start_clock()
        if self._terminal:
            self._write(sentence)

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _start_clock(self) -> None:
        self._moving_since = time.monotonic()
        self._due = self._moving_since + (0.5 if self._terminal else 2)

    def _write(self, line: str) -> None:
        if self._terminal:
            line = line[: shutil.get_terminal_size().columns - 1]
            self._width = max(self._width, len(line))
        print(line.ljust(self._width), end="\r" if self._terminal else "\n", file=sys.stderr, flush=True)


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
