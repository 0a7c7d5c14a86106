"""The marks of one sheet, and what they make of its cells."""

import re
from dataclasses import dataclass, field
from typing import Any

from core.data.cells import UNCALCULATED

Place = tuple[int, int]  # the row and the column, from 0

# The binary formats store an error as one of these codes.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
OTHER_ERROR = "#VALUE!"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.')
_UNSHOWN = re.compile(r"\[[^\]]*\]|[_*].")


@dataclass
class Marks:
    from_1904: bool = False
    texts: dict[Place, str] = field(default_factory=dict)  # errors, and formulas with no result
    percents: dict[Place, float] = field(default_factory=dict)  # by how much the shown number is larger
    formulas: list[Place] = field(default_factory=list)  # with a stored result
    unopened: bool = False  # written by a program that does not calculate, and never saved by one that does
    doubtful: list[Place] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)

    def apply(self, rows: list[list[Any]]) -> None:
        """Write into the cells what their owner sees."""
        self._judge_zeros(rows)
        for (row, column), factor in self.percents.items():
            if type(value := _cell(rows, row, column)) in (int, float):
                rows[row][column] = f"{value * factor:.15g}%"
        for (row, column), text in self.texts.items():
            _widen(rows, row, column)
            rows[row][column] = text
        # A cell merged downwards, such as a patient's identifier, holds for each of its rows.
        for (top, left), (bottom, right) in self.merged:
            if left == right and (value := _cell(rows, top, left)) is not None:
                for cells in rows[top + 1 : bottom + 1]:
                    cells[left] = value

    def _judge_zeros(self, rows: list[list[Any]]) -> None:
        """Programs that write formulas without calculating them store 0 as every result."""
        by_column: dict[int, list[Place]] = {}
        for place in self.formulas:
            by_column.setdefault(place[1], []).append(place)
        for places in by_column.values():
            zeros = [place for place in places if _cell(rows, *place) == 0]
            if len(zeros) == len(places) and self.unopened:
                self.texts |= dict.fromkeys(zeros, UNCALCULATED)
            elif len(zeros) == len(places) or self.unopened:
                self.doubtful += zeros


def percent_factor(number_format: str) -> float | None:
    """100 where a format shows 0.05 as 5%, 1 where it merely writes "%" after the number, or else None."""
    if "%" in _UNSHOWN.sub("", _LITERAL.sub("", number_format)):
        return 100.0
    literals = (text.strip('"\\ ') for text in _LITERAL.findall(number_format))
    return 1.0 if "%" in literals else None


def _cell(rows: list[list[Any]], row: int, column: int) -> Any:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else None


def _widen(rows: list[list[Any]], row: int, column: int) -> None:
    """The library leaves out last rows and columns in which it sees only blanks."""
    width = len(rows[0]) if rows else 0
    if column >= width:
        for cells in rows:
            cells += [""] * (column + 1 - width)
    rows += ([""] * max(width, column + 1) for _ in range(row + 1 - len(rows)))
