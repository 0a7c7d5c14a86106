"""The Interim analysis tab: the looks on the left, and what they decide on the right."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.problems import InputError, Notice, Progress
from core.study.model import Study
from core.workflow.results import Analysis, LookError
from ui.document import Document
from ui.interim.looks import Looks
from ui.interim.panel import LookPanel
from ui.record.panel import RecordPanel
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Page, Results, split
from ui.widgets.staleness import Staleness
from ui.workers import Worker

if TYPE_CHECKING:
    from core.record.project import Project
    from core.report.interim.look_pages import LookView

_TABS_BY_KEY = {
    "design": ("design", "Go to Design"),
    "analysis": ("design", "Go to Design"),
    "patients": ("data", "Go to Data"),
    "samples": ("data", "Go to Data"),
    "scenario": ("simulation", "Go to Simulation"),
}


class InterimTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._live = document, document.analysis
        self.looks, self.panel = Looks(document), LookPanel(document)
        self.banner, self.notices = self.panel.banner, self.panel.notices
        self.results = Results(self.panel)
        self.results.add_progress(ProgressRow(self._live.worker))
        self.record = RecordPanel(document)
        self.inputs = Page(self.record, self.looks, role="inputs")
        split(self, self.inputs, self.results)
        self.looks.added.connect(self._show_new_look)
        self._wanted: int | None = None  # the stage to view; None follows the latest
        self._asked: tuple[Analysis, int | None] | None = None
        self._shown: tuple[Analysis, int | None] | None = None
        self._viewer = Worker(self)
        self._viewer.succeeded.connect(self._show_view)
        self._viewer.failed.connect(self._update)
        self._viewer.refused.connect(self._show_latest)  # an earlier look's file has gone meanwhile
        self.panel.stage_chosen.connect(self.view_look)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        self._live.changed.connect(self._update)
        self._update()

    @property
    def view(self) -> "LookView | None":
        """What is on screen, only if it belongs to the inputs and the files as they are now."""
        analysis = self._analysis()
        return self.panel.view if analysis is not None and self._is(self._shown, analysis) else None

    def view_look(self, number: int) -> None:
        latest = self.panel.view is not None and number == len(self.panel.view.stages)
        self._wanted = None if latest else number
        self._update()

    def showEvent(self, event: QShowEvent) -> None:
        self._live.follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self._live.pause()

    def _analysis(self) -> Analysis | None:
        """The current analysis, or that of the looks before one that cannot be taken."""
        error = self._live.error
        if self.document.unreadable:
            return None
        if isinstance(error, LookError) and error.partial.looks:
            return error.partial
        return self._live.current

    def _is(self, question: tuple[Analysis, int | None] | None, analysis: Analysis) -> bool:
        return question is not None and question[0] is analysis and question[1] == self._wanted

    def _update(self, *_: object) -> None:
        live, analysis = self._live, self._analysis()
        beside_field = self.looks.show_error(live.error)
        whole = analysis is not None and not live.error and not analysis.undecided
        self.looks.set_results(analysis.looks if analysis else None, whole)
        if analysis is not None and not self._is(self._asked, analysis):
            project, study, wanted = (
                self.document.project,
                self.document.study,
                self._wanted,
            )
            self._asked = (analysis, wanted)
            self._viewer.start(lambda progress: _view_of(project, study, analysis, wanted, progress))
        busy = live.busy or self._viewer.busy
        staleness = live.staleness if analysis is None else Staleness(self.view is None, busy=True)
        self.results.set_stale(staleness)
        if _is_empty(self.document.study):
            self._invite()
        elif live.error and analysis is None and not self.document.unreadable:
            self._explain(live.error, beside_field)
        elif self.view or (self._shown and (busy or self.document.unreadable)):
            self.results.show_content()
        elif self.document.unreadable:
            self.results.show_empty("No decision yet", staleness.problem)
        elif busy:
            self.results.show_empty("", "Analysing…")
        else:
            self.results.show_empty("Not analysed", "", "Analyse", live.refresh)

    def _show_view(self, view: "LookView") -> None:
        if (analysis := self._analysis()) is not None and self._is(self._asked, analysis):
            error, unfinished = self._live.error, None
            if error is not None:
                look = f"Look {len(view.stages) + 1}"
                lead = "Not analysed" if error.message.startswith(look) else f"{look} is not analysed"
                message = f"{lead}. {error.message}"
                unfinished = Notice("look-not-analysed", message, prominent=True)
            self._shown = self._asked
            self.panel.show_view(view, unfinished)
        else:
            self._asked = self._shown
        self._update()

    def _show_latest(self) -> None:
        self._wanted = None
        self._update()

    def _show_new_look(self) -> None:
        self._show_latest()
        bar = self.inputs.verticalScrollBar()
        QTimer.singleShot(50, bar, lambda: bar.setValue(bar.maximum()))  # once the form has its room

    def _invite(self) -> None:
        self._shown = self._asked = None
        self.results.show_empty(
            "No data yet",
            "Load the trial's files in the Data tab. Or, with estimates from another program, set look 1 to "
            "“Typed summaries” on the left. File ▸ Open example shows a finished interim look.",
            "Go to Data",
            lambda: self.document.tab_requested.emit("data"),
        )

    def _explain(self, error: InputError, beside_field: bool) -> None:
        self._shown = self._asked = None  # so that an old decision does not come back while the user types
        if beside_field:
            self.results.show_empty("No decision yet", error.message)
        elif place := _TABS_BY_KEY.get((error.key or "").partition(".")[0]):
            tab, label = place
            self.results.show_empty(
                "No decision yet", error.message, label, lambda: self.document.tab_requested.emit(tab)
            )
        else:
            self.results.show_empty("No decision yet", error.message, "Try again", self._live.refresh)

    def _forget(self) -> None:
        self._viewer.discard()
        self._wanted = self._asked = self._shown = None
        self.panel.show_page("decision")
        self.panel.forecast.rate.set_value(None, force=True)


def _is_empty(study: Study) -> bool:
    no_file = study.patients is None or study.patients.file is None
    return no_file and not any(look.summary or look.patients for look in study.looks)


def _view_of(
    project: "Project", study: Study, analysis: Analysis, wanted: int | None, progress: Progress
) -> "LookView":
    from core.record.project_results import View
    from core.report.interim.look_pages import view_of

    return view_of(View(project, study), analysis, wanted, progress)
