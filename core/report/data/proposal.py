"""A proposed mapping in words."""

from pathlib import Path

from core.data.proposal import Proposal
from core.report.tables import Table
from core.study.mapping import (
    ArmCoding,
    EventCoding,
    PatientsSource,
    SamplesSource,
    SubgroupCoding,
    TableSource,
)
from core.study.model import Study

TRANSFORM_NAMES = {
    "none": "None",
    "log": "Natural logarithm",
    "log10": "Logarithm, base 10",
    "sqrt": "Square root",
}
_OPEN = "for you to choose"


def proposal_sentences(proposal: Proposal, study: Study) -> tuple[str, str]:
    """A headline, and what to do."""
    pairs = ((proposal.patients, study.patients), (proposal.samples, study.samples))
    detail = "Check the columns below. Afterwards you can change each one, and choose what is left open."
    if proposal.look:
        detail = (
            f"These files fit the study's mapping too, so they can be look {len(study.looks or [0]) + 1}."
        )
    if any(new and old and old.id for new, old in pairs):
        detail += " Using the proposal replaces the present mapping."
    return "ADaM data sets recognised" if proposal.adam else "A mapping from the columns' names", detail


def transform_advice(proposal: Proposal) -> str:
    if proposal.skewed is None:
        return "Concentrations such as ctDNA usually need the logarithm, unless the file already holds it."
    if proposal.skewed:
        return "The values are skewed, as raw concentrations are, so the natural logarithm is proposed."
    return "The values are not plainly skewed, so no transform is proposed."


def proposal_table(proposal: Proposal) -> Table:
    columns = {"Patients": _patients(proposal.patients), "Samples": _samples(proposal.samples)}
    columns = {name: lines for name, lines in columns.items() if lines}
    settings = dict.fromkeys(setting for lines in columns.values() for setting in lines)
    rows = [[setting, *(lines.get(setting, "") for lines in columns.values())] for setting in settings]
    return Table("Proposed mapping", ["", *columns], rows, 1 + len(columns))


def _shared(source: TableSource, time: str | None, dates: str | None) -> dict[str, str]:
    first_day = "; entry is day 1" if source.study_day else ""
    unit = f"in {source.unit}{first_day}" if source.unit else f"its unit {_OPEN}"
    kept = [
        f"{name} {'= ' + ', '.join(map(str, values)) if values else _OPEN}"
        for name, values in source.where.items()
    ]
    return {
        "File": Path(source.file or "").name + (f", {source.sheet}" if source.sheet else ""),
        "Rows kept": "; ".join(kept) or "all",
        "Patient": source.id or _OPEN,
        "Time": f"from the dates in {dates}" if dates else f"{time}, {unit}" if time else _OPEN,
    }


def _patients(source: PatientsSource | None) -> dict[str, str]:
    if source is None:
        return {}
    event, arm, subgroup = (
        source.event or EventCoding(),
        source.arm or ArmCoding(),
        source.subgroup or SubgroupCoding(),
    )
    lines = _shared(source, source.time, source.end)
    if source.join:
        lines["File"] += f", joined with {Path(source.join).name}"
    lines["Entry date"] = source.entry or "none"
    for label, column, values in (
        ("Event", event.column, event.values),
        ("Arm", arm.column, arm.experimental),
        ("Subgroup", subgroup.column, subgroup.values),
    ):
        lines[label] = _OPEN if not column else column if values else f"{column}; its values {_OPEN}"
    if event.values:
        censored = ", ".join(map(str, event.censored or ())) or "others"
        lines["Event"] += f": {', '.join(map(str, event.values))} is the event; {censored} are censored"
    return lines


def _samples(source: SamplesSource | None) -> dict[str, str]:
    if source is None:
        return {}
    lines = _shared(source, "the visits' names" if source.visits else source.time, source.date)
    return lines | {"Value": ", ".join(source.visits) or source.value or _OPEN}
