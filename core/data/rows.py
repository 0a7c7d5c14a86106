"""The rows of a table that are still in use, and the reasons why the others are not."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np

from core.arrays import Bools, Ints
from core.data.account import Account, DataError, Finding, LeftOut, Role, named_rows, row_ranges
from core.data.cells import UNCALCULATED, listed, match_key, quoted
from core.data.limits import FEW_CELLS
from core.data.remedy import Remedy
from core.data.table import Column, Table
from core.problems import InputError, Progress, no_progress, part_of
from core.study.mapping import SamplesSource, TableSource
from core.words import counted

_RECALCULATE = "Open the workbook in a spreadsheet program, have it recalculate, and save it."


class Rows:
    """Masks and columns run over the rows in use, so they shorten with each `leave_out`."""

    def __init__(self, table: Table, role: Role, source: TableSource, repeats: int = 1) -> None:
        self.table, self.role, self.source = table, role, source
        self.key = "samples" if role == "samples" else "patients"
        # A wide table's row is in use once for each of its visits.
        self.index: Ints = np.repeat(np.arange(len(table)), repeats)
        self.visit: Ints = np.tile(np.arange(repeats), len(table))
        self.findings = [Finding(n.code, n.message, "note", role) for n in table.notices]
        self._left_out = {reason: [numbers] for reason, numbers in table.skipped.items() if len(numbers)}
        self.ids: Column | None = None  # once `read_ids` has read them
        self._amended: dict[int, Column] = {}
        self._taken: dict[int, Column] = {}
        self._doubted: set[int] = set()
        self._read = len(self.index) + sum(map(len, table.skipped.values()))

    def __len__(self) -> int:
        return len(self.index)

    @property
    def numbers(self) -> Ints:
        return self.table.numbers[self.index]

    def key_of(self, setting: str) -> str:
        """A setting is a key of this table's mapping, unless it names its own table."""
        return setting if "." in setting else f"{self.key}.{setting}"

    def has(self, name: str) -> bool:
        return bool(self.table.find(name))

    def column(self, name: str | None, setting: str) -> Column:
        key = self.key_of(setting)
        if not name:
            raise InputError(f"Choose a column of {self.table.title} for {key}.", key)
        found = self.table.find(name)
        if not found:
            names = {own.casefold(): own for own in self.table.names}
            close = difflib.get_close_matches(name.casefold(), names, n=1)
            hint = f'Did you mean "{names[close[0]]}"?' if close else f"It has {listed(names.values(), 12)}."
            for number, cells in zip(self.table.numbers, self.table.head[:20], strict=False):
                if self.table.skipped and match_key(name) in map(match_key, cells):
                    hint = f"If row {number} is the header, set {self.key}.header_row to {number}."
            hint += self._encoding_hint(name)
            raise InputError(f'{self.table.title} has no column "{name}" ({key}). {hint}', key)
        if len(found) > 1:
            raise InputError(f'{self.table.title} has {len(found)} columns called "{name}". Rename one.', key)
        self._warn_of_formulas(found[0])
        return self._in_use(found[0])

    def load(self, names: Sequence[str], progress: Progress) -> None:
        """Decode the rows in use of those of these columns that exist."""
        if self.table.fetch_part is None:
            self.table.load(names, progress)
        for done, name in enumerate(names):
            for index in self.table.find(name):
                self._in_use(index, part_of(progress, done / len(names), (done + 1) / len(names)))

    def _in_use(self, index: int, progress: Progress = no_progress) -> Column:
        if index not in self._taken:
            amended = self._amended.get(index)
            self._taken[index] = (
                self.table.part(index, self.index, progress) if amended is None else amended.take(self.index)
            )
        return self._taken[index]

    def other_columns(
        self, known: Iterable[str], named: Callable[[str], bool] | None = None, named_only: bool = False
    ) -> Iterator[tuple[str, Column]]:
        """The columns that are not `known`. Of a big table, only those that `named` accepts are decoded."""
        table, skipped = self.table, set(map(match_key, known))
        every = not named_only and len(table) * len(table.names) <= FEW_CELLS
        names = [n for n in table.names if match_key(n) not in skipped and (every or (named and named(n)))]
        self.load(names, no_progress)
        for name in names:
            if len(found := table.find(name)) == 1:
                yield name, self._in_use(found[0])

    def amend(self, name: str, column: Column) -> None:
        """From now on the rows in use have these cells. The table, which others share, stays as it is."""
        index, codes = self.table.find(name)[0], np.zeros(len(self.table), np.int32)
        codes[self.index] = column.codes
        self._amended[index] = Column(column.values, codes)
        self._taken.pop(index, None)

    def is_filtered_on(self, name: str) -> bool:
        return match_key(name) in map(match_key, self.source.where)

    def leave_out(self, marked: Bools, reason: str) -> None:
        if marked.any():
            self._left_out.setdefault(reason, []).append(self.numbers[marked])
            self.index, self.visit = self.index[~marked], self.visit[~marked]
            self._taken.clear()
            self.ids = None if self.ids is None else self.ids.take(~marked)

    def refuse(
        self,
        marked: Bools,
        code: str,
        problem: str,
        setting: str,
        name: str | None = None,
        remedies: Sequence[Remedy] = (),
    ) -> NoReturn:
        """Stop at the marked rows. `problem` says what is wrong with the first, and the remedy."""
        ranges = row_ranges(self.numbers[marked])
        place = named_rows(ranges, 4)
        column = f', column "{name}"' if name else ""
        if not name and isinstance(self.source, SamplesSource) and self.source.visits:
            column = f', visit "{list(self.source.visits)[self.visit[marked.argmax()]]}"'
        message = f"{self.table.title}, {place}{column}: {problem}{self._encoding_hint(problem)}"
        raise DataError(
            Finding(code, message, "error", self.role, ranges, self.key_of(setting), tuple(remedies))
        )

    def refuse_cells(
        self,
        marked: Bools,
        column: Column,
        name: str | None,
        setting: str,
        problem: str,
        remedies: Sequence[Remedy] = (),
    ) -> None:
        """Stop if any cell is marked. `problem` follows the first such cell in a sentence."""
        if not marked.any():
            return
        cell = column[marked.argmax()]
        if cell == UNCALCULATED:
            problem = (
                f"a formula there was never calculated, so the file has no result for it. {_RECALCULATE}"
            )
            self.refuse(marked & column.map(lambda own: own == cell), "bad-cell", problem, setting, name)
        self.refuse(marked, "bad-cell", f"{quoted(cell)} {problem}", setting, name, remedies)

    def refuse_mapping(self, problem: str, setting: str, remedies: Sequence[Remedy]) -> NoReturn:
        """Stop for a choice that the mapping has yet to make."""
        message = f"{self.table.title}: {problem}"
        raise DataError(
            Finding("mapping", message, "error", key=self.key_of(setting), remedies=tuple(remedies))
        )

    def note(self, marked: Bools, code: str, message: str) -> None:
        """Record a finding if any row is marked. "{rows}" at the start of `message` becomes their count."""
        self._record(marked, Finding(code, message))

    def warn(
        self, marked: Bools, code: str, message: str, setting: str, remedies: Sequence[Remedy] = ()
    ) -> None:
        """The same, for what could move the estimate. `setting` is the key to look at."""
        self._record(
            marked, Finding(code, message, "warning", key=self.key_of(setting), remedies=tuple(remedies))
        )

    def _record(self, marked: Bools, finding: Finding) -> None:
        if marked.any():
            message = finding.message
            if message.startswith("{rows}"):
                noun = "sample" if self.role == "samples" else "row"
                message = counted(int(marked.sum()), noun) + message.removeprefix("{rows}")
            rows = row_ranges(self.numbers[marked])
            self.findings.append(replace(finding, message=message, table=self.role, rows=rows))

    def _warn_of_formulas(self, index: int) -> None:
        if index in self.table.doubtful and index not in self._doubted:
            self._doubted.add(index)
            message = (
                f'{self.table.title}: formulas in column "{self.table.names[index]}" have 0 or nothing as their '
                f"result, and may never have been calculated. {_RECALCULATE}"
            )
            self.warn(np.isin(self.numbers, self.table.doubtful[index]), "formulas-doubtful", message, "file")

    def _encoding_hint(self, text: str) -> str:
        assumed = any(notice.code == "encoding-assumed" for notice in self.table.notices)
        return f" If letters look wrong, set {self.key}.encoding." if assumed and not text.isascii() else ""

    def account(self) -> Account:
        left_out = [
            LeftOut(reason, sum(map(len, parts)), row_ranges(np.concatenate(parts)))
            for reason, parts in self._left_out.items()
        ]
        return Account(
            self.role, self.table.path.name, self.table.sheet, self._read, len(self), tuple(left_out)
        )
