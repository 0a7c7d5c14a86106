"""The rows of a table that are still in use, and the reasons why the others are not."""

import difflib
from collections.abc import Mapping
from typing import Literal, NoReturn

import numpy as np

from core.arrays import Bools, Ints
from core.data.account import Account, DataError, Finding, LeftOut, Role, first_rows, row_ranges
from core.data.cells import is_spreadsheet_error, listed, match_key, quoted
from core.data.table import Column, Table
from core.problems import InputError
from core.study.mapping import SamplesSource, TableSource, Value
from core.words import counted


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
        return self.table.column(found[0]).take(self.index)

    def leave_out(self, marked: Bools, reason: str) -> None:
        if marked.any():
            self._left_out.setdefault(reason, []).append(self.numbers[marked])
            self.index, self.visit = self.index[~marked], self.visit[~marked]

    def keep_where(self, where: Mapping[str, tuple[Value, ...]]) -> None:
        for name, values in where.items():
            self.leave_out(~self.holds(self.column(name, "where"), name, values), where_reason(name, values))

    def holds(self, column: Column, name: str, values: tuple[Value, ...]) -> Bools:
        """The rows that a filter keeps, of which there must be some."""
        keys = set(map(match_key, values))
        kept = column.map(lambda cell: match_key(cell) in keys)
        if len(kept) and not kept.any():
            problem = f"no row has {listed(values)} in" if values else "choose which rows to keep by"
            raise InputError(
                f'{self.table.title}: {problem} column "{name}", which holds {listed(column.values)} '
                f"({self.key}.where).",
                f"{self.key}.where",
            )
        problem = "is a formula's error, so the filter cannot tell whether to keep the row. Correct it."
        self.refuse_cells(column.map(is_spreadsheet_error) & ~kept, column, name, "where", problem)
        seen = set(map(match_key, column.values))
        if unseen := [value for value in values if value != "" and match_key(value) not in seen]:
            message = f'{self.table.title}: the filter on "{name}" lists {listed(unseen)}, which no row has.'
            self.findings.append(Finding("filter-value-unseen", message, key=f"{self.key}.where"))
        return kept

    def refuse(
        self, marked: Bools, code: str, problem: str, setting: str, name: str | None = None
    ) -> NoReturn:
        """Stop at the marked rows. `problem` says what is wrong with the first, and the remedy."""
        ranges = row_ranges(self.numbers[marked])
        place = f"{'row' if ranges.isdecimal() else 'rows'} {first_rows(ranges, 4)}"
        column = f', column "{name}"' if name else ""
        if not name and isinstance(self.source, SamplesSource) and self.source.visits:
            column = f', visit "{list(self.source.visits)[self.visit[marked.argmax()]]}"'
        message = f"{self.table.title}, {place}{column}: {problem}{self._encoding_hint(problem)}"
        raise DataError(Finding(code, message, "error", self.role, ranges, self.key_of(setting)))

    def refuse_cells(
        self, marked: Bools, column: Column, name: str | None, setting: str, problem: str
    ) -> None:
        """Stop if any cell is marked. `problem` follows the first such cell in a sentence."""
        if marked.any():
            self.refuse(marked, "bad-cell", f"{quoted(column[marked.argmax()])} {problem}", setting, name)

    def note(
        self, marked: Bools, code: str, message: str, level: Literal["warning", "note"] = "note"
    ) -> None:
        """Record a finding if any row is marked. "{rows}" at the start of `message` becomes their count."""
        if marked.any():
            if message.startswith("{rows}"):
                noun = "sample" if self.role == "samples" else "row"
                message = counted(int(marked.sum()), noun) + message.removeprefix("{rows}")
            self.findings.append(Finding(code, message, level, self.role, row_ranges(self.numbers[marked])))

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


def where_reason(name: str, values: tuple[Value, ...]) -> str:
    return f"{name} is not {'one of ' if len(values) > 1 else ''}{listed(values)}"
