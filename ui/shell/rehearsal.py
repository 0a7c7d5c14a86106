"""A simulated trial in the Data and Interim tabs of a window of its own, beside the user's study."""

from functools import partial

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMainWindow, QWidget

from core.study.methods import METHOD_NAMES
from core.study.model import Study
from ui.document import Document
from ui.shell.edit_menu import EditMenu
from ui.shell.tabs import WorkTabs
from ui.simulation.rehearsal import Prepared, ask_folder, saved
from ui.widgets.dialogs import tell
from ui.widgets.panes import Column
from ui.widgets.text import Label, button
from ui.workers import Worker

_TABS = ("design", "data", "interim")


def _files(study: Study) -> set[str | None]:
    tables = (source.file for source in (study.patients, study.samples) if source)
    return {None, *tables, *(name for look in study.looks for name in (look.patients, look.samples))}


class RehearsalWindow(QMainWindow):
    closed = Signal()

    def __init__(self, prepared: Prepared, home: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.prepared, self._home = prepared, home
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Rehearsal of simulated trial {prepared.rehearsal.number} – JointEnrich")
        self.document = Document(self)
        self.document.open_copy(prepared.study)
        self.edits = EditMenu(self, self.document)
        self._saver = Worker(self)
        self.tabs = WorkTabs(self.document, _TABS)
        for number, name in enumerate(_TABS, 1):
            QShortcut(QKeySequence(f"Ctrl+{number}"), self, partial(self.tabs.turn_to, name))
        QShortcut(QKeySequence("Ctrl+W"), self, self.close)
        central = Column(self._strip(), self.tabs, self.tabs.record_strip)
        central.box.setSpacing(0)
        self.setCentralWidget(central)
        self.statusBar().setSizeGripEnabled(False)
        self.resize(parent.window().size() * 0.96)
        self.tabs.turn_to("interim")
        self.document.tab_requested.connect(self._turn_to)
        self.document.edited.connect(self._relabel)
        self.document.status.connect(self._say)
        self._saver.succeeded.connect(
            lambda path: self._say(f"Saved the trial, as it was simulated, as {path}")
        )
        self._saver.refused.connect(lambda error: tell(self, "The trial was not saved.", error.message))
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.close)

    def save(self) -> None:
        rehearsal = self.prepared.rehearsal
        if folder := ask_folder(self, self._home, rehearsal.number):
            self._saver.start(lambda _: saved(rehearsal, folder))

    def closeEvent(self, event: QCloseEvent) -> None:
        # Only this window's work stops: a simulation may be running in the other.
        for worker in self.findChildren(Worker):
            worker.discard()
        self.prepared.folder.cleanup()
        self.closed.emit()

    def _turn_to(self, name: str) -> None:
        if name in _TABS:
            self.tabs.turn_to(name)
        else:
            self._say("The scenario is in the main window.")

    def _strip(self) -> QFrame:
        self.label = Label(role="strong")
        self._relabel()
        strip = QFrame()
        strip.setProperty("tone", "warning")
        layout = QHBoxLayout(strip)
        layout.setContentsMargins(14, 5, 10, 5)
        layout.addWidget(self.label, 1)
        tip = "A study with each look's CSV files, as simulated. Changes made in this window are not kept."
        layout.addWidget(button("Save as files…", self.save, tip=tip))
        layout.addWidget(button("Close rehearsal", self.close))
        return strip

    def _relabel(self) -> None:
        rehearsal, study = self.prepared.rehearsal, self.document.study
        method, seed = METHOD_NAMES[rehearsal.study.analysis.method], rehearsal.study.simulation.seed
        text = f"Simulated data, not real patients: trial {rehearsal.number:,} with seed {seed}, as run by {method}."
        if not _files(study) <= _files(self.prepared.study):
            text = "This rehearsal now reads other files than the simulated trial's."
        self.label.setText(text + " Changes made here are not kept." * (study != self.prepared.study))

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 10_000)
