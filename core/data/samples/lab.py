"""A laboratory's table as the rules see it: each row's value and time, and what stands beside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats
from core.data.cells import Cell, is_missing, match_key, no_value
from core.data.likeness import NO, YES
from core.data.numbers import any_number
from core.data.patients.read import Patients
from core.data.result_words import is_bare_nd, is_failed, names_lower_limit, remarks_below
from core.data.rows import Rows
from core.data.samples.companions import Companions
from core.data.table import Column
from core.study.mapping import SamplesSource


@dataclass(frozen=True)
class Lab:
    """Masks and columns run over the rows that are in use when they are asked for."""

    rows: Rows
    source: SamplesSource
    patients: Patients
    companions: Companions
    censored: bool  # the plan takes a sample that was not detected as lying below its limit

    def values(self) -> Column:
        source = self.source
        return (
            self._by_visit(list(source.visits)) if source.visits else self.rows.column(source.value, "value")
        )

    def blank(self) -> Bools:
        return self.values().without_value(self.source.missing)

    @property
    def dated(self) -> bool:
        source = self.source
        named = all(isinstance(clock, str) for clock in source.visits.values())
        return source.unit is None and named if source.visits else bool(source.date)

    def clocks(self) -> tuple[Column, str | None, str]:
        """The times or dates, with their column's name and setting."""
        source = self.source
        if source.visits:
            return self._by_visit(list(source.visits.values())), None, "visits"
        name, setting = (source.date, "date") if source.date else (source.time, "time")
        return self.rows.column(name, setting), name, setting

    def beside(self, name: str) -> Column:
        return self.rows.column(name, "text")

    def remarks(self) -> list[str]:
        """The columns of words about the value. A wide table's row has many values, so it has none."""
        companions = self.companions
        names = (companions.text, *companions.remarks, *companions.flags)
        return [] if self.source.visits else list(dict.fromkeys(filter(None, names)))

    def called_below(self) -> dict[str, Bools]:
        """For each column that calls some samples not detected, those samples."""
        found = {name: self.says_below(name) for name in self.remarks()}
        return {
            name: marked
            for name, marked in found.items()
            if marked.any() and (name == self.companions.text or self.are_lowest(marked))
        }

    def says_below(self, name: str) -> Bools:
        listed = no_value(self.source.missing)
        flag = self.companions.flags.get(name)
        answers = frozenset() if flag is None else YES if flag else NO

        def says(cell: Cell) -> bool:
            return (remarks_below(cell) or bool(answers and match_key(cell) in answers)) and not listed(cell)

        # In SDTM a status can only say that a test was not done, however it is abbreviated.
        column = self.beside(name)
        return (column.map(says) if answers else column.says(says)) & (not is_sdtm_status(name))

    def says_failed(self, name: str) -> Bools:
        column, verdict = self.beside(name), self.companions.verdicts.get(name)
        failed = column.says(is_failed)
        if verdict is not None:
            return failed | column.map(lambda cell: match_key(cell) in (YES if verdict else NO))
        if is_sdtm_status(name):
            # Whatever reason is given for a test that was not done, it was not done.
            return (
                ~column.says(is_missing)
                if match_key(name).endswith("reasnd")
                else failed | column.says(is_bare_nd)
            )
        return failed

    def are_lowest(self, marked: Bools) -> bool:
        """Whether these rows' values are blank or low. If not, the column speaks of something else."""
        numbers = self.rough_numbers()
        others = numbers[~marked & ~np.isnan(numbers)]
        return bool(len(others) and (numbers[marked] > np.quantile(others, 0.25)).mean() <= 0.1)

    def rough_numbers(self) -> Floats:
        """The values where they are plain numbers under either decimal mark, and otherwise NaN."""
        return np.where(self.blank(), np.nan, self.values().map(any_number, np.float64))

    def imputed(self) -> Bools:
        """The rows whose value was put in place of a result below the limit."""
        name = self.companions.derivation
        if name is None:
            return np.zeros(len(self.rows), bool)
        return self.beside(name).map(names_lower_limit)

    def has_result(self) -> Bools:
        """Whether a row gives a number, or a word that can be replaced by one."""
        result = ~self.blank()
        if self.source.not_detected is not None or self.censored:
            for marked in self.called_below().values():
                result |= marked & self.values().says(is_missing)
        return result

    def _by_visit(self, cells: Sequence[str | float]) -> Column:
        """For each row in use, the cell of its visit's column, or the visit's number itself."""
        values: list[Cell] = []
        codes = np.zeros(len(self.rows), np.int32)
        for visit, name in enumerate(cells):
            own = self.rows.visit == visit
            if isinstance(name, str):
                column = self.rows.column(name, "visits").take(own)
            else:
                column = Column.of([float(name)] * int(own.sum()))
            codes[own] = column.codes + len(values)
            values += column.values
        return Column(values, codes)


def is_sdtm_status(name: str) -> bool:
    return bool(re.fullmatch(r"[a-z]{2}(stat|reasnd)", match_key(name)))


def sample_columns(source: SamplesSource) -> list[str]:
    clocks = (when for when in source.visits.values() if isinstance(when, str))
    names = (source.id, source.time, source.date, source.value, source.text, source.limit)
    return [name for name in (*names, *source.visits, *clocks, *source.where) if name]
