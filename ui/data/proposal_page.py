"""A proposed mapping, shown for the user to confirm. Nothing changes until they do."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal

from core.data.proposal import Proposal
from core.problems import Notice
from core.study.mapping import (
    ArmCoding,
    EventCoding,
    PatientsSource,
    SamplesSource,
    SubgroupCoding,
    TableSource,
)
from core.study.model import Look
from ui.document import Document
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Page
from ui.widgets.table import Table
from ui.widgets.text import button, restyle, row

_OPEN = "for you to choose"


class ProposalPage(Page):
    closed = Signal()

    def __init__(self, document: Document) -> None:
        self.document = document
        self.proposal = Proposal()
        self.banner, self.table, self.notes = Banner(), Table("Proposed mapping"), Notices()
        self.look_button = button("Add as a new look", self._add_look, "primary")
        self.use_button, self.discard_button = (
            button("Use this mapping", self._use),
            button("Discard", lambda: self.closed.emit()),
        )
        buttons = row(self.look_button, self.use_button, self.discard_button, None)
        super().__init__(self.banner, buttons, self.table, self.notes)

    def offer(self, proposal: Proposal) -> None:
        self.proposal, study = proposal, self.document.study
        pairs = ((proposal.patients, study.patients), (proposal.samples, study.samples))
        detail = "Check the columns below. Afterwards you can change each one, and choose what is left open."
        if proposal.look:
            detail = (
                f"These files fit the study's mapping too, so they can be look {len(study.looks or [0]) + 1}."
            )
        if any(new and old and old.id for new, old in pairs):
            detail += " Using the proposal replaces the present mapping."
        self.banner.say(
            "ADaM data sets recognised" if proposal.adam else "A mapping from the columns' names", detail
        )
        self.look_button.setVisible(proposal.look is not None)
        restyle(self.use_button, "role", "" if proposal.look else "primary")
        columns = {"Patients": _patients(proposal.patients), "Samples": _samples(proposal.samples)}
        columns = {name: lines for name, lines in columns.items() if lines}
        settings = dict.fromkeys(setting for lines in columns.values() for setting in lines)
        self.table.set_rows(
            ["", *columns],
            [[setting, *(lines.get(setting, "") for lines in columns.values())] for setting in settings],
        )
        self.notes.set_notices(Notice("proposal", note) for note in proposal.notes)

    def _use(self) -> None:
        study, proposal = self.document.study, self.proposal
        patients, samples = proposal.patients or study.patients, proposal.samples or study.samples
        self.document.edit(replace(study, patients=patients, samples=samples))
        self.closed.emit()

    def _add_look(self) -> None:
        if look := self.proposal.look:
            # Until now the study's own files stood for the first look, and they must go on doing so.
            self.document.set("looks", (*(self.document.study.looks or (Look(),)), look))
        self.closed.emit()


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
