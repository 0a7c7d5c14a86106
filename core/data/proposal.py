"""From some files to a mapping for the user to confirm."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core.data.adam import adam_kind, adam_patients, adam_samples
from core.data.formats.files import read_table, sheet_names
from core.data.guesses import guess_patients, guess_samples, repeats_ids
from core.data.limits import MOST_SHEETS
from core.data.numbers import any_number
from core.data.patients import mapped_columns
from core.data.samples.checks import is_skewed
from core.data.samples.lab import sample_columns
from core.data.table import Table
from core.problems import InputError, Progress, no_progress, part_of
from core.study.mapping import PatientsSource, SamplesSource, TableSource
from core.study.model import Look, Study


@dataclass(frozen=True)
class Proposal:
    """A source that is None leaves the study's as it is."""

    patients: PatientsSource | None = None
    samples: SamplesSource | None = None
    adam: bool = False
    notes: tuple[str, ...] = ()
    skewed: bool | None = None  # the biomarker's values; None until it is known which they are
    look: Look | None = None  # the files as a further look, where they fit the study's mapping


def propose(files: Sequence[Path], study: Study, progress: Progress = no_progress) -> Proposal:
    tables, refusals = _tables(files, progress)
    if not tables:
        raise refusals[0]
    adam = {kind: table for table in reversed(tables) if (kind := adam_kind(table))}
    others = [table for table in tables if not adam_kind(table)]
    notes = [error.message for error in refusals]

    patients = samples = None
    if "ADTTE" in adam:
        patients, said = adam_patients(adam["ADTTE"], adam.get("ADSL"))
        notes += said
    elif "ADSL" in adam and study.patients and study.patients.file:
        patients = replace(study.patients, join=str(adam["ADSL"].path), join_sheet=adam["ADSL"].sheet)
    elif "ADSL" in adam:
        others.append(adam["ADSL"])
    if "ADLB" in adam:
        samples, said = adam_samples(adam["ADLB"])
        notes += said
    if others:
        patients, samples = _guess(others, patients, samples)

    used = {source.file for source in (patients, samples) if source} | {patients and patients.join}
    unused = dict.fromkeys(table.path.name for table in tables if str(table.path) not in used)
    notes += [f"{name} was not used." for name in unused]
    is_adam = bool({"ADTTE", "ADLB"} & set(adam))
    return _with_transform(Proposal(patients, samples, is_adam, tuple(notes), look=_as_look(tables, study)))


def propose_for(source: PatientsSource | SamplesSource, progress: Progress = no_progress) -> Proposal:
    """Columns for a table whose role the user has chosen. How the file is read stays as it is set."""
    is_patients = isinstance(source, PatientsSource)
    table = read_table(source, "patients" if is_patients else "samples", progress)
    adam = adam_kind(table) == ("ADTTE" if is_patients else "ADLB")
    if isinstance(source, PatientsSource):
        patients, notes = adam_patients(table, None) if adam else (guess_patients(table), [])
        patients = replace(patients, join=source.join, join_sheet=source.join_sheet)
        patients = replace(patients, encoding=source.encoding, header_row=source.header_row)
        return Proposal(patients, None, adam, tuple(notes))
    samples, notes = adam_samples(table) if adam else (guess_samples(table), [])
    samples = replace(samples, encoding=source.encoding, header_row=source.header_row)
    return _with_transform(Proposal(None, samples, adam, tuple(notes)))


def _with_transform(proposal: Proposal) -> Proposal:
    source = proposal.samples
    if source is None or not (source.value or source.visits) or not all(source.where.values()):
        return proposal
    table = read_table(source, "samples")
    columns = (
        table.column(index) for name in source.visits or [source.value or ""] for index in table.find(name)
    )
    skewed = is_skewed(np.concatenate([column.map(any_number, np.float64) for column in columns]))
    return replace(proposal, samples=replace(source, transform="log" if skewed else "none"), skewed=skewed)


def _tables(files: Sequence[Path], progress: Progress) -> tuple[list[Table], list[InputError]]:
    tables, refusals = [], []
    for done, file in enumerate(files):
        step = part_of(progress, done / len(files), (done + 1) / len(files))
        name, own, refused = str(file.absolute()), [], []
        sheets: Sequence[str | None] = ()
        try:
            sheets = sheet_names(name, progress=step)[:MOST_SHEETS] or (None,)
        except InputError as error:
            refused.append(error)
        for sheet in sheets:
            try:
                own.append(read_table(TableSource(file=name, sheet=sheet), progress=step))
            except InputError as error:
                refused.append(error)
        tables += own
        refusals += [] if own else refused[:1]
    return tables, refusals


def _guess(
    tables: list[Table], patients: PatientsSource | None, samples: SamplesSource | None
) -> tuple[PatientsSource | None, SamplesSource | None]:
    """Fill the open roles with the tables that have most of what each needs."""
    taken = None
    if patients is None:
        best = max(tables, key=_as_patients)
        if _as_patients(best) >= 3 or (samples is None and max(map(_as_samples, tables)) < 3):
            patients, taken = guess_patients(best), best
    if samples is None:
        best = max(tables, key=lambda table: _as_samples(table) - (table is taken))
        if _as_samples(best) >= 3 or (best is not taken and len(tables) == 2 and taken is not None):
            samples = guess_samples(best)
    return patients, samples


def _as_patients(table: Table) -> float:
    guess = guess_patients(table)
    event, arm = (coding and coding.column for coding in (guess.event, guess.arm))
    found = sum(map(bool, (guess.id, guess.time or guess.end, event, arm)))
    return found + (0 if repeats_ids(table, guess.id) else 0.5) - (0 if event else 1)


def _as_samples(table: Table) -> float:
    guess = guess_samples(table)
    if guess.visits:
        return 3 + bool(guess.id)
    return sum(map(bool, (guess.id, guess.time or guess.date, guess.value, repeats_ids(table, guess.id))))


def _as_look(tables: list[Table], study: Study) -> Look | None:
    patients, samples = study.patients, study.samples
    if patients is None or not (patients.id and patients.event and patients.event.column):
        return None
    own = [patients.id, patients.event.column] if patients.join else mapped_columns(patients)
    new_patients = _fitting(tables, patients, own)
    new_samples = _fitting(tables, samples, sample_columns(samples)) if samples else None
    if new_patients is None or (samples and new_samples is None):
        return None
    return Look(patients=new_patients, samples=new_samples)


def _fitting(tables: list[Table], source: TableSource, columns: Iterable[str]) -> str | None:
    needed = list(columns)
    fits = [t for t in tables if all(map(t.find, needed)) and source.sheet in (None, t.sheet)]
    # An ADTTE has the columns of an ADLB, but is none.
    if isinstance(source, SamplesSource):
        fits = [table for table in fits if adam_kind(table) != "ADTTE"]
    return str(fits[0].path) if fits else None
