"""From the patients' table to one checked record for each patient."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.data.account import DataError, Finding
from core.data.adam import unit_in
from core.data.cells import Cell, is_missing, is_spreadsheet_error, listed, match_key, quoted, without_zeros
from core.data.cohort import Cohort
from core.data.dates import read_dates
from core.data.factors import Factor, read_factor
from core.data.fields import read_ids, read_years
from core.data.join import JoinedRows
from core.data.limits import MOST_PATIENTS
from core.data.rows import Rows
from core.data.table import Column
from core.problems import InputError
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SubgroupCoding, Value
from core.units import DAYS_PER_YEAR, SAME_TIME

EVERYONE = "All patients"


@dataclass(frozen=True)
class Patients:
    cohort: Cohort  # without samples, and in the order of the rows that remain in use
    filtered_ids: list[Cell]  # of patients whom `where` left out
    rounding: float = 0.0  # in days, where their times were moved back to whole days


def mapped_columns(source: PatientsSource) -> list[str]:
    coded = (coding.column for coding in (source.event, source.arm, source.subgroup) if coding)
    names = (source.id, source.time, source.entry, source.end, *coded, *source.where)
    return [name for name in names if name]


def read_patients(
    table: JoinedRows, subgroups: tuple[str, ...], groups_optional: bool, factor_keys: Mapping[str, str]
) -> Patients:
    """`factor_keys` are the plan's strata and covariates, each with the study key that names it."""
    rows, source = table.own, table.source
    if not len(rows):
        raise InputError(f"{rows.table.title} has a header but no patients.", "patients.file")
    everyone = read_ids(rows).values
    table.filter()
    ids = read_ids(rows)
    nameless = ids.map(lambda cell: is_missing(cell) or is_spreadsheet_error(cell))
    rows.refuse_cells(nameless, ids, source.id, "id", "is no identifier. Fill it in.")
    if len(ids.values) > MOST_PATIENTS:
        raise InputError(
            f"{rows.table.title} has {len(ids.values):,} patients, and the limit is {MOST_PATIENTS:,}. "
            "Check that patients.id names the patient's identifier.",
            "patients.id",
        )
    fields = _all_of(
        entry=lambda: _dates(table, source.entry, "entry") if source.entry else np.zeros(len(rows)),
        time=lambda: _follow_up(table),
        event=lambda: _events(table, source.event or EventCoding()),
        arm=lambda: _arms(table, source.arm or ArmCoding(), groups_optional),
        subgroup=lambda: _subgroups(table, source.subgroup or SubgroupCoding(), subgroups),
    )
    chosen = _one_row_each(rows, ids, fields, last=source.row == "last")
    factors = {
        name: _one_value_each(rows, ids, read_factor(table, name, key), chosen, name, key)
        for name, key in factor_keys.items()
    }
    _note_similar_ids(rows, ids)
    spare = np.ones(len(rows), bool)
    spare[chosen] = False
    rows.leave_out(spare, "not the patient's last row" if source.row else "repeats the patient's first row")
    cohort = Cohort(
        subgroups=subgroups,
        ids=np.array(ids.values, dtype=object)[ids.codes[chosen]],
        subgroup=fields["subgroup"][chosen],
        arm=fields["arm"][chosen],
        time=fields["time"][chosen],
        event=fields["event"][chosen] == 1,
        entry=fields["entry"][chosen] if source.entry else None,
        sample_start=np.zeros(len(chosen) + 1, np.int64),
        sample_time=np.empty(0),
        sample_value=np.empty(0),
        sample_detected=np.empty(0, bool),
        factors=factors,
    )
    kept = set(ids.values)
    return Patients(cohort, [cell for cell in everyone if cell not in kept and cell != ""])


def _all_of(**readers: Callable[[], np.ndarray]) -> dict[str, np.ndarray]:
    """Each reader's result; or all that they refuse at once, so that one round of corrections will do."""
    fields: dict[str, np.ndarray] = {}
    findings: list[Finding] = []
    for name, read in readers.items():
        try:
            fields[name] = read()
        except DataError as error:
            findings += error.findings
        except InputError as error:
            findings.append(Finding("mapping", error.message, "error", key=error.key))
    if findings:
        raise DataError(*dict.fromkeys(findings))
    return fields


