"""A page whose blocks are slow to make, and so are worked out only while it is in sight."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic

from PySide6.QtGui import QHideEvent, QShowEvent

from core.problems import Progress
from core.report.blocks import Block
from ui.blocks import BlockColumn
from ui.editor import Editor
from ui.live import Answer, Question
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Page, Results


class AskedPage(Results, Generic[Question]):
    def __init__(
        self,
        editor: Editor,
        subject: str,
        ask: Callable[[], Question | None],
        compute: Callable[[Question, Progress], list[Block]],
    ) -> None:
        self.column = BlockColumn()
        super().__init__(Page(self.column))
        self.unreadable = ""  # the label of a field of the page's own whose text is no value
        self._subject = subject
        self.answer = Answer(editor, ask, compute, 150, self)
        self.answer.changed.connect(self._show)
        self.add_progress(ProgressRow(self.answer.worker))

    def start_afresh(self) -> None:
        """For another look, beside whose decision the old blocks must not stand."""
        self.answer.forget()
        self.answer.update()

    def showEvent(self, event: QShowEvent) -> None:
        self.answer.follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self.answer.pause()

    def _show(self) -> None:
        answer = self.answer
        self.set_stale(replace(answer.staleness, unreadable=self.unreadable))
        if answer.error:
            self.show_problem(f"No {self._subject}", answer.error)
        elif answer.value is not None and (answer.busy or self.unreadable or not answer.staleness.outdated):
            self.column.set_blocks(answer.value)
            self.show_content()
        elif answer.busy:
            self.show_empty("", f"Working out the {self._subject}…")
        else:
            self.show_empty(f"No {self._subject}", "", "Work it out", answer.refresh)
