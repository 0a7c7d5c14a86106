"""What loading a look gives: the cohort, what the checks found, and what became of every row.

Rows are numbered as their owner sees them: as in a spreadsheet for text files and workbooks, and
from the first observation for the other formats.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from core.arrays import Ints
from core.data.cohort import Cohort
from core.data.limits import MOST_ROWS
from core.data.remedy import Remedy
from core.problems import InputError, Notice

Role = Literal["patients", "join", "samples"]


@dataclass(frozen=True)
class LeftOut:
    reason: str
    count: int
    rows: str  # such as "2-5, 9"; see `row_numbers`


@dataclass(frozen=True)
class Account:
    """`read` is `used` plus all that is left out. Wide samples count each visit of a row as one."""

    table: Role
    file: str
    sheet: str | None
    read: int
    used: int
    left_out: tuple[LeftOut, ...]


@dataclass(frozen=True)
class Finding:
    """The outcome of a check, with the rows behind it where there are any."""

    code: str
    message: str
    level: Literal["error", "warning", "note"] = "note"
    table: Role | None = None
    rows: str = ""
    key: str | None = None
    remedies: tuple[Remedy, ...] = ()


class DataError(InputError):
    """Data that cannot be used. The message is that of the first finding."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(findings[0].message, findings[0].key)
        self.findings = findings


@dataclass(frozen=True)
class LookData:
    cohort: Cohort
    notices: tuple[Notice, ...] = ()
    sources: tuple[Path, ...] = ()
    digests: tuple[str, ...] = ()  # the SHA-256 of each source
    accounts: tuple[Account, ...] = ()
    findings: tuple[Finding, ...] = ()  # the notices again, with their rows


def row_ranges(numbers: Ints) -> str:
    """Row numbers as text, with runs joined: "2-5, 9"."""
    if not len(numbers):
        return ""
    # Counting is quicker than sorting, but a DataFrame's row labels may be of any size.
    rows = np.flatnonzero(np.bincount(numbers)) if numbers.max() <= MOST_ROWS else np.unique(numbers)
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.r_[0, breaks + 1]].tolist(), rows[np.r_[breaks, -1]].tolist()
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def row_numbers(ranges: str) -> Ints:
    rows: list[int] = []
    for run in ranges.split(", ") if ranges else ():
        first, _, last = run.partition("-")
        rows.extend(range(int(first), int(last or first) + 1))
    return np.array(rows, dtype=np.int64)


def first_rows(ranges: str, most: int = 8) -> str:
    """The beginning of a list of rows, for a sentence or a report."""
    runs = ranges.split(", ", most)
    return ", ".join(runs[:most]) + (", …" if len(runs) > most else "")


def named_rows(ranges: str, most: int = 8) -> str:
    """Such as "row 5" or "rows 2-5, 9"."""
    return f"{'row' if ranges.isdecimal() else 'rows'} {first_rows(ranges, most)}"
