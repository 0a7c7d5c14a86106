"""How a look's patients differ from those of the look before."""

from collections.abc import Sequence

from core.data.dates import date_of
from core.report.blocks import Block, Grid, Paragraph
from core.report.numbers import MISSING, count
from core.report.tables import Table
from core.words import counted
from core.workflow import continuity_patients as kinds
from core.workflow.continuity import Continuity
from core.workflow.continuity_patients import DifferenceKind, Value

# A report lists this many patients for each kind of difference. The window's table has them all.
_MOST_IN_A_REPORT = 25


def differences_table(found: Continuity, most: int | None = None) -> Table:
    """A row for each patient and difference, or for the first `most` patients of each kind."""
    rows = []
    for one in found.differences:
        for patient, before, after in list(zip(one.patients, one.before, one.after, strict=True))[:most]:
            rows.append((one.kind.label, patient, *_cells(one.kind, before, after)))
        if most is not None and len(one.patients) > most:
            rows.append((one.kind.label, f"and {count(len(one.patients) - most)} more", "", ""))
    header = ("Difference", "Patient", f"At look {found.earlier}", f"At look {found.number}")
    return Table(f"Look {found.number} against look {found.earlier}", header, rows, text_columns=4)


def agreement_sentence(found: Continuity) -> str:
    if found.notices:
        return found.notices[0].message
    return (
        f"Look {found.number} was compared with look {found.earlier}, patient by patient. It contradicts "
        f"nothing of those {counted(found.compared, 'patient')}."
    )


def continuity_blocks(compared: Sequence[Continuity]) -> list[Block]:
    """For a closed report: it names patients and their arms."""
    blocks: list[Block] = []
    for found in compared:
        blocks.append(Paragraph(agreement_sentence(found)))
        blocks += [Grid(differences_table(found, _MOST_IN_A_REPORT))] if found.differences else []
    return blocks


def _cells(kind: DifferenceKind, before: Value, after: Value) -> tuple[str, str]:
    if before is None or after is None:
        return "present", MISSING
    if isinstance(before, str) or isinstance(after, str):
        return str(before), str(after)
    if kind == kinds.ENTRY:
        return str(date_of(before)), str(date_of(after))
    if kind == kinds.SAMPLES:
        return counted(int(before), "sample"), f"{count(before - after)} changed or gone"
    was, now = {
        kinds.EVENT_GONE: ("event on", "no event by"),
        kinds.EVENT_MOVED: ("event on", "event on"),
        kinds.SHORTER: ("followed to", "followed to"),
    }[kind]
    return f"{was} day {count(before)}", f"{now} day {count(after)}"
