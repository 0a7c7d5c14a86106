"""A file's table, whatever its format."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from core.arrays import Bools, Ints
from core.data.cells import Cell, as_cell, match_key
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
        return cls([convert(value) for value in seen], np.concatenate(parts))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int | np.integer) -> Cell:
        return self.values[self.codes[row]]

    def take(self, rows: NDArray[Any]) -> "Column":
        """These rows, with only the values that they hold."""
        codes = self.codes[rows]
        present = np.bincount(codes, minlength=len(self.values)) > 0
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


Fetch = Callable[[Sequence[int], Progress], list[Column]]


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
    _columns: dict[int, Column] = field(default_factory=dict)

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

    def _load(self, indices: set[int], progress: Progress) -> None:
        if wanted := sorted(indices - set(self._columns)):
            self._columns.update(zip(wanted, self.fetch(wanted, progress), strict=True))
