"""The Interim analysis tab: the looks on the left, and what they decide on the right."""

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QFileSystemWatcher, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.problems import InputError, Notice
from core.study.model import Study
from core.workflow.analysis import Analysis, LookError
from ui.document import Document
from ui.interim.looks import Looks
from ui.interim.panel import LookPanel
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import UPDATING, Page, Results, split, stale_reason
from ui.workers import Worker

if TYPE_CHECKING:
    from ui.interim.view import LookView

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
        self.looks, self.panel = Looks(document), LookPanel()
        self.banner, self.notices = self.panel.banner, self.panel.notices
        self.results = Results(self.panel)
        self.results.add_progress(ProgressRow(self._live.worker))
        split(self, Page(self.looks, role="inputs"), self.results)
        self._wanted: int | None = None  # the stage to view; None follows the latest
        self._asked: tuple[Analysis, int | None] | None = None
        self._shown: tuple[Analysis, int | None] | None = None
        self._viewer = Worker(self)
        self._viewer.succeeded.connect(self._show_view)
        self._viewer.failed.connect(self._update)
        self.panel.stage_chosen.connect(self.view_look)
        self._files = QFileSystemWatcher(self)
        # Another program takes a while to write a file, and may remove it on the way.
        self._settling = QTimer(self, singleShot=True, interval=700)
        self._settling.timeout.connect(self._read_again)
        self._files.fileChanged.connect(self._file_changed)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        self._live.changed.connect(self._update)
        self._live.follow()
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
        if self.document.unreadable or self._settling.isActive():
            return None
        if isinstance(error, LookError) and error.partial.looks:
            return error.partial
        return self._live.current

    def _is(self, question: tuple[Analysis, int | None] | None, analysis: Analysis) -> bool:
        return question is not None and question[0] is analysis and question[1] == self._wanted

    def _update(self, *_: Any) -> None:
        live, analysis = self._live, self._analysis()
        beside_field = self.looks.show_error(live.error)
        whole = analysis is not None and not live.error and not analysis.undecided
        self.looks.set_results(analysis and analysis.looks, whole)
        if analysis is not None and not self._is(self._asked, analysis):
            study, wanted = self.document.study, self._wanted
            self._asked = (analysis, wanted)
            self._viewer.start(lambda _: _view_of(study, analysis, wanted))
            self._watch(analysis)
        waiting = self._viewer.busy or self._settling.isActive()
        reason = stale_reason(live, self.document) if analysis is None else ""
        self.results.set_stale("" if self.view else reason or UPDATING)
        if _is_empty(self.document.study):
            self._invite()
        elif live.error and analysis is None and not self.document.unreadable:
            self._explain(live.error, beside_field)
        elif self.view or (self._shown and (live.busy or waiting or self.document.unreadable)):
            self.results.show_content()
        elif self.document.unreadable:
            self.results.show_empty("No decision yet", reason.removeprefix("Out of date: "))
        elif live.busy or waiting:
            self.results.show_empty("", "Analysing…")
        else:
            self.results.show_empty("Not analysed", "", "Analyse", live.refresh)

    def _show_view(self, view: "LookView") -> None:
        if (analysis := self._analysis()) is not None and self._is(self._asked, analysis):
            error, unfinished = self._live.error, None
            if error is not None:
                message = f"Look {len(view.stages) + 1} is not analysed. {error.message}"
                unfinished = Notice("look-not-analysed", message, prominent=True)
            self._shown = self._asked
            self.panel.show_view(view, unfinished)
        else:
            self._asked = self._shown
        self._update()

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

    def _watch(self, analysis: Analysis) -> None:
        evidence = [
            *analysis.evidence,
            *(each.evidence for each in (*analysis.overruns, analysis.undecided) if each),
        ]
        sources = {str(path) for each in evidence if each.data for path in each.data.sources if path.exists()}
        if old := self._files.files():
            self._files.removePaths(old)
        if sources:
            self._files.addPaths(sorted(sources))

    def _file_changed(self) -> None:
        self._settling.start()
        self._update()

    def _read_again(self) -> None:
        self.document.status.emit("A data file has changed, and is read again.")
        self._live.refresh()
        if not self.isVisible():
            self._live.pause()

    def _forget(self) -> None:
        self._viewer.discard()
        self._settling.stop()
        self._wanted = self._asked = self._shown = None
        self.panel.show_page("decision")
        self.panel.forecast.rate.set_value(None, force=True)


def _is_empty(study: Study) -> bool:
    no_file = study.patients is None or study.patients.file is None
    return no_file and not any(look.summary or look.patients for look in study.looks)


def _view_of(study: Study, analysis: Analysis, wanted: int | None) -> "LookView":
    from ui.interim.view import view_of

    return view_of(study, analysis, wanted)