def _dates(table: JoinedRows, name: str, setting: str) -> Floats:
    rows = table.holder(name)
    return table.spread(name, setting, read_dates(rows, rows.column(name, setting), name, setting))


def _follow_up(table: JoinedRows) -> Floats:
    source = table.source
    if source.time and source.end:
        raise InputError("Give either patients.time or patients.end, not both.", "patients.end")
    if source.end:
        if not source.entry:
            raise InputError("An end date needs the date of entry. Choose patients.entry.", "patients.entry")
        days = _dates(table, source.end, "end") - _dates(table, source.entry, "entry")
        if (days < 0).any():
            problem = f'the end lies before the entry in "{source.entry}". Correct the dates.'
            table.own.refuse(days < 0, "end-before-entry", problem, "end", source.end)
        return days / DAYS_PER_YEAR
    rows = table.holder(source.time)
    column = rows.column(source.time, "time")
    years = read_years(rows, column, source.time, "time")
    if match_key(source.time) == "aval" and rows.has("AVALU"):
        stated = rows.column("AVALU", "unit")
        other = stated.map(lambda cell: unit_in(cell) not in (None, source.unit))
        rows.refuse_cells(other, stated, "AVALU", "unit", f"is not {source.unit}. Change patients.unit.")
    rows.refuse_cells(years < 0, column, source.time, "time", "is a negative time. Correct it.")
    return table.spread(source.time, "time", years + 0.0)


def _classes(column: Column, classes: Sequence[tuple[Value, ...]], setting: str) -> Ints:
    """The index of the class that lists each cell, or −1."""
    index: dict[str, int] = {}
    for number, values in enumerate(classes):
        for value in values:
            if index.setdefault(match_key(value), number) != number:
                key = f"patients.{setting}"
                raise InputError(f"{key} lists {quoted(value)} twice. Give it one meaning.", key)
    return column.map(lambda cell: index.get(match_key(cell), -1), np.int64)


def _events(table: JoinedRows, coding: EventCoding) -> Ints:
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "event")
    if not coding.values and not coding.censored:
        raise InputError(
            f'Say which values of "{name}" mean the event: {listed(column.values)}.', "patients.event"
        )
    event = _classes(column, [coding.censored or (), coding.values], "event")
    unknown = column.map(lambda cell: is_missing(cell) or is_spreadsheet_error(cell))
    blank = column.map(lambda cell: cell == "") | (unknown & (event < 0))
    rows.refuse_cells(blank, column, name, "event", "says neither event nor censored. Fill it in.")
    if coding.censored is not None:
        problem = "is listed neither as the event nor as censored. Say which it is in patients.event."
        rows.refuse_cells(event < 0, column, name, "event", problem)
    elif len({match_key(cell) for cell in column.take(event < 0).values}) > 1:
        message = (
            f'{listed(column.take(event < 0).values, 20)} in column "{name}" were all taken as censored. '
            "List them in patients.event.censored to confirm it."
        )
        rows.note(event < 0, "censoring-values", message, "warning")
    if match_key(name) == "cnsr" and "0" not in map(match_key, coding.values):
        message = "In ADaM, CNSR = 0 marks the event, but patients.event takes it as censored."
        rows.note(event == 1, "cnsr-reversed", message, "warning")
    return table.spread(name, "event", np.maximum(event, 0))


def _arms(table: JoinedRows, coding: ArmCoding, optional: bool) -> Ints:
    if optional and not coding.column:
        return np.zeros(len(table.own), np.int64)
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "arm")
    if not (any if optional else all)((coding.experimental, coding.control)):
        raise InputError(
            f'Say which values of "{name}" are the experimental arm and which the control: '
            f"{listed(column.values)}.",
            "patients.arm",
        )
    arm = _classes(column, [coding.control, coding.experimental], "arm")
    problem = "is in neither arm. Add it to patients.arm, or leave these patients out with patients.where."
    rows.refuse_cells(arm < 0, column, name, "arm", problem)
    return table.spread(name, "arm", arm)


