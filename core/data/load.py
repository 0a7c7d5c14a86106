"""From a study's files to the checked cohort of one look."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from core.data.account import Finding, LookData
from core.data.checks import (
    check_files_of_look,
    check_groups,
    check_prevalence,
    check_sample_counts,
)
from core.data.cohort import Cohort
from core.data.cut import cut_at, entry_days
from core.data.dates import date_of, day_of
from core.data.factors import planned_factors
from core.data.formats.files import read_table
from core.data.frames import Frames, frame_table
from core.data.join import JoinedRows
from core.data.patients import mapped_columns
from core.data.patients.checks import PATIENT_CHECKS, check_against_dates
from core.data.patients.codings import EVERYONE
from core.data.patients.read import Patients, read_patients
from core.data.rows import Rows
from core.data.samples.companions import companions_of
from core.data.samples.lab import Lab
from core.data.samples.read import add_samples
from core.data.table import Table
from core.data.whole_days import on_whole_days, rounding_in
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.mapping import PatientsSource, SamplesSource, TableSource
from core.study.model import Look, Study
from core.study.populations import checked_subgroups


def load_look(
    study: Study,
    look: Look | None = None,
    *,
    with_samples: bool = True,
    groups_optional: bool = False,
    progress: Progress = no_progress,
    frames: Frames | None = None,
) -> LookData:
    """The data of a look, from its own files and cut at its date; with None, all the data as they stand.

    `groups_optional` is for planning from an earlier study, which may have one arm and no subgroups.
    `frames` stand in for the mapping's files, but not for those that a look names.
    """
    source, sample_source = sources_of(study, look)
    if source is None and frames is not None and frames.patients is not None:
        raise InputError(
            "The study does not say what the DataFrame's columns hold. Give it a [patients] table.",
            "patients",
        )
    if source is None:
        raise InputError("The study has no patient data. Choose the patients' file.", "patients.file")
    ungrouped = groups_optional and not (source.subgroup and source.subgroup.column)
    subgroups = (EVERYONE,) if ungrouped else checked_subgroups(study.design)
    sample_source = sample_source if with_samples else None
    cutoff = look.cutoff if look else None
    share = 0.95 if sample_source is None else 0.15

    reading = part_of(progress, 0, share)
    factors = planned_factors(study.analysis)
    tables_of = _Tables(study, frames or Frames())
    own = tables_of.read(source, "patients", [*mapped_columns(source), *factors], reading)
    table = JoinedRows(source, own, read_join(source, reading, tables_of.read))
    patients = read_patients(table, subgroups, groups_optional, factors)
    # Rounding does harm only where these times meet dates, or times in another unit.
    if source.unit != "days" and (source.entry or (study.samples and study.samples.unit != source.unit)):
        patients = _unrounded(table.own, patients)
    cohort, tables = patients.cohort, [table.own] if table.lender is None else [table.own, table.lender]
    for rule in PATIENT_CHECKS:
        rule(table.own, source, cohort)
    if sample_source is not None:
        sample_table = tables_of.read(sample_source, "samples", [], part_of(progress, share, 0.75))
        tables.append(Rows(sample_table, "samples", sample_source, len(sample_source.visits) or 1))
        censored = study.analysis.below_limit == "censored"
        lab = Lab(tables[-1], sample_source, patients, companions_of(sample_table, sample_source), censored)
        cohort = add_samples(lab, day_of(cutoff) if cutoff else None, part_of(progress, 0.75, 1))
    if cutoff:
        cohort = _cut(table, cohort, cutoff, f"looks.{look_number(study, look)}.cutoff")
    if sample_source is not None:
        check_sample_counts(table.own, cohort)
        check_files_of_look(tables[-1], study, look)

    findings = [finding for rows in tables for finding in rows.findings]
    if not groups_optional:
        findings += check_groups(cohort)
        # After the first look recruitment is enriched, so the subgroups' shares are meant to drift.
        if look_number(study, look) == 1:
            findings += check_prevalence(cohort, study.design)
    data = _look_data(cohort, tables, findings)
    progress(1.0, "Data loaded")
    return data


def look_number(study: Study, look: Look | None) -> int:
    """From 1. Data that belong to no listed look lead up to the next."""
    # Two looks can be equal and yet have seen different data, so the very same one is preferred.
    equal = [number for number, own in enumerate(study.looks, 1) if own == look]
    same = [number for number in equal if study.looks[number - 1] is look]
    return (same or equal or [len(study.looks) + 1])[0]


def sources_of(study: Study, look: Look | None) -> tuple[PatientsSource | None, SamplesSource | None]:
    """The study's mapping with a look's own files. A file that held several tables still does."""
    patients, samples = study.patients, study.samples
    if look is None or patients is None:
        return patients, samples
    if samples is not None:
        shared = look.patients if patients.file and samples.file == patients.file else None
        samples = replace(samples, file=look.samples or shared or samples.file)
    if look.patients:
        join = look.patients if patients.join and patients.join == patients.file else patients.join
        patients = replace(patients, file=look.patients, join=join)
    return patients, samples


def _table(source: TableSource, key: str, columns: list[str], progress: Progress) -> Table:
    table = read_table(source, key, part_of(progress, 0, 0.8))
    table.load(columns, part_of(progress, 0.8, 1))
    return table


@dataclass(frozen=True)
class _Tables:
    study: Study
    frames: Frames

    def read(self, source: TableSource, key: str, columns: list[str], progress: Progress) -> Table:
        """From the DataFrame that stands in for this file, if there is one."""
        for name in dict.fromkeys((key, "patients")):
            frame, mapped = getattr(self.frames, name), getattr(self.study, name)
            if frame is not None and mapped and (source.file, source.sheet) == (mapped.file, mapped.sheet):
                return frame_table(frame, name, source)
        return _table(source, key, columns, progress)


def read_join(
    source: PatientsSource,
    progress: Progress = no_progress,
    read: Callable[[TableSource, str, list[str], Progress], Table] = _table,
) -> Table | None:
    if not source.join:
        return None
    lender = TableSource(file=source.join, sheet=source.join_sheet, id=source.id, encoding=source.encoding)
    with _as_join():
        return read(lender, "patients", mapped_columns(source), progress)


@contextmanager
def _as_join() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        key = "patients.join_sheet" if error.key == "patients.sheet" else "patients.join"
        raise InputError(error.message.replace("patients.sheet", key), key) from error


def _unrounded(rows: Rows, patients: Patients) -> Patients:
    cohort = patients.cohort
    if not (rounding := rounding_in(cohort.time)):
        return patients
    message = (
        f"Every follow-up time is within {rounding:.2g} days of a whole number of days, and was taken as "
        f"that number, rounded when it was written in {rows.source.unit}."
    )
    rows.findings.append(Finding("whole-days", message))
    return replace(
        patients, cohort=replace(cohort, time=on_whole_days(cohort.time, rounding)), rounding=rounding
    )


def _cut(table: JoinedRows, cohort: Cohort, cutoff: datetime.date, key: str) -> Cohort:
    later = entry_days(cohort) > day_of(cutoff)
    check_against_dates(table.own, table.source, cohort, day_of(cutoff))
    if later.all():
        raise InputError(
            f"Nobody had entered by the cutoff, {cutoff}; the first entry is on "
            f"{date_of(entry_days(cohort).min())}. Choose a later date.",
            key,
        )
    table.leave_out_patients(later, "entered after the cutoff")
    return cut_at(cohort, cutoff)


def _look_data(cohort: Cohort, tables: list[Rows], findings: list[Finding]) -> LookData:
    findings = sorted({f.message: f for f in findings}.values(), key=lambda f: f.level != "warning")
    digests = {rows.table.path: rows.table.digest for rows in tables if rows.table.digest}
    return LookData(
        cohort=cohort,
        notices=tuple(Notice(f.code, f.message, f.level == "warning", f.key) for f in findings),
        sources=tuple(digests),
        digests=tuple(digests.values()),
        accounts=tuple(rows.account() for rows in tables),
        findings=tuple(findings),
    )
