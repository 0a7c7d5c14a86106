"""From a study's files to the checked cohort of one look."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.data.account import LookData
from core.data.checks import (
    check_first_day,
    check_follow_up,
    check_groups,
    check_prevalence,
    check_sample_counts,
)
from core.data.cut import cut_at, entry_days
from core.data.dates import date_of, day_of
from core.data.formats.files import read_table
from core.data.join import JoinedRows
from core.data.patients import mapped_columns, read_patients
from core.data.rows import Rows
from core.data.samples import add_samples, sample_columns
from core.data.table import Table
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.model import Look, PatientsSource, SamplesSource, Study, TableSource
from core.study.populations import checked_subgroups


def load_look(
    study: Study, look: Look | None = None, *, with_samples: bool = True, progress: Progress = no_progress
) -> LookData:
    """The data of a look, from its own files and cut at its date; with None, all the data as they stand."""
    subgroups = checked_subgroups(study.design)
    source, sample_source = sources_of(study, look)
    if source is None:
        raise InputError("The study has no patient data. Choose the patients' file.", "patients.file")
    if not with_samples:
        sample_source = None
    cutoff = look.cutoff if look else None
    share = 0.95 if sample_source is None else 0.15

    reading = part_of(progress, 0, share)
    table = JoinedRows(
        source, _table(source, "patients", mapped_columns(source), reading), read_join(source, reading)
    )
    patients = read_patients(table, subgroups)
    cohort, all_rows = patients.cohort, [table.own] if table.lender is None else [table.own, table.lender]
    check_follow_up(table.own, cohort)

    if sample_source is not None:
        columns = [*sample_columns(sample_source), "DTYPE", "PARAMCD", "AVALU"]
        sample_table = _table(sample_source, "samples", columns, part_of(progress, share, 0.9))
        all_rows.append(Rows(sample_table, "samples", sample_source, len(sample_source.visits) or 1))
        progress(0.9, "Checking the samples")
        cohort = add_samples(all_rows[-1], sample_source, patients, day_of(cutoff) if cutoff else None)
    if cutoff:
        later = entry_days(cohort) > day_of(cutoff)
        if later.all():
            number = f"{study.looks.index(look) + 1}." if look in study.looks else ""
            raise InputError(
                f"Nobody had entered by the cutoff, {cutoff}; the first entry is on "
                f"{date_of(entry_days(cohort).min())}. Choose a later date.",
                f"looks.{number}cutoff",
            )
        table.leave_out_patients(later, "entered after the cutoff")
        cohort = cut_at(cohort, cutoff)
        check_first_day(table.own, source)
    if sample_source is not None:
        check_sample_counts(table.own, cohort)

    findings = [finding for rows in all_rows for finding in rows.findings] + check_groups(cohort)
    # After the first look recruitment is enriched, so the subgroups' shares are meant to drift.
    if len(study.looks) <= 1 or (look is not None and look == study.looks[0]):
        findings += check_prevalence(cohort, study.design)
    findings = sorted({f.message: f for f in findings}.values(), key=lambda f: f.level != "warning")
    digests = {rows.table.path: rows.table.digest for rows in all_rows}
    accounts = tuple(rows.account() for rows in all_rows)
    progress(1.0, "Data loaded")
    return LookData(
        cohort=cohort,
        notices=tuple(Notice(f.code, f.message, prominent=f.level == "warning") for f in findings),
        sources=tuple(digests),
        digests=tuple(digests.values()),
        accounts=accounts,
        findings=tuple(findings),
    )


def sources_of(study: Study, look: Look | None) -> tuple[PatientsSource | None, SamplesSource | None]:
    """The study's mapping with a look's own files. A file that held several tables still does."""
    patients, samples = study.patients, study.samples
    if look is None or patients is None:
        return patients, samples
    if samples is not None:
        shared = look.patients if samples.file == patients.file else None
        samples = replace(samples, file=look.samples or shared or samples.file)
    if look.patients:
        join = look.patients if patients.join and patients.join == patients.file else patients.join
        patients = replace(patients, file=look.patients, join=join)
    return patients, samples


def read_join(source: PatientsSource, progress: Progress = no_progress) -> Table | None:
    if not source.join:
        return None
    lender = TableSource(file=source.join, sheet=source.join_sheet, encoding=source.encoding)
    with _as_join():
        return _table(lender, "patients", mapped_columns(source), progress)


@contextmanager
def _as_join() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        key = "patients.join_sheet" if error.key == "patients.sheet" else "patients.join"
        raise InputError(error.message.replace("patients.sheet", key), key) from error


def _table(source: TableSource, key: str, columns: list[str], progress: Progress) -> Table:
    table = read_table(source, key, part_of(progress, 0, 0.8))
    table.load(columns, part_of(progress, 0.8, 1))
    return table
