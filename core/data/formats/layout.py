"""Finding the table in a sheet or a text file: under its title, and above its footnotes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median_high
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.arrays import Ints
from core.data.cells import Cell, quoted, shown
from core.data.limits import MOST_COLUMNS
from core.data.table import HEAD_ROWS, Column, Fetch, FetchPart, Table, Unreadable
from core.problems import Notice, Progress

_NUMERIC = re.compile(r"[-+<]?[\d.,/: -]*\d([eE][-+]?\d+)?%?")
_NOTE = re.compile(r"[*#†‡§¹²³(]|(foot)?notes?\b|source\b|abbreviations?\b", re.IGNORECASE)
_CLOSING = re.compile(r"((grand )?totals?|sum|mean|average|median):?|n ?= ?\d+|confidential", re.IGNORECASE)
_MOST_NOTES = 30


@dataclass(frozen=True)
class Grid:
    """Every row of a sheet or a text file."""

    filled: NDArray[np.integer]  # the cells of each row that are not blank
    row: Callable[[int], list[Cell]]
    columns: Fetch
    widths: NDArray[np.integer] | None = None  # all cells of each row, where rows can differ
    ends_in_newline: bool = True
    part: FetchPart | None = None
    doubtful: Sequence[tuple[int, int]] = ()  # the row and column of formulas that may be uncalculated


def table_in(
    grid: Grid, kind: Literal["comma-separated", "text", "workbook"], header_row: int | None
) -> Table:
    rows = np.flatnonzero(grid.filled)
    if not len(rows):
        raise Unreadable("is empty. Choose the file, or the sheet, that holds the data.")
    if header_row is not None and header_row - 1 not in rows:
        raise Unreadable(f"has nothing in row {header_row}. Change `header_row`.", "header_row")
    header = _header(grid, rows) if header_row is None else header_row - 1
    titles = [shown(cell) for cell in grid.row(header)]
    if len(titles) > MOST_COLUMNS:
        raise Unreadable(f"has more than {MOST_COLUMNS:,} columns, the limit. Export only those needed.")
    below = rows[rows > header]
    body = below[: len(below) - _footnotes(grid, below, int(grid.filled[header]))]
    above, notes = rows[rows < header], below[len(body) :]
    _check_widths(grid, body, len(titles))

    padded = [(grid.row(row) + [""] * len(titles))[: len(titles)] for row in body[:HEAD_ROWS].tolist()]
    kept = [j for j, title in enumerate(titles) if title or any(row[j] != "" for row in padded)]

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        return [column.take(body) for column in grid.columns([kept[i] for i in indices], progress)]

    empty = np.flatnonzero(grid.filled[: rows[-1]] == 0)
    margins = {
        row + 1: " ".join(shown(cell) for cell in grid.row(row) if cell != "")
        for row in [*above[:HEAD_ROWS].tolist(), *notes.tolist()]
    }
    table = Table(
        names=[titles[j] or f"Column {j + 1}" for j in kept],
        labels=[""] * len(kept),
        numbers=body + 1,
        head=[[row[j] for j in kept] for row in padded],
        fetch=fetch,
        kind=kind,
        skipped={"above the header": above + 1, "empty": empty + 1, "a note below the table": notes + 1},
        margins=margins,
    )
    if part := grid.part:
        table.fetch_part = lambda index, rows, progress: part(kept[index], body[rows], progress)
    places = np.array(grid.doubtful, np.int64).reshape(-1, 2)
    for column in set(kept).intersection(places[:, 1].tolist()):
        table.doubtful[kept.index(column)] = places[places[:, 1] == column, 0] + 1
    if len(notes):
        message = f"The table was taken to end above row {notes[0] + 1}, {quoted(margins[notes[0] + 1])}."
        table.notices.append(Notice("footnote", message))
    return table


def _words(cells: list[Cell]) -> int:
    return sum(isinstance(cell, str) and cell != "" and not _NUMERIC.fullmatch(cell) for cell in cells)


def _header(grid: Grid, rows: Ints) -> int:
    """Of the rows that span the table, down to the first with a number, the one with most words."""
    usual = median_high(grid.filled[rows[:HEAD_ROWS]].tolist())
    if grid.widths is not None:
        # Separators in a title split it too, but seldom into as many cells as the table has.
        widths = grid.widths[rows[:HEAD_ROWS]]
        first = int(np.argmax(widths == np.bincount(widths).argmax()))
        if _words(grid.row(rows[first])) == grid.filled[rows[first]] >= usual:
            rows = rows[first:]
    candidates: dict[int, int] = {}
    for row in rows[:HEAD_ROWS].tolist():
        if grid.filled[row] > 0.6 * usual:
            candidates[row] = _words(grid.row(row))
            if candidates[row] < grid.filled[row] and grid.filled[row] >= usual:
                break
    return max(candidates, key=lambda row: (candidates[row], grid.filled[row]))


def _footnotes(grid: Grid, below: Ints, width: int) -> int:
    """How many of the last rows are notes: prose, in a row that is mostly blank or set apart."""

    def first_cell(row: int) -> str:
        return next((shown(cell) for cell in grid.row(row) if cell != ""), "")

    def continues_table(row: int) -> bool:
        """Whether it has a word, past its first cell, that its column has higher up."""
        words = [(j, cell) for j, cell in enumerate(grid.row(row)) if cell != ""][1:]
        return any(cells[j : j + 1] == [cell] for j, cell in words if _words([cell]) for cells in upper)

    if len(below) < 2:
        return 0
    upper = [grid.row(row) for row in below[: min(len(below) // 2, 20)]]
    # Identifiers can look like notes too, as "Patient 12" and "#12" do.
    usual = [first_cell(row) for row in below[: min(len(below) // 2, 20)]]
    usual_words, marks_tell = max(len(text.split()) for text in usual), not any(map(_NOTE.match, usual))
    last = below[-_MOST_NOTES - 1 :].tolist()
    count = 0
    for index in range(len(last) - 1, 0, -1):
        row, text = last[index], first_cell(last[index])
        prose = len(text.split()) > usual_words or (marks_tell and bool(_NOTE.match(text)))
        apart = row - last[index - 1] > 1
        sparse = grid.filled[row] <= max(1, width // 2)
        all_words = _words(grid.row(row)) == grid.filled[row]
        short_and_apart = apart and grid.filled[row] < width
        lone_word = all_words and grid.filled[row] == 1 < width - 1
        split = all_words and grid.widths is not None and grid.widths[row] != grid.widths[below[0]]
        note = prose and (sparse or short_and_apart or split or (apart and all_words))
        if not (note or (apart and lone_word) or _CLOSING.fullmatch(text)) or continues_table(row):
            break
        count += 1
    return count


def _check_widths(grid: Grid, body: Ints, width: int) -> None:
    if grid.widths is None or not len(body):
        return
    widths = grid.widths[body]
    usual = int(np.bincount(widths).argmax())
    # Blanks past the header are harmless where rows are padded alike, but a lone long row has shifted.
    for row in body[widths > width][:HEAD_ROWS].tolist() + body[widths > max(width, usual)][:1].tolist():
        if grid.widths[row] > usual or any(cell != "" for cell in grid.row(row)[width:]):
            raise Unreadable(
                f"has {grid.widths[row]} cells in row {row + 1} but {width} in its header. Put quotes round "
                "any value that holds the separator, or set `header_row` if the header is another row."
            )
    short = body[widths < min(width, usual)]
    if len(short) == 1 and short[0] == body[-1] and not grid.ends_in_newline:
        raise Unreadable(
            f"ends in the middle of row {body[-1] + 1}, so it is truncated. Copy or export it again."
        )
    # Some programs drop the blanks that end a row, but then no row ends in one.
    if len(short) and any(grid.row(row)[-1] == "" for row in body[widths >= width][:HEAD_ROWS].tolist()):
        raise Unreadable(
            f"has {grid.widths[short[0]]} cells in row {short[0] + 1} but {width} in its header. "
            "A cell is missing, or the row is broken over two lines. Mend that row."
        )
