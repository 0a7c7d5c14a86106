"""The Data tab: the files and their mapping on the left, and what they hold on the right."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QFileSystemWatcher, QTimer
from PySide6.QtWidgets import QFileDialog, QStackedWidget, QTabBar, QWidget

from core.data.proposal import Proposal, propose, propose_for
from core.data.survey import Survey, survey
from core.problems import InputError, Progress
from core.study.model import Look, Study
from ui.data.controls import FILE_KINDS
from ui.data.looks_form import LooksPane
from ui.data.patients_form import PatientsForm
from ui.data.proposal_page import ProposalPage
from ui.data.results import DataResults
from ui.data.samples_form import SamplesForm
from ui.data.view import View, view_of
from ui.document import Document
from ui.forms.form import Form
from ui.live import Live
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import UPDATING, Column, Page, Results, split
from ui.widgets.text import Label, button
from ui.workers import Worker

_INPUTS = ("Patients", "Samples", "Looks")
_INVITATION = (
    "Drop the patients' and the samples' files on this window, or open them. ADaM data sets (ADSL, ADTTE and "
    "ADLB) are recognised. CSV, workbooks, SAS files, Dataset-JSON and Parquet can all be read."
)


class DataTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._loader, self._proposer = Worker(self), Worker(self)
        self._survey: Live[Survey] = Live(document, survey, _survey_inputs, 0, self)
        self._asked: Any = None
        self._looks: tuple[Look, ...] | None = None
        self._watcher = QFileSystemWatcher(self)
        # A file that is being written changes many times before it is whole.
        self._settled = QTimer(self, singleShot=True, interval=700)
        split(self, self._inputs(), self._outputs())

        self._loader.succeeded.connect(self._show_view)
        self._loader.cancelled.connect(self._stop)
        self._loader.failed.connect(self._stop)
        self._proposer.succeeded.connect(self._offer)
        self._proposer.refused.connect(lambda error: self.refusal.say(error.message))
        self._survey.computed.connect(self._show_survey)
        self._watcher.fileChanged.connect(lambda: self._settled.start())
        self._settled.timeout.connect(self.reload)
        self.proposal.closed.connect(self._show_state)
        self.results.look_choice.value_edited.connect(self._update)
        document.files_dropped.connect(self.open_files)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        document.readability_changed.connect(self._show_state)
        document.design.changed.connect(self._show_design)
        document.design.follow()
        self._update()

    def open_files(self, paths: list[Path]) -> None:
        self.refusal.say("")
        self._proposer.start(partial(propose, paths, self.document.study))

    def reload(self) -> None:
        self._asked = None
        self._survey.refresh()
        self._update()
        if self.document.analysis.value is not None or self.document.analysis.error is not None:
            self.document.analysis.refresh()

    def _inputs(self) -> QWidget:
        self.patients, self.samples = PatientsForm(self.document), SamplesForm(self.document)
        self.looks = LooksPane(self.document)
        self._panes: tuple[Form | LooksPane, ...] = (self.patients, self.samples, self.looks)
        self.open_button, self.refusal = button("Open data files…", self._ask_for_files), Label(role="error")
        self.refusal.hide()
        self.steps = QTabBar(expanding=True, drawBase=False)
        for title in _INPUTS:
            self.steps.addTab(title)
        self.steps.currentChanged.connect(self._show_pane)
        for form in (self.patients, self.samples):
            form.suggestion_wanted.connect(partial(self._suggest, form.role))
        for pane in self._panes[1:]:
            pane.hide()
        return Page(self.open_button, self.refusal, self.steps, *self._panes, role="inputs")

    def _outputs(self) -> QWidget:
        self.results, self.proposal = DataResults(self.reload), ProposalPage(self.document)
        self.frame = Results(self.results)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.frame)
        self._stack.addWidget(self.proposal)
        progress = Column(ProgressRow(self._proposer), ProgressRow(self._loader), margins=(16, 0, 16, 0))
        column = Column(self._stack, progress)
        column.box.setSpacing(0)
        column.box.setStretch(0, 1)
        return column

    def _show_pane(self, index: int) -> None:
        for pane in self._panes:
            pane.hide()
        self._panes[index].show()
        if index < 2:
            self.results.preview.show_table("samples" if index else "patients")

    def _ask_for_files(self) -> None:
        start = self.document.value("patients.file") or self.document.path
        folder = str(Path(start).parent) if start else ""
        names, _ = QFileDialog.getOpenFileNames(self, "Open data files", folder, FILE_KINDS)
        if names:
            self.open_files([Path(name) for name in names])

    def _suggest(self, role: str) -> None:
        source = self.document.value(role)

        def suggest(progress: Progress) -> Proposal | None:
            try:
                return propose_for(source, progress)
            except InputError:
                return None  # Loading says the same, beside the field.

        self._proposer.start(suggest)

    def _offer(self, proposal: Proposal | None) -> None:
        if proposal is not None:
            self.proposal.offer(proposal)
            self._show_state()

    def _forget(self) -> None:
        self._asked = self._looks = self.results.view = None
        self._proposer.discard()
        self.proposal.dismiss()
        self._show_survey(Survey())
        self._show_error(None)

    def _update(self) -> None:
        study = self.document.study
        self._list_looks(study)
        number = self.results.look_choice.value
        look = study.looks[number - 1] if number else None
        asked = (
            study.patients,
            study.samples,
            study.looks,
            look,
            study.design.subgroups,
            study.design.prevalence,
        )
        if asked == self._asked:
            return
        # An edit by hand outdates a proposal, whether it is on screen or still being worked out.
        if self._asked is not None and asked[:2] != self._asked[:2]:
            self._proposer.discard()
            self.proposal.dismiss()
        self._asked = asked
        self.refusal.say("")
        self._survey.follow()
        if study.patients is None or not study.patients.file:
            self._loader.discard()
            self.results.view = None
            self.looks.finder.set_dates(None)
            self._show_error(None)
        else:
            self._loader.start(partial(view_of, study, look, self.document.look_loader(look)), 120)
        self._show_state()

    def _list_looks(self, study: Study) -> None:
        """Offer the looks that have data. A look that is new, or newly opened, is the one shown."""
        choice, before, self._looks = self.results.look_choice, self._looks, study.looks
        looks = {
            number: f"Look {number}" + (f", cut at {look.cutoff}" if look.cutoff else "")
            for number, look in enumerate(study.looks, 1)
            if not look.summary
        }
        chosen = choice.value
        if before is None or len(before) != len(study.looks) or chosen not in (0, *looks):
            chosen = max(looks, default=0)
        choice.set_value(None)
        choice.set_choices({0: "All data, as they stand", **looks})
        choice.set_value(chosen)
        choice.setVisible(bool(looks))

    def _stop(self) -> None:
        self._survey.pause()
        self._survey.worker.discard()
        self.results.view = None
        self._show_state()

    def _show_survey(self, found: Survey) -> None:
        self.patients.set_survey(found)
        self.samples.set_survey(found)
        self.results.preview.set_survey(found)

    def _show_view(self, view: View) -> None:
        self.results.show_view(view, self.document.design.current)
        self.looks.finder.set_dates(view.event_dates)
        self._show_error(view.error)
        if self._watcher.files():
            self._watcher.removePaths(self._watcher.files())
        if view.data and (files := [str(path) for path in view.data.sources if path.is_file()]):
            self._watcher.addPaths(files)
        self._show_state()

    def _show_error(self, error: InputError | None) -> None:
        for index, pane in enumerate(self._panes):
            own = pane.show_error(error)
            self.steps.setTabText(index, f"{_INPUTS[index]} (!)" if own else _INPUTS[index])

    def _show_design(self) -> None:
        design = self.document.design.current
        self.results.show_design(design)
        self.looks.finder.set_planned(design.events[0] if design else None)

    def _show_state(self) -> None:
        self._stack.setCurrentWidget(self.proposal if self.proposal.proposal else self.frame)
        unreadable = next(iter(self.document.unreadable.values()), None)
        self.frame.set_stale(
            f"Out of date: “{unreadable}” cannot be read."
            if unreadable
            else UPDATING
            if self._loader.busy
            else ""
        )
        if not self.document.value("patients.file"):
            self.frame.show_empty("No patient data yet", _INVITATION, "Open data files…", self._ask_for_files)
        elif self.results.view is not None:
            self.frame.show_content()
        elif self._loader.busy:
            self.frame.show_empty("", "Reading the data…")
        else:
            self.frame.show_empty("The data were not read", "", "Read them", self.reload)


def _survey_inputs(study: Study) -> tuple[Any, ...]:
    return study.patients, study.samples, [replace(look, cutoff=None) for look in study.looks]
