"""The boxes of the record: the question before a step that cannot be undone, and the outcome of verifying."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QVBoxLayout, QWidget

from core.report.record.questions import Question
from ui.widgets.message import Message
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column, Page
from ui.widgets.text import Label, button, row

if TYPE_CHECKING:
    from core.record.verify import Verification

_WIDTH, _MOST_HEIGHT = 880, 620


class Sheet(QDialog):
    """A page that is as tall as its words, and scrolls if they are many, above a foot of buttons."""

    def __init__(self, parent: QWidget, title: str, *widgets: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.page, self.foot = Page(*widgets), Column(margins=(16, 10, 16, 12))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.page, 1)
        layout.addWidget(self.foot)

    def ask(self) -> bool:
        self.ensurePolished()
        height = self.page.column.heightForWidth(_WIDTH) + self.foot.sizeHint().height() + 24
        self.resize(_WIDTH, min(height, _MOST_HEIGHT))
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


class Confirmation(Sheet):
    def __init__(self, parent: QWidget, question: Question) -> None:
        verb = question.verb
        super().__init__(parent, verb, Label(f"{verb}?", "title"), Message(question.meaning))
        if question.blocks:
            from ui.blocks import (
                BlockColumn,  # It loads the plotting library, which the window starts without.
            )

            column = BlockColumn()
            column.set_blocks(question.blocks)
            self.page.add(column)
            # All at once, so that the box can be made as tall as they are.
            for widget in column.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                widget.show()
        self.given_reason = ""
        self.accept_button, cancel = button(verb, self.accept, "primary"), button("Cancel", self.reject)
        self.foot.box.addWidget(row(None, cancel, self.accept_button))
        # The step cannot be undone, so a stray Enter must not take it.
        cancel.setDefault(True)
        cancel.setFocus()
        if question.asks_for:
            self._ask_for(question.asks_for)

    def _ask_for(self, label: str) -> None:
        self.reason = QPlainTextEdit(tabChangesFocus=True)
        self.reason.setAccessibleName(label)
        self.reason.setPlaceholderText("It goes into the log and the reports. Name no patient and no result.")
        self.reason.setFixedHeight(4 * self.fontMetrics().height())
        self.reason.textChanged.connect(self._take_reason)
        self.foot.box.insertWidget(0, Label(label, "strong"))
        self.foot.box.insertWidget(1, self.reason)
        self.accept_button.setEnabled(False)
        self.reason.setFocus()

    def _take_reason(self) -> None:
        self.given_reason = self.reason.toPlainText().strip()
        self.accept_button.setEnabled(bool(self.given_reason))


class VerificationSheet(Sheet):
    def __init__(self, parent: QWidget, found: Verification, limits: str) -> None:
        self.banner, notices = Banner(), Notices()
        super().__init__(parent, "Verify the project", self.banner)
        self.banner.say(found.headline, limits, "good" if found.passed else "bad")
        for check in found.checks:
            lines = Column(
                Label(f"{check.name}: {'passed' if check.passed else 'FAILED'}", "strong"),
                Label(check.detail, "muted" if check.passed else "error"),
            )
            lines.box.setSpacing(1)
            self.page.add(lines)
        self.page.add(notices)
        notices.set_notices(found.notices)
        if found.log_hash:
            self.page.add(Label(f"The log's last hash: {found.log_hash}", "hint"))
        self.foot.box.addWidget(row(None, button("Close", self.accept, "primary")))
