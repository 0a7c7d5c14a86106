"""From the samples' table, long or wide, to each patient's samples in order of time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.data.biomarker import is_not_detected, read_results
from core.data.cells import Cell, is_missing, listed, match_key, no_value, quoted, without_zeros
from core.data.checks import check_replicates, check_sample_times, check_sample_values
from core.data.cohort import Cohort
from core.data.dates import read_dates
from core.data.fields import read_ids, read_years
from core.data.join import positions
from core.data.patients import Patients
from core.data.rows import Rows
from core.data.table import Column
from core.data.whole_days import on_whole_days
from core.problems import InputError
from core.study.mapping import SamplesSource
from core.units import DAYS_PER_YEAR, SAME_TIME


def sample_columns(source: SamplesSource) -> list[str]:
    clocks = (when for when in source.visits.values() if isinstance(when, str))
    names = (source.id, source.time, source.date, source.value, *source.visits, *clocks, *source.where)
    return [name for name in names if name]


def add_samples(
    rows: Rows, source: SamplesSource, patients: Patients, cutoff_day: int | None, censored: bool
) -> Cohort:
    """The patients with their samples. Those after a cutoff are left out; the patients are not yet cut."""
    cohort = patients.cohort
    _check_settings(source)
    rows.keep_where(source.where)
    _leave_out_derived(rows, source)
    _leave_out_strangers(rows, source, patients)
    _leave_out_blanks(rows, source)
    _check_one_parameter(rows, source)

    patient = positions(read_ids(rows), cohort.ids.tolist())
    time = _times(rows, source, cohort, patient)
    if patients.rounding:
        time = on_whole_days(time, patients.rounding)
    value, detected, limit = read_results(rows, _values(rows, source), source, censored)
    late = time > cohort.time[patient] + SAME_TIME
    check_sample_times(rows, time, late, cohort)

    used = np.flatnonzero(~late)
    rows.leave_out(late, "after the end of follow-up")
    if cutoff_day is not None and cohort.entry is not None:
        allowed = (cutoff_day - cohort.entry[patient[used]]) / DAYS_PER_YEAR
        cut_off = (allowed < 0) | (time[used] > allowed + SAME_TIME)
        rows.leave_out(cut_off, "after the cutoff")
        used = used[~cut_off]
    patient, value, detected = patient[used], value[used], detected[used]
    time = np.minimum(time[used], cohort.time[patient])
    order = np.lexsort((value, time, patient))
    limit = limit[used][order]
    check_replicates(rows, order, patient, time, np.where(detected, value, np.nan))
    check_sample_values(rows, source, value)
    return replace(
        cohort,
        sample_start=np.r_[0, np.cumsum(np.bincount(patient, minlength=len(cohort)))].astype(np.int64),
        sample_time=time[order],
        sample_value=value[order],
        sample_detected=detected[order],
        sample_limit=None if np.isnan(limit).all() else limit,
    )


def _check_settings(source: SamplesSource) -> None:
    if source.time and source.date:
        raise InputError("Give either samples.time or samples.date, not both.", "samples.date")
    if untimed := [name for name, when in source.visits.items() if when == ""]:
        raise InputError(
            f"Give the time of {listed(untimed)}, or the column that holds it.", "samples.visits"
        )
    if source.visits and (source.time or source.date or source.value):
        raise InputError(
            "samples.visits names the values and their times. Remove samples.value, time and date.",
            "samples.visits",
        )


def _is_filtered_on(source: SamplesSource, name: str) -> bool:
    return match_key(name) in map(match_key, source.where)


def _leave_out_derived(rows: Rows, source: SamplesSource) -> None:
    """ADaM marks with DTYPE the rows that were computed, such as a value carried forward."""
    if rows.has("DTYPE") and not _is_filtered_on(source, "DTYPE"):
        rows.leave_out(~rows.column("DTYPE", "where").map(is_missing), "derived, not measured (DTYPE)")


def _leave_out_strangers(rows: Rows, source: SamplesSource, patients: Patients) -> None:
    ids, kept = read_ids(rows), patients.cohort.ids.tolist()
    _refuse_unfilled_ids(rows, source, ids)
    _refuse_merged_ids(rows, [*kept, *patients.filtered_ids])
    found = positions(ids, [*kept, *patients.filtered_ids])
    unknown = found < 0
    if unknown.any():
        strangers = ids.take(unknown).values
        hint = _spelling_hint(strangers, kept)
        if unknown.all():
            problem = f"no sample belongs to a patient. These have {listed(strangers, 3)}, and the patients "
            problem += f"{listed(kept, 3)}. {hint or 'Check both columns of identifiers.'}"
            rows.refuse(unknown, "unknown-patients", problem, "id", rows.source.id)
        message = f"{{rows}} left out for matching no patient: {listed(strangers)}. {hint}"
        rows.note(unknown, "unknown-patients", message.strip(), "warning")
    rows.leave_out(unknown, "matches no patient")
    rows.leave_out(found[~unknown] >= len(kept), "the patient is left out by the filter")


def _refuse_unfilled_ids(rows: Rows, source: SamplesSource, ids: Column) -> None:
    """A stray row with no patient is left out. Many mean that each patient is named only once."""
    if "" not in ids.values:
        return
    valued = ~_values(rows, source).map(is_missing)
    blank = ids.map(lambda cell: cell == "") & valued
    if blank.sum() > max(2, valued.sum() / 10):
        problem = "these samples name no patient. Repeat the identifier on each of a patient's rows."
        rows.refuse(blank, "bad-cell", problem, "id", source.id)


def _refuse_merged_ids(rows: Rows, known: Sequence[Cell]) -> None:
    """A cell that stores the number 1.1 may have been typed as 1.10, and 7 as 007."""
    column = rows.column(rows.source.id, "id")
    if all(isinstance(cell, str) for cell in column.values):
        return
    spellings: dict[str, list[Cell]] = {}
    for cell in known:
        spellings.setdefault(without_zeros(cell), []).append(cell)
    texts = {cell for cell in column.values if isinstance(cell, str)}

    def candidates(cell: Cell) -> list[Cell]:
        alike = [] if isinstance(cell, str) else spellings.get(without_zeros(cell), [])
        return [one for one in alike if one not in texts]

    doubtful = column.map(lambda cell: len(candidates(cell)) > 1)
    if doubtful.any():
        cell = column[doubtful.argmax()]
        problem = (
            f"{quoted(cell)} is stored as a number, and could be any of the patients "
            f"{listed(candidates(cell))}. Export identifiers as text."
        )
        rows.refuse(doubtful, "bad-cell", problem, "id", rows.source.id)


def _spelling_hint(strangers: Sequence[Cell], known: Sequence[Cell]) -> str:
    bare = set(map(without_zeros, known))
    if any(without_zeros(cell) in bare for cell in strangers):
        return "Leading or trailing zeros differ between the files: export the identifiers as text in both."
    return ""


def _leave_out_blanks(rows: Rows, source: SamplesSource) -> None:
    blank = _values(rows, source).map(no_value(source.missing))
    if blank.any() and match_key(source.value) == "aval" and rows.has("AVALC"):
        message = (
            '{rows} left out for a blank AVAL, although AVALC says "not detected" or the like. '
            "To use them, choose AVALC as the value and set samples.not_detected."
        )
        below = rows.column("AVALC", "value").map(is_not_detected)
        rows.note(blank & below, "not-detected-blank", message, "warning")
    if not source.visits:
        rows.note(blank, "samples-without-value", "{rows} left out for having no value.")
    rows.leave_out(blank, "no value")


def _check_one_parameter(rows: Rows, source: SamplesSource) -> None:
    for name in ("PARAMCD", "LBTESTCD"):
        if rows.has(name):
            found = rows.column(name, "where").values
            if len(set(map(match_key, found))) > 1 and not _is_filtered_on(source, name):
                raise InputError(
                    f"{rows.table.title} mixes the parameters {listed(found)}. Keep the biomarker's "
                    f"with a filter on {name} (samples.where).",
                    "samples.where",
                )
            break
    for name in filter(rows.has, ("AVALU", "unit", "units")):
        column = rows.column(name, "where")
        units = {match_key(cell): cell for cell in column.values if not is_missing(cell)}
        if len(units) > 1:
            message = f'The samples come in several units, {listed(units.values())} (column "{name}").'
            rows.note(column.codes != np.bincount(column.codes).argmax(), "mixed-units", message, "warning")


def _by_visit(rows: Rows, cells: Sequence[str | float]) -> Column:
    """For each row in use, the cell of its visit's column, or the visit's number itself."""
    values: list[Cell] = []
    codes = np.zeros(len(rows), np.int32)
    for visit, name in enumerate(cells):
        own = rows.visit == visit
        if isinstance(name, str):
            column = rows.column(name, "visits").take(own)
        else:
            column = Column.of([float(name)] * int(own.sum()))
        codes[own] = column.codes + len(values)
        values += column.values
    return Column(values, codes)


def _values(rows: Rows, source: SamplesSource) -> Column:
    return _by_visit(rows, list(source.visits)) if source.visits else rows.column(source.value, "value")


def _times(rows: Rows, source: SamplesSource, cohort: Cohort, patient: Ints) -> Floats:
    if source.visits:
        clocks = list(source.visits.values())
        dated = source.unit is None and all(isinstance(clock, str) for clock in clocks)
        name, setting, column = None, "visits", _by_visit(rows, clocks)
    else:
        dated = bool(source.date)
        name, setting = (source.date, "date") if dated else (source.time, "time")
        column = rows.column(name, setting)
    if not dated:
        return read_years(rows, column, name, setting)
    if cohort.entry is None:
        raise InputError(
            "Dated samples need each patient's date of entry (patients.entry).", "patients.entry"
        )
    return (read_dates(rows, column, name, setting) - cohort.entry[patient]) / DAYS_PER_YEAR
