"""Numbers as people write them: either decimal mark, and separators between thousands."""

import math
import re
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.data.cells import Cell, is_missing, quoted
from core.data.remedy import remedy
from core.data.rows import Rows
from core.data.table import Column, Table


def _grammar(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{separators}]\d{{3}})+"
    return re.compile(rf"[-+−]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?", re.ASCII)


_GRAMMAR = {".": _grammar(".", ", '’"), ",": _grammar(",", ". '’")}
_TO_PYTHON = {".": str.maketrans("−", "-", ", '’"), ",": str.maketrans("−,", "-.", ". '’")}
_EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_NOT_PLAIN = re.compile(r"[^0-9.eE+-]")
_HUNDREDS = re.compile(r"[1-9]\d\d", re.ASCII)


def number(cell: Cell, mark: str = ".") -> float:
    """The cell's finite value, or NaN."""
    if isinstance(cell, str):
        if not _GRAMMAR[mark].fullmatch(cell):
            return math.nan
        try:
            cell = float(cell if mark == "." else cell.translate(_TO_PYTHON[mark]))
        except ValueError:
            cell = float(str(cell).translate(_TO_PYTHON[mark]))
    return cell if math.isfinite(cell) else math.nan


def is_number(cell: Cell) -> bool:
    return not (math.isnan(number(cell, ".")) and math.isnan(number(cell, ",")))


def any_number(cell: Cell) -> float:
    """The cell's value under whichever decimal mark reads it, without a % sign; or NaN."""
    cell = cell.removesuffix("%").rstrip() if isinstance(cell, str) else cell
    value = number(cell, ".")
    return number(cell, ",") if math.isnan(value) else value


def read_numbers(rows: Rows, column: Column, name: str | None, setting: str) -> Floats:
    """Every cell as a number."""
    mark = decimal_mark(rows, column, name)
    values = _plain_numbers(column) if mark == "." else None
    if values is None:
        values = column.map(lambda cell: number(cell, mark), np.float64)
    bad = np.isnan(values)
    other_mark = bad.any() and is_number(column[bad.argmax()])
    problem = (
        f'is not a number with "{mark}" as its decimal mark. Write all alike, or set {rows.key}.decimal.'
        if other_mark
        else "is not a number. Correct the file, or choose another column."
    )
    rows.refuse_cells(bad, column, name, "decimal" if other_mark else setting, problem)
    return values


def _plain_numbers(column: Column) -> Floats | None:
    """All at once, if they are stored as numbers or spelled as programs spell them."""
    texts = "".join([cell for cell in column.values if isinstance(cell, str)])
    try:
        values = None if _NOT_PLAIN.search(texts) else np.array(list(map(float, column.values)), np.float64)
    except ValueError:
        return None
    return None if values is None else np.where(np.isfinite(values), values, np.nan)[column.codes]


def decimal_mark(rows: Rows, column: Column, name: str | None) -> str:
    """The mark that is set, or else the one that the column or the rest of its table proves."""
    if rows.source.decimal:
        return rows.source.decimal
    if mark := _proven_mark(column.values):
        return mark
    doubtful = column.map(lambda cell: isinstance(cell, str) and bool(_EITHER.fullmatch(cell)))
    if not doubtful.any():
        return "."
    cell = column[doubtful.argmax()]
    marks = _marks_in(rows.table, rows.source.id)
    commas = any("," in cell for cell in column.values if isinstance(cell, str))
    if not marks and not commas and rows.table.kind not in ("text", "workbook"):
        marks = {"."}
    # Among 870 and 912, 1.034 is likelier a thousand than a fraction, whatever the other columns say.
    grouped = any(isinstance(other, str) and _HUNDREDS.fullmatch(other) for other in column.values)
    if len(marks) == 1 and not (grouped and marks <= set(str(cell))):
        return marks.pop()
    readings = f"{number(cell, '.'):g} or {number(cell, ','):g}"
    problem = f'{quoted(cell)} could be {readings}. Set {rows.key}.decimal to "." or ",".'
    offers = [remedy(f"It is {number(cell, mark):g}", rows.source, decimal=mark) for mark in _GRAMMAR]
    rows.refuse(doubtful, "ambiguous-number", problem, "decimal", name, offers)


def table_mark(rows: Rows, column: Column) -> str:
    """The likeliest mark of numbers that stand within text, such as "<0,6"."""
    return _proven_mark(column.values) or min(_marks_in(rows.table, rows.source.id), default=".")


def _proven_mark(cells: Iterable[Cell]) -> str | None:
    """The mark of the first cell that only one mark can read."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0]
    return None


def _marks_in(table: Table, identifier: str | None) -> set[str]:
    numeric = (
        cells
        for index, cells in enumerate(zip(*table.head, strict=True))
        if index not in table.find(identifier or "") and all(is_missing(c) or is_number(c) for c in cells)
    )
    return {mark for cells in numeric if (mark := _proven_mark(cells))}
