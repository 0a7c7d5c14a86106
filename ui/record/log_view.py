"""The log, to read and to copy."""

import html

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QTextBrowser, QVBoxLayout, QWidget

from core.record.log import SIGHTINGS, Entry, head
from core.record.project import Project
from core.report.record.words import state_sentence
from ui.theme import themes
from ui.widgets.messages import Notices
from ui.widgets.table import spreadsheet_text
from ui.widgets.text import Label, button, row

_HEADERS = ("No.", "When", "Who", "What")


class LogView(QDialog):
    def __init__(self, parent: QWidget, project: Project, in_file: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Log")
        self.resize(900, 560)
        self._log = project.log
        self.entries, notices = QTextBrowser(openLinks=False), Notices()
        self.entries.setAccessibleName("Entries of the log, the newest first")
        self.entries.setHtml(_table(project.log) if project.log else "<p>Nothing has been logged yet.</p>")
        foot = f"Last hash: {head(project.log)}" if in_file else "The log is kept only if you save a project."
        self.copy_button = button(
            "Copy", self._copy, tip="Copy every entry, with its hash, for a spreadsheet."
        )
        close = button("Close", self.accept, "primary")
        close.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 12)
        layout.setSpacing(10)
        layout.addWidget(Label(state_sentence(project), "heading"))
        layout.addWidget(notices)
        layout.addWidget(self.entries, 1)
        layout.addWidget(row(Label(foot, "hint", wrap=False), None, self.copy_button, close))
        notices.set_notices(project.notices)

    def _copy(self) -> None:
        rows = [(e.number, e.time, e.user, e.text, e.reason, e.hash) for e in self._log]
        QGuiApplication.clipboard().setText(spreadsheet_text([(*_HEADERS, "Reason", "Hash"), *rows]))


def _table(log: tuple[Entry, ...]) -> str:
    """Steps of the record stand out from what was only looked at."""
    muted, stripe = (themes.current.colour(name).name() for name in ("muted", "stripe"))
    rows = [
        "".join(
            f'<th align="left" style="color: {muted}; white-space: pre">{title}</th>' for title in _HEADERS
        )
    ]
    for index, entry in enumerate(reversed(log)):
        what = html.escape(entry.text)
        if entry.reason:
            what += f"<br><i>Reason: {html.escape(entry.reason).replace(chr(10), '<br>')}</i>"
        style = f"background: {stripe};" * (index % 2 == 0) + f"color: {muted};" * (entry.action in SIGHTINGS)
        facts = (str(entry.number), entry.when, entry.user)
        cells = [f'<td style="{style} white-space: pre">{html.escape(fact)}</td>' for fact in facts]
        rows.append(f'{"".join(cells)}<td width="100%" style="{style}">{what}</td>')
    return f'<table cellspacing="0" cellpadding="6">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'
