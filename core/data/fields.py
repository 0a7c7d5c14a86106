"""The columns that both tables have: identifiers and durations."""

import re

import numpy as np

from core.arrays import Floats
from core.data.cells import Cell, identifier, match_key
from core.data.numbers import read_numbers
from core.data.remedy import remedy
from core.data.rows import Rows
from core.data.table import Column
from core.problems import InputError
from core.units import DAYS_PER_YEAR, YEARS_PER

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)


def read_ids(rows: Rows) -> Column:
    """The identifiers, each spelled one way. Rows that repeat the header are left out first."""
    name = rows.source.id
    header = match_key(name)
    if rows.ids is not None:
        return rows.ids
    rows.leave_out(
        rows.column(name, "id").map(lambda cell: isinstance(cell, str) and cell.casefold() == header),
        "repeats the header",
    )
    column = rows.column(name, "id")
    problem = "has lost digits in a spreadsheet, so patients could merge. Export identifiers as text."
    rows.refuse_cells(column.map(_is_rounded), column, name, "id", problem)
    spellings = Column.of(map(identifier, column.values))
    rows.ids = Column(spellings.values, spellings.codes[column.codes])
    return rows.ids


def _is_rounded(cell: Cell) -> bool:
    return bool(_ROUNDED.fullmatch(cell)) if isinstance(cell, str) else abs(cell) >= 1e15


def read_years(rows: Rows, column: Column, name: str | None, setting: str) -> Floats:
    """A column of times in the source's unit, as years from entry."""
    source, key = rows.source, rows.key
    if source.unit is None:
        raise InputError(f"Choose the unit of the {key}' times: days, weeks, months or years.", f"{key}.unit")
    times = read_numbers(rows, column, name, setting)
    years = times * YEARS_PER[source.unit]
    if source.study_day:
        days = times if source.unit == "days" else years * DAYS_PER_YEAR
        problem = f"is no study day, since day 1 follows day −1. Turn {key}.study_day off if entry is day 0."
        # Day 1 may have been rounded down in a longer unit: 0.03 months are 0.91 days.
        between = np.abs(days) < (1 if source.unit == "days" else 0.5)
        rows.refuse_cells(
            between, column, name, "study_day", problem, [remedy("Entry is day 0", source, study_day=False)]
        )
        years = np.where(days > 0, np.maximum(days - 1, 0), days) * YEARS_PER["days"]
    problem = f"{source.unit} is more than 1,000 years. Check the column and {key}.unit."
    rows.refuse_cells(np.abs(years) > 1000, column, name, "unit", problem)
    return years
