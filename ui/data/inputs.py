"""The left side of the Data tab: the files, their mapping and the looks."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QTabBar

from core.data.survey import Survey
from core.report.data.look_contents import View
from ui.data.controls import FILE_KINDS
from ui.data.looks_form import LooksPane
from ui.data.patients_form import PatientsForm
from ui.data.samples_form import SamplesForm
from ui.data.source_form import SourceForm
from ui.document import Document
from ui.widgets.deferred import Deferred
from ui.widgets.message import Message
from ui.widgets.panes import Page
from ui.widgets.text import button

PANES = ("patients", "samples", "looks")


class DataInputs(Page):
    files_chosen = Signal(list)  # of Path
    error_in_sight = Signal(bool)  # whether the pane in front shows the error beside its field
    suggestion_wanted = Signal(str)  # "patients" or "samples"

    def __init__(self, document: Document) -> None:
        self.document = document
        self._survey = Survey()
        self._view: View | None = None
        self._panes: list[Deferred[Any]] = [
            Deferred(lambda: self._connected(PatientsForm(document)), self._fill_form),
            Deferred(lambda: self._connected(SamplesForm(document)), self._fill_form),
            Deferred(lambda: LooksPane(document), self._fill_looks),
        ]
        self.open_button, self.refusal = button("Open data files…", self.ask_for_files), Message(role="error")
        self.steps = QTabBar(expanding=True, drawBase=False)
        super().__init__(self.open_button, self.refusal, self.steps, *self._panes, role="inputs")
        self.refusal.hide()
        self.steps.setAccessibleName("Part of the mapping")
        for name in PANES:
            self.steps.addTab(name.title())
        self.steps.currentChanged.connect(self._show_pane)
        self._show_pane(0)
        document.design.changed.connect(self._panes[2].outdate)

    def pane(self, name: str) -> Any:
        """Bring the patients' form, the samples' form or the looks to the front, and give it."""
        self.steps.setCurrentIndex(PANES.index(name))
        return self._panes[PANES.index(name)].content

    def reveal(self, key: str) -> None:
        name = key.partition(".")[0]
        if name in PANES and isinstance(pane := self.pane(name), SourceForm):
            pane.unfold(key)

    def ask_for_files(self) -> None:
        start = self.document.value("patients.file") or self.document.path
        folder = str(Path(start).parent) if start else ""
        names, _ = QFileDialog.getOpenFileNames(self, "Open data files", folder, FILE_KINDS)
        if names:
            self.files_chosen.emit([Path(name) for name in names])

    def show_survey(self, survey: Survey) -> None:
        self._survey = survey
        for pane in self._panes[:2]:
            pane.outdate()

    def show_view(self, view: View | None) -> None:
        self._view = view
        self.error_in_sight.emit(False)
        key = (view and view.error and view.error.key) or ""
        for index, name in enumerate(PANES):
            self.steps.setTabText(index, name.title() + (" (!)" if key.startswith(name) else ""))
            self._panes[index].outdate()

    def _connected(self, form: SourceForm) -> SourceForm:
        form.suggestion_wanted.connect(lambda: self.suggestion_wanted.emit(form.role))
        return form

    def _fill_form(self, form: SourceForm) -> None:
        if form.survey is not self._survey:
            form.set_survey(self._survey)
        self.error_in_sight.emit(form.show_error(self._view.error if self._view else None))

    def _fill_looks(self, looks: LooksPane) -> None:
        design = self.document.design.current
        looks.show_error(self._view.error if self._view else None)
        looks.finder.set_dates(self._view.event_dates if self._view else None)
        looks.finder.set_planned(design.events[0] if design else None)

    def _show_pane(self, index: int) -> None:
        for pane in self._panes:
            pane.hide()
        self.error_in_sight.emit(False)
        self._panes[index].outdate()
        self._panes[index].show()
