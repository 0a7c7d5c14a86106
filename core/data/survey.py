"""What the files hold, for someone who is mapping them: sheets, columns, values and rows."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.data.account import Role, row_numbers
from core.data.cells import match_key, shown
from core.data.formats.files import read_table, sheet_names
from core.data.limits import FEW_CELLS
from core.data.load import read_join, sources_of
from core.data.patients import mapped_columns
from core.data.samples.companions import companions_of
from core.data.samples.lab import sample_columns
from core.data.table import Table
from core.problems import InputError, Progress, no_progress
from core.study.mapping import Value
from core.study.model import Look, Study

MOST_VALUES = 2_000


@dataclass(frozen=True)
class Preview:
    title: str
    names: list[str]
    labels: list[str]
    rows: list[list[str]]  # the first ones, each led by its number
    total: int


@dataclass(frozen=True)
class Survey:
    previews: dict[Role, Preview] = field(default_factory=dict)
    sheets: dict[Role, list[str]] = field(default_factory=dict)
    # By table and column, for the columns whose values are mapped or filtered: each value and its label.
    values: dict[tuple[Role, str], dict[Value, str]] = field(default_factory=dict)

    def columns(self, role: Role) -> dict[str, str]:
        """Each column's label by its name. The patients' include those that the joined file lends."""
        found: dict[str, str] = {}
        roles: tuple[Role, ...] = ("patients", "join") if role == "patients" else (role,)
        for preview in (self.previews[each] for each in roles if each in self.previews):
            for name, label in zip(preview.names, preview.labels, strict=True):
                found.setdefault(name, label)
        return found


def table_of(study: Study, look: Look | None, role: Role, progress: Progress = no_progress) -> Table | None:
    patients, samples = sources_of(study, look)
    if role == "join":
        return read_join(patients, progress) if patients else None
    source = patients if role == "patients" else samples
    return read_table(source, role, progress) if source and source.file else None


def survey(study: Study, progress: Progress = no_progress) -> Survey:
    """As much as can be read. Why a file cannot be is for loading to say."""
    patients, samples = study.patients, study.samples
    files: dict[Role, str | None] = {
        "patients": patients.file if patients else None,
        "join": patients.join if patients else None,
        "samples": samples.file if samples else None,
    }
    found = Survey()
    for role, file in files.items():
        if file:
            with suppress(InputError):
                found.sheets[role] = sheet_names(file, progress=progress)
                table = table_of(study, None, role, progress)
                if table is not None:
                    found.previews[role] = _preview(table)
    if patients:
        coded = [coding.column for coding in (patients.event, patients.arm, patients.subgroup) if coding]
        # A later look's file may bring values that the first did not have.
        for look in (None, *(look for look in study.looks if look.patients)):
            _add_values(found, study, look, "patients", [*coded, *patients.where], progress)
    if samples:
        _add_values(found, study, None, "samples", list(samples.where), progress)
    return found


def _preview(table: Table) -> Preview:
    rows = [[str(number), *map(shown, row)] for number, row in zip(table.numbers, table.head, strict=False)]
    return Preview(table.title, table.names, table.labels, rows, len(table))


def _add_values(
    found: Survey, study: Study, look: Look | None, role: Role, names: list[str | None], progress: Progress
) -> None:
    roles: tuple[Role, ...] = ("patients", "join") if role == "patients" else (role,)
    for name in filter(None, names):
        with suppress(InputError):
            tables = (table_of(study, look, each, progress) for each in roles)
            table = next((table for table in tables if table is not None and table.find(name)), None)
            if table is not None:
                values = _values(table, name, progress) | found.values.get((role, name), {})
                distinct = {match_key(value): (value, label) for value, label in reversed(values.items())}
                found.values[role, name] = dict(distinct[key] for key in sorted(distinct, key=_naturally))


def _values(table: Table, name: str, progress: Progress) -> dict[Value, str]:
    column = table.column(table.find(name)[0], progress)
    labels = [""] * len(column.values)
    if match_key(name) == "paramcd" and table.find("PARAM"):
        described = table.column(table.find("PARAM")[0], progress)
        example = np.zeros(len(column.values), np.int64)
        example[column.codes] = np.arange(len(column))
        labels = [shown(described[row]) for row in example] if len(column) else labels
    texts = map(shown, column.values[: MOST_VALUES + 1])
    return {
        int(t) if re.fullmatch(r"0|-?[1-9][0-9]{0,8}", t) else t: label
        for t, label in zip(texts, labels, strict=False)
    }


def _naturally(text: str) -> list[str]:
    return [part.zfill(12) if part.isdecimal() else part for part in re.split(r"(\d+)", text)]


class Excerpt(Sequence[list[str]]):
    """Some rows of a table, each led by its number, with the mapped columns first.

    A big table shows only those. Rows are put together as they are asked for.
    """

    def __init__(self, study: Study, look: Look | None, role: Role, rows: str, progress: Progress) -> None:
        table = table_of(study, look, role, progress)
        if table is None:
            raise InputError("The study no longer names this file.")
        if role == "samples":
            mapped = (
                [*sample_columns(study.samples), *companions_of(table, study.samples).names]
                if study.samples
                else []
            )
        else:
            mapped = mapped_columns(study.patients) if study.patients else []
        indices = [index for name in mapped for index in table.find(name)]
        if len(table) * len(table.names) <= FEW_CELLS:
            indices += range(len(table.names))
        indices = list(dict.fromkeys(indices))
        self.table = table
        self.headers = ["Row", *(table.names[index] for index in indices)]
        self._columns = [table.column(index, progress) for index in indices]
        self._numbers = row_numbers(rows)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: Any) -> Any:
        number = int(self._numbers[index])
        row = np.searchsorted(self.table.numbers, number)
        if row < len(self.table) and self.table.numbers[row] == number:
            return [str(number), *(shown(column[row]) for column in self._columns)]
        cells = [str(number), self.table.margins.get(number, ""), *[""] * len(self._columns)]
        return cells[: len(self.headers)]
