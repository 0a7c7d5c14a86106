"""Samples whose identifier is no patient's, or could be several patients'."""

from collections.abc import Sequence

from core.data.cells import Cell, listed, quoted, without_zeros
from core.data.fields import read_ids
from core.data.join import positions
from core.data.rows import Rows
from core.data.samples.lab import Lab
from core.data.table import Column


def leave_out_strangers(lab: Lab) -> None:
    rows, patients = lab.rows, lab.patients
    ids, kept = read_ids(rows), patients.cohort.ids.tolist()
    _refuse_unfilled_ids(lab, ids)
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
        rows.warn(unknown, "unknown-patients", message.strip(), "id")
    rows.leave_out(unknown, "matches no patient")
    rows.leave_out(found[~unknown] >= len(kept), "the patient is left out by the filter")


def _refuse_unfilled_ids(lab: Lab, ids: Column) -> None:
    """A stray row with no patient is left out. Many mean that each patient is named only once."""
    if "" not in ids.values:
        return
    valued = ~lab.blank()
    blank = ids.map(lambda cell: cell == "") & valued
    if blank.sum() > max(2, valued.sum() / 10):
        problem = "these samples name no patient. Repeat the identifier on each of a patient's rows."
        lab.rows.refuse(blank, "bad-cell", problem, "id", lab.source.id)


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
