"""The box that asks for a report's options and writes it. The window stays in use meanwhile."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QFileDialog, QLayout, QLineEdit, QVBoxLayout, QWidget

from core.problems import InputError, Progress, part_of
from core.report.documents.request import Kind, Request
from core.report.sentences import RATE_TIP
from core.study.model import Look, Study
from ui.document import Document
from ui.forms.fields import CheckField, ChoiceField, number_field
from ui.forms.form import Form
from ui.widgets.message import Message
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, restyle, row
from ui.workers import Worker, on_ui_thread

if TYPE_CHECKING:
    from core.record.log import Entry
    from core.record.project import Project
    from core.report.documents.make import Log
    from ui.finished import Finished

_KINDS = {
    "design": (
        "Design report",
        "Assumptions, events, boundaries, operating characteristics, and methods for the protocol.",
    ),
    "closed": (
        "Closed report",
        "The decision and all that stands behind it. It is unblinded: only the data monitoring committee may "
        "see it.",
    ),
    "open": (
        "Open report",
        "Recruitment, pooled events and the forecast. It has nothing by arm, and making it unblinds nobody.",
    ),
}


class ReportDialog(QDialog):
    def __init__(self, window: QWidget, document: Document, kind: Kind) -> None:
        super().__init__(window)
        self.document, self.kind = document, kind
        self.written: Path | None = None
        self.setWindowTitle(_KINDS[kind][0])
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.look, self.rate = ChoiceField(), number_field(optional=True)
        self.simulate = CheckField("Simulate the scenario, unless that has been done")
        self.simulate.set_value(True)
        self.rate.setPlaceholderText("as lately")
        for typed in window.findChildren(QLineEdit, "recruitment-rate"):  # on the Interim tab's Forecast page
            if typed.window() is window:  # and not a rehearsal's
                self.rate.setText(typed.text())
        self.form = Form(document, label_width=125)
        self.form.add("look", "Data of" if kind == "open" else "Look", self.look)
        self.form.add("rate", "Patients a week", self.rate, RATE_TIP)
        self.form.add("simulate", "", self.simulate)
        for key in self.form.rows:
            self.form.set_visible(key, (key == "simulate") == (kind == "design"))
        self.worker, self.message = Worker(self, "A report"), Message()
        self.open_button = button("Open it", self._open_written, "link")
        self.buttons = (
            button("Save as PDF…", partial(self.ask, "pdf"), "primary"),
            button("Save as HTML…", partial(self.ask, "html")),
        )
        column = Column(Label(_KINDS[kind][0], "title"), Label(_KINDS[kind][1]), self.form, self.message)
        column.box.addWidget(ProgressRow(self.worker, delay_ms=0))
        column.box.addWidget(row(self.open_button, None, *self.buttons, button("Close", self.reject)))
        column.setFixedWidth(500)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 14, 18, 14)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addWidget(column)
        self.buttons[0].setDefault(True)
        self.worker.busy_changed.connect(self._set_busy)
        self.worker.succeeded.connect(self._succeed)
        self.worker.refused.connect(self._refuse)
        self.worker.cancelled.connect(lambda: self._say("Cancelled. No file was written."))
        self.finished.connect(self.worker.discard)
        document.opening.connect(self.reject)
        document.edited.connect(self._list_looks)
        self._list_looks()
        self._say("")

    def ask(self, suffix: str) -> None:
        document = self.document
        look = "" if self.kind == "design" else f"-look-{self.look.value}"
        stem = f"{document.path.stem}-" if document.path else ""
        folder = document.path.parent if document.path else Path.home()
        suggested, kind = (
            folder / f"{stem}{self.kind}-report{look}.{suffix}",
            f"{suffix.upper()} (*.{suffix})",
        )
        chosen, _ = QFileDialog.getSaveFileName(self, "Save report", str(suggested), kind)
        if not chosen:
            return
        path = Path(chosen if chosen.lower().endswith((".pdf", ".html", ".htm")) else f"{chosen}.{suffix}")
        if path != Path(chosen) and path.exists():  # The file dialog asked about another name.
            self._say(f"{path} exists. Choose it to replace it.", "error")
        else:
            self.write(path)

    def write(self, path: Path) -> None:
        """Of the study as it is now."""
        document = self.document
        unreadable = [*document.unreadable.values(), *(["Patients a week"] if self.rate.problem else [])]
        if unreadable:
            self._say(f"“{unreadable[0]}” cannot be read. Correct it first.", "error")
            return
        if self.kind == "closed" and (hidden := document.hidden_look) and hidden <= self.look.value:
            self._say(
                f"Look {hidden} is still hidden. Settle it and show it in the Interim analysis tab.", "error"
            )
            return
        self._say("")
        request = Request(self.kind, self.look.value, self.rate.value, self.simulate.value)
        state = (document.project, document.study, document.simulation)
        self.worker.start(partial(_write, path, request, *state, self._log))

    def _log(self, entry: "Entry | None") -> tuple[()]:
        """Called on the worker. Once the box is closed, another study may be open."""
        if entry:
            on_ui_thread(lambda: self.document.log(entry) if self.worker.busy else None)
        return ()

    def _list_looks(self) -> None:
        looks = self.document.study.looks or (Look(),)
        chosen = self.look.value if len(looks) == len(self.look.values) else len(looks)
        self.look.offer({number: _named(number, look) for number, look in enumerate(looks, 1)})
        self.look.set_value(chosen)

    def _set_busy(self, busy: bool) -> None:
        for widget in (self.form, *self.buttons):
            widget.setEnabled(not busy)

    def _say(self, text: str, role: str = "", written: Path | None = None) -> None:
        self.written = written
        restyle(self.message, "role", role)
        self.message.say(text)
        self.open_button.setVisible(written is not None)

    def _succeed(self, path: Path) -> None:
        self._say(f"Saved {path.name} in {path.parent}.", "strong", path)
        self.document.status.emit(f"Saved {path.name}.")

    def _refuse(self, error: InputError) -> None:
        self._say(f"No report was written. {error.message}", "error")

    def _open_written(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self.written)))


def _named(number: int, look: Look) -> str:
    return (
        f"Look {number}"
        + (", over-run" if look.overrun else "")
        + (f", cut at {look.cutoff}" if look.cutoff else "")
    )


def _write(
    path: Path,
    request: Request,
    project: "Project",
    study: Study,
    finished: "Finished | None",
    log: "Log",
    progress: Progress,
) -> Path:
    from core.record.project import StoredSimulation
    from core.record.project_results import View
    from core.report.documents.make import make_report
    from ui.report.export import check_report_path, write_report

    check_report_path(path)
    if finished and finished.run:
        request = replace(
            request, simulations=(StoredSimulation(finished.run.study, finished.run.simulation),)
        )
    report = make_report(View(project, study), request, part_of(progress, 0, 0.9), log)
    write_report(report, path, part_of(progress, 0.9, 1))
    return path