def _subgroups(table: JoinedRows, coding: SubgroupCoding, subgroups: tuple[str, ...]) -> Ints:
    if subgroups == (EVERYONE,):
        return np.zeros(len(table.own), np.int64)
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "subgroup")
    given = {match_key(group): values for group, values in coding.values.items()}
    if strangers := [group for group in coding.values if match_key(group) not in map(match_key, subgroups)]:
        raise InputError(
            f"patients.subgroup names {listed(strangers)}, but the design's subgroups are {listed(subgroups)}. "
            "Use the same names in both.",
            "patients.subgroup",
        )
    if not any(given.values()):
        raise InputError(
            f'Say which subgroup each value of "{name}" belongs to: {listed(column.values)}.',
            "patients.subgroup",
        )
    subgroup = _classes(column, [given.get(match_key(group), ()) for group in subgroups], "subgroup")
    problem = "is in no subgroup. Add it to patients.subgroup, or leave it out with patients.where."
    rows.refuse_cells(subgroup < 0, column, name, "subgroup", problem)
    return table.spread(name, "subgroup", subgroup)


def _one_row_each(rows: Rows, ids: Column, fields: dict[str, np.ndarray], last: bool) -> Ints:
    """The row that stands for each patient, once it is clear that their rows agree."""
    order = np.lexsort((-fields["time"], ids.codes)) if last else np.argsort(ids.codes, kind="stable")
    chosen = order[np.diff(ids.codes[order], prepend=-1) > 0]
    own = chosen[ids.codes]
    differs = {name: np.abs(values - values[own]) > SAME_TIME for name, values in fields.items()}
    remedy = 'Correct the file, keep one row with patients.where, or set patients.row to "last".'
    if last:
        differs["event"] &= ~differs.pop("time")
    for name, what in (
        ("arm", "is in both arms. Correct the file."),
        ("subgroup", "is in two subgroups. Correct the file."),
        ("time", f"has rows with different times. {remedy}"),
        ("event", "is both censored and an event at the same time. Correct the file."),
        ("entry", "has two dates of entry. Correct the file."),
    ):
        if name in differs and differs[name].any():
            marked = np.isin(ids.codes, ids.codes[differs[name]])
            problem = f"patient {quoted(ids[marked.argmax()])} {what}"
            rows.refuse(marked, "conflicting-duplicates", problem, "row" if name == "time" else name)
    return np.sort(chosen)


def _one_value_each(rows: Rows, ids: Column, factor: Factor, chosen: Ints, name: str, key: str) -> np.ndarray:
    own = np.empty(len(ids.values), np.int64)
    own[ids.codes[chosen]] = factor.codes[chosen]
    differs = factor.codes != own[ids.codes]
    if differs.any():
        marked = np.isin(ids.codes, ids.codes[differs])
        first = ids.codes == ids.codes[marked.argmax()]
        problem = (
            f"patient {quoted(ids[marked.argmax()])} has the values {listed(factor.levels[factor.codes[first]])}. "
            f"A stratum or covariate has one value for each patient: name a column of baseline values in {key}."
        )
        rows.refuse(marked, "conflicting-duplicates", problem, key, name)
    return factor.levels[factor.codes[chosen]]


def _note_similar_ids(rows: Rows, ids: Column) -> None:
    folded = Column.of(without_zeros(cell).casefold().replace(" ", "") for cell in ids.values)
    alike = (np.bincount(folded.codes) > 1)[folded.codes][ids.codes]
    message = (
        f"Identifiers such as {listed(ids.take(alike).values, 4)} differ only in letter case, spaces or "
        "zeros that a number would lose. They were taken as different patients."
    )
    rows.note(alike, "similar-identifiers", message, "warning")
