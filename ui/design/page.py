"""A page of results that are derived from the current design, and only while the page is in sight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Generic

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.design.design import Design
from core.problems import Progress
from core.report.blocks import Block
from ui.blocks import BlockColumn
from ui.document import Document
from ui.live import Answer, Question, Value
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column, Page, Results


class DesignPage(Column, Generic[Question, Value]):
    """A subclass says what its result depends on, how it is computed, and how it is shown."""

    automatic = True
    needs_exact = False  # it integrates over the selections, which only some kinds of design allow

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.controls = Column(margins=(16, 10, 16, 0))
        self.page = Page()
        self.results = Results(self.page)
        self.answer: Answer[Question, Value] = Answer(document, self.question_now, self.work, 0, self)
        self.box.setSpacing(0)
        self.box.addWidget(self.controls)
        self.box.addWidget(self.results, 1)
        self.controls.hide()
        self.results.add_progress(ProgressRow(self.answer.worker))
        self.answer.computed.connect(self.present)
        self.answer.changed.connect(self.mark)
        document.design.changed.connect(self.update_page)
        document.changed.connect(self.update_page)

    def question(self, design: Design) -> Question | None:
        """All that the result depends on, or None while the page's own fields cannot be read."""
        raise NotImplementedError

    @staticmethod
    def work(question: Question, progress: Progress) -> Value:
        """It runs on a worker."""
        raise NotImplementedError

    def present(self, answer: Value) -> None:
        raise NotImplementedError

    def invite(self) -> None:
        self.results.show_empty("Not calculated", "", "Calculate", self.run)

    @property
    def current(self) -> bool:
        return not self.answer.stale

    def add_controls(self, widget: QWidget) -> None:
        self.controls.box.addWidget(widget)
        self.controls.show()

    def run(self) -> None:
        self.answer.run()

    def update_page(self) -> None:
        if self.automatic and self.isVisible():
            self.answer.follow()
        else:
            self.answer.pause()
            self.answer.update()
        self.mark()

    def mark(self) -> None:
        answer, no_question = self.answer, self.question_now() is None
        busy = answer.busy or self.document.design.busy
        self.results.set_stale(replace(answer.staleness, busy=busy and self.automatic))
        if answer.error:
            self.results.show_problem("No result", answer.error)
        elif answer.value is not None and (self.current or busy or no_question or not self.automatic):
            self.results.show_content()
        elif busy:
            self.results.show_empty("", "Calculating…" if answer.busy else "")
        elif no_question:
            self.results.show_empty("", "Results appear here once the inputs give a design.")
        else:
            self.invite()

    def ask_for_scenario(self, why: str) -> None:
        if self.document.study.scenario is None:
            self.results.show_empty(
                "There is no scenario yet",
                why,
                "Go to Simulation",
                lambda: self.document.tab_requested.emit("simulation"),
            )

    def showEvent(self, event: QShowEvent) -> None:
        self.update_page()

    def hideEvent(self, event: QHideEvent) -> None:
        self.answer.pause()

    def question_now(self) -> Question | None:
        design = self.document.design.current
        if design is None or (self.needs_exact and not design.traits.exact):
            return None
        return self.question(design)


class BlocksPage(DesignPage[Question, Sequence[Block]]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.column = BlockColumn()
        self.page.add(self.column, 1)

    def present(self, answer: Sequence[Block]) -> None:
        self.column.set_blocks(answer)
