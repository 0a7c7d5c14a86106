"""A page of results that are derived from the current design, and only while the page is in sight."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.design.design import Design
from core.problems import InputError, Progress
from ui.document import Document
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import UPDATING, Column, Page, Results
from ui.workers import Worker


class DesignPage(QWidget):
    """A subclass says what its result depends on, how it is computed, and how it is shown."""

    automatic = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.controls = Column(margins=(16, 10, 16, 0))
        self.page = Page()
        self.results = Results(self.page)
        self.worker = Worker(self)
        self._asked: Any = None
        self._shown: Any = None
        self._problem = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.controls)
        layout.addWidget(self.results, 1)
        self.controls.hide()
        self.results.add_progress(ProgressRow(self.worker))
        self.worker.succeeded.connect(self._succeed)
        self.worker.refused.connect(self._refuse)
        self.worker.failed.connect(self._stop)
        self.worker.cancelled.connect(self._stop)
        document.design.changed.connect(self.update_page)
        document.opening.connect(self.forget)

    def question(self, design: Design) -> Any:
        """All that the result depends on, or None while the page's own fields cannot be read."""
        return design

    def work(self, question: Any) -> Callable[[Progress], Any]:
        raise NotImplementedError

    def present(self, answer: Any) -> None:
        raise NotImplementedError

    def invite(self) -> None:
        self.results.show_empty("Not calculated", "", "Calculate", self.run)

    @property
    def current(self) -> bool:
        return self._shown is not None and self._shown == self.question_now()

    def add_controls(self, widget: QWidget) -> None:
        self.controls.box.addWidget(widget)
        self.controls.show()

    def forget(self) -> None:
        self.worker.discard()
        self._asked, self._shown, self._problem = None, None, ""

    def run(self) -> None:
        self._asked, self._problem = self.question_now(), ""
        if self._asked is not None:
            self.worker.start(self.work(self._asked))
        self.mark()

    def update_page(self) -> None:
        question = self.question_now()
        if question != self._asked:
            self.worker.discard()
            self._asked, self._problem = None, ""
        if self.automatic and self.isVisible() and self._asked is None and question != self._shown:
            self.run()
        self.mark()

    def mark(self) -> None:
        design = self.document.design
        busy = self.worker.busy or design.busy
        self.results.set_stale(
            "" if self.current else UPDATING if busy and self.automatic else "Out of date."
        )
        if self._problem:
            self.results.show_empty("No result", self._problem)
        elif self._shown is not None and (
            self.current or busy or self.question_now() is None or not self.automatic
        ):
            self.results.show_content()
        elif busy:
            self.results.show_empty("", "Calculating…" if self.worker.busy else "")
        elif self.question_now() is None:
            self.results.show_empty("", "Results appear here once the inputs give a design.")
        else:
            self.invite()

    def showEvent(self, event: QShowEvent) -> None:
        self.update_page()

    def question_now(self) -> Any:
        design = self.document.design.current
        return None if design is None else self.question(design)

    def _succeed(self, answer: Any) -> None:
        self._shown = self._asked
        self.present(answer)
        self.mark()

    def _refuse(self, error: InputError) -> None:
        self._problem = error.message
        self.mark()

    def _stop(self, *_: object) -> None:
        self.mark()
