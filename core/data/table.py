"""A file's table, whatever its format."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from core.arrays import Bools, Ints
from core.data.cells import Cell, are_tidy, as_cell, match_key, no_value
from core.problems import Notice, Progress, no_progress

HEAD_ROWS = 200
# Few enough that no single call keeps other threads waiting.
_AT_ONCE = 20_000


class Unreadable(Exception):
    """A reader's refusal: the rest of a sentence that begins with the file's name."""

    def __init__(self, message: str, setting: str = "file") -> None:
        super().__init__(message, setting)
        self.message = message
        self.setting = setting


@dataclass(frozen=True, eq=False)
class Column:
    """Row i holds `values[codes[i]]`, so the work on a value is done once however often it occurs."""

    values: list[Cell]
    codes: NDArray[np.integer]

    @classmethod
    def of(cls, raw: Iterable[Any], convert: Callable[[Any], Cell] = as_cell) -> "Column":
        seen: dict[Any, int] = {}
        parts, rest = [np.empty(0, np.int32)], iter(raw)
        while keys := list(islice(rest, _AT_ONCE)):
            if bool in set(map(type, keys)):
                # Booleans go in as text because True and 1 are one key of a dict.
                keys = [as_cell(key) if isinstance(key, bool) else key for key in keys]
            for key in dict.fromkeys(keys):
                seen.setdefault(key, len(seen))
            parts.append(np.fromiter(map(seen.__getitem__, keys), np.int32, len(keys)))
        plain = convert is as_cell and are_tidy(seen)
        return cls(list(seen) if plain else [convert(value) for value in seen], np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer) -> Cell:
        return self.values[self.codes[row]]

    def take(self, rows: NDArray[Any]) -> "Column":
        """These rows, with only the values that they hold."""
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.values)) > 0
        if present.all():
            return Column(self.values, codes)
        values = [self.values[code] for code in np.flatnonzero(present).tolist()]
        return Column(values, (np.cumsum(present, dtype=np.int32) - 1)[codes])

    def matching(self) -> "Column":
        """With the values that match one another merged under the first of them."""
        first: dict[str, int] = {}
        merged = [first.setdefault(match_key(cell), code) for code, cell in enumerate(self.values)]
        return Column(self.values, np.array(merged, np.int32)[self.codes]).take(np.arange(len(self)))

    def blanked(self, marked: Bools, cell: Cell = "") -> "Column":
        """With `cell` in the marked rows."""
        codes = np.where(marked, len(self.values), self.codes)
        return Column([*self.values, cell], codes).take(np.arange(len(codes))) if marked.any() else self

    def map(self, function: Callable[[Cell], Any], dtype: DTypeLike = bool) -> NDArray[Any]:
        return np.fromiter((function(value) for value in self.values), dtype, len(self.values))[self.codes]

    def says(self, test: Callable[[Cell], bool]) -> Bools:
        """`map` for a test that no number passes. Results are nearly all distinct, and nearly all numbers."""
        passed = np.zeros(len(self.values), bool)
        passed[[code for code in self._worded if test(self.values[code])]] = True
        return passed[self.codes]

    def without_value(self, further: Sequence[object]) -> Bools:
        """The rows with one of the usual spellings of a missing value, or one of the user's own."""
        test = no_value(further)
        return self.map(test) if any(re.search(r"\d", str(own)) for own in further) else self.says(test)

    @cached_property
    def _worded(self) -> list[int]:
        return [
            code for code, cell in enumerate(self.values) if isinstance(cell, str) and not cell[:1].isdigit()
        ]


Fetch = Callable[[Sequence[int], Progress], list[Column]]
FetchPart = Callable[[int, Ints, Progress], Column]  # some rows of one column, in rising order


@dataclass(eq=False)
class Table:
    """Columns are decoded when first asked for, since an analysis needs few of a big file's."""

    names: list[str]
    labels: list[str]
    numbers: Ints  # each row's number in the file
    head: list[list[Cell]]  # the first HEAD_ROWS rows
    fetch: Fetch
    kind: Literal["comma-separated", "text", "workbook", "sas", "typed"]
    # Rows that are no part of the table, by reason, and the text of those that have any.
    skipped: dict[str, Ints] = field(default_factory=dict)
    margins: dict[int, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    # By column, the numbers of the rows whose formulas may never have been calculated.
    doubtful: dict[int, Ints] = field(default_factory=dict)
    from_1904: bool = False  # a workbook that counts its dates from 1904
    sheet: str | None = None
    path: Path = field(default_factory=Path)
    digest: str = ""
    fetch_part: FetchPart | None = None  # where that is quicker than fetching the whole column
    _columns: dict[int, Column] = field(default_factory=dict)
    _parts: dict[int, tuple[Ints, Column]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def title(self) -> str:
        return f'{self.path.name}, sheet "{self.sheet}"' if self.sheet else self.path.name

    def find(self, name: str) -> list[int]:
        """The columns of that name. An exact match is preferred to one in another letter case."""
        key = match_key(name)
        alike = [index for index, own in enumerate(self.names) if match_key(own) == key]
        return [index for index in alike if self.names[index] == name] or alike

    def load(self, names: Iterable[str | None], progress: Progress = no_progress) -> None:
        """Decode together those of these columns that exist."""
        self._load({index for name in names if name for index in self.find(name)}, progress)

    def column(self, index: int, progress: Progress = no_progress) -> Column:
        self._load({index}, progress)
        return self._columns[index]

    def part(self, index: int, rows: Ints, progress: Progress = no_progress) -> Column:
        """Some rows of a column. Of an ADLB's million results, a filter leaves a small share to decode."""
        if index in self._columns or self.fetch_part is None or 2 * len(rows) > len(self) or not len(rows):
            return self.column(index, progress).take(rows)
        if index in self._parts:
            known, column = self._parts[index]
            places = np.minimum(np.searchsorted(known, rows), len(known) - 1)
            if (known[places] == rows).all():
                return column.take(places)
        column = self.fetch_part(index, rows, progress)
        self._parts[index] = rows, column
        return column

    def _load(self, indices: set[int], progress: Progress) -> None:
        if wanted := sorted(indices - set(self._columns)):
            self._columns.update(zip(wanted, self.fetch(wanted, progress), strict=True))
