"""The patients' table together with a second one that lends it columns."""

import numpy as np

from core.arrays import Bools, Ints
from core.data.cells import Cell, listed, quoted, shown
from core.data.fields import read_ids
from core.data.filters import holds, keep_where, where_reason
from core.data.rows import Rows
from core.data.table import Column, Table
from core.study.mapping import PatientsSource, Value
from core.words import counted


def positions(ids: Column, known: list[Cell]) -> Ints:
    """Where each identifier is in `known`, or −1. Letter case is ignored unless it tells two apart."""
    exact = {cell: index for index, cell in enumerate(known)}
    folded: dict[str, int] = {}
    for index, cell in enumerate(known):
        key = shown(cell).casefold()
        folded[key] = -1 if key in folded else index
    return ids.map(lambda cell: exact.get(cell, folded.get(shown(cell).casefold(), -1)), np.int64)


class JoinedRows:
    """A column is the patients' table's own if it has one of that name, and otherwise the lender's."""

    def __init__(self, source: PatientsSource, table: Table, lender: Table | None) -> None:
        self.source = source
        self.own = Rows(table, "patients", source)
        self.lender = None if lender is None else Rows(lender, "join", source)

    def filter(self) -> None:
        """Apply `where`, and keep of the lender just the rows of the patients who remain."""
        if self.lender is not None:
            theirs = read_ids(self.lender)
            absent = positions(theirs, read_ids(self.own).values) < 0
            message = (
                f"{self.lender.table.title} has {counted(len(theirs.take(absent).values), 'patient')} with no row in "
                f"{self.own.table.title}, who cannot be analysed: {listed(theirs.take(absent).values)}."
            )
            self.lender.note(absent, "patients-only-in-join", message)
        lent = {name: values for name, values in self.source.where.items() if self.is_lent(name)}
        for name, values in self.source.where.items():
            if name not in lent:
                keep_where(self.own, name, values)
        if self.lender is None:
            return
        self._keep_lenders()
        for name, values in lent.items():
            self._keep_lent(self.lender, name, values)

    def is_lent(self, name: str | None) -> bool:
        return bool(name and self.lender is not None and not self.own.has(name) and self.lender.has(name))

    def holder(self, name: str | None) -> Rows:
        return self.lender if self.lender is not None and self.is_lent(name) else self.own

    def spread(self, name: str | None, setting: str, values: np.ndarray) -> np.ndarray:
        """Values read from `holder(name)`, as one for each of the patients' own rows."""
        if self.lender is None or not self.is_lent(name):
            return values
        ids = read_ids(self.lender)
        first = np.unique(ids.codes, return_index=True)[1]
        differs = values != values[first][ids.codes]
        if differs.any():
            problem = f"patient {quoted(ids[differs.argmax()])} has rows that disagree. Keep one row each."
            marked = np.isin(ids.codes, ids.codes[differs])
            self.lender.refuse(marked, "conflicting-duplicates", problem, setting, name)
        return values[first][positions(read_ids(self.own), ids.values)]

    def leave_out_patients(self, marked: Bools, reason: str) -> None:
        self.own.leave_out(marked, reason)
        if self.lender is not None:
            self._keep_lenders()

    def _keep_lent(self, lender: Rows, name: str, values: tuple[Value, ...]) -> None:
        kept = self.spread(name, "where", holds(lender, name, values))
        self.leave_out_patients(~kept, where_reason(name, values))

    def _keep_lenders(self) -> None:
        assert self.lender is not None
        own, theirs = read_ids(self.own), read_ids(self.lender)
        found = positions(own, theirs.values)
        problem = f"is not in {self.lender.table.title}. Join a file that has every patient."
        self.own.refuse_cells(found < 0, own, self.source.id, "join", problem)
        self.lender.leave_out(~np.isin(theirs.codes, found), "no patient in the analysis needs it")
