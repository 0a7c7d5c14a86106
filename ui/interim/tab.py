"""The Interim analysis tab: the looks on the left, and what they decide on the right."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.problems import InputError, Progress
from core.study.model import Study
from core.workflow.results import Analysis, LookError
from ui.controls import control_for, problem_text
from ui.document import Document
from ui.interim.looks import Looks
from ui.interim.panel import LookPanel
from ui.live import Answer
from ui.record.panel import RecordPanel
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Page, Results, split

if TYPE_CHECKING:
    from core.record.project import Project
    from core.report.interim.look_pages import LookView


@dataclass(frozen=True)
class _Question:
    """One stage of one analysis. Analyses are told apart by identity, since they hold the patients' arrays."""

    identity: int
    stage: int | None  # None follows the latest
    analysis: Analysis = field(compare=False)
    project: "Project" = field(compare=False)
    study: Study = field(compare=False)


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
        self._wanted: int | None = None
        self._viewer: Answer[_Question, LookView] = Answer(document, self._question, _view_of, 0, self)
        self._viewer.computed.connect(self._show_view)
        self._viewer.worker.refused.connect(self._show_latest)  # an earlier look's file has gone meanwhile
        self._viewer.changed.connect(self._update)
        self.panel.stage_chosen.connect(self.view_look)
        self.panel.reveal_asked.connect(self._reveal)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        self._live.changed.connect(self._viewer.update)
        self._live.changed.connect(self._update)
        self._viewer.follow()

    @property
    def view(self) -> "LookView | None":
        """What is on screen, only if it belongs to the inputs and the files as they are now."""
        return self._viewer.current

    def view_look(self, number: int) -> None:
        latest = self.panel.view is not None and number == len(self.panel.view.stages)
        self._wanted = None if latest else number
        self._viewer.update()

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

    def _question(self) -> _Question | None:
        if (analysis := self._analysis()) is None:
            return None
        return _Question(id(analysis), self._wanted, analysis, self.document.project, self.document.study)

    def _update(self) -> None:
        live, viewer, analysis, hidden = self._live, self._viewer, self._analysis(), self.document.hidden_look
        error, unreadable = live.error or viewer.error, self.document.unreadable
        beside_field = self.looks.show_error(None if hidden else live.error)
        whole = analysis is not None and not live.error and not analysis.undecided
        self.looks.set_results(analysis.looks if analysis else None, whole)
        busy, staleness = live.busy or viewer.busy, (live if analysis is None else viewer).staleness
        self.results.set_stale(replace(staleness, beside_field=beside_field))
        if _is_empty(self.document.study):
            self._invite()
        elif error and hidden and analysis is None and not unreadable:
            viewer.forget()
            self.results.show_empty(
                "Settle the look first", error.message, f"Show look {hidden}…", self._reveal
            )
        elif error and (analysis is None or viewer.error) and not unreadable:
            self._explain(viewer.error or error, beside_field)
        elif self.view or (viewer.value and (busy or unreadable)):
            self.results.show_content()
        elif unreadable:
            self.results.show_empty("No decision yet", staleness.problem)
        elif busy:
            self.results.show_empty("", "Analysing…")
        else:
            self.results.show_empty("Not analysed", "", "Analyse", live.refresh)

    def _show_view(self, view: "LookView") -> None:
        error, hidden = self._live.error, self.document.hidden_look
        beside_field = self.looks.show_error(None if hidden else error)
        self.panel.show_view(view, problem_text(error, beside_field) if error else "", hidden)

    def _reveal(self) -> None:
        self._wanted = None
        self.record.steps.show()

    def _show_latest(self) -> None:
        if self._wanted is not None:
            self._wanted = None
            self._viewer.update()

    def _show_new_look(self) -> None:
        self._show_latest()
        bar = self.inputs.verticalScrollBar()
        QTimer.singleShot(50, bar, lambda: bar.setValue(bar.maximum()))  # once the form has its room

    def _invite(self) -> None:
        self._viewer.forget()
        self.results.show_empty(
            "No data yet",
            "Load the trial's files in the Data tab. Or, with estimates from another program, set look 1 to "
            "“Typed summaries” on the left. File ▸ Open example shows a finished interim look.",
            "Go to Data",
            lambda: self.document.tab_requested.emit("data"),
        )

    def _explain(self, error: InputError, beside_field: bool) -> None:
        if not self._viewer.error:
            self._viewer.forget()  # so that an old decision does not come back while the user types
        if beside_field or control_for(error.key):
            self.results.show_problem("No decision yet", error, beside_field)
        else:
            self.results.show_empty("No decision yet", error.message, "Try again", self._live.refresh)

    def _forget(self) -> None:
        self._wanted = None
        self.panel.show_page("decision")
        self.panel.forecast.rate.set_value(None, force=True)


def _is_empty(study: Study) -> bool:
    no_file = study.patients is None or study.patients.file is None
    return no_file and not any(look.summary or look.patients for look in study.looks)


def _view_of(question: _Question, progress: Progress) -> "LookView":
    from core.record.project_results import View
    from core.report.interim.look_pages import view_of

    return view_of(View(question.project, question.study), question.analysis, question.stage, progress)
