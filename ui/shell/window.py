"""The main window: four tabs in the order of the work."""

import sys
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, QSize, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMainWindow, QMessageBox, QPushButton

from core.study.kinds import KINDS
from ui.controls import TABS
from ui.document import Document
from ui.help.menu import HelpMenu
from ui.record.panel import fill_menu
from ui.report.menu import add_report_menu
from ui.shell.edit_menu import EditMenu
from ui.shell.files import EXAMPLES, FileMenu, is_openable
from ui.shell.mac_menus import add_mac_menus
from ui.shell.rehearsal import RehearsalWindow
from ui.shell.tabs import WorkTabs
from ui.simulation.rehearsal import Prepared
from ui.theme import ICONS, themes
from ui.widgets.dialogs import ErrorDialog, versions
from ui.widgets.menus import add_action
from ui.widgets.panes import Column
from ui.widgets.text import Label, button
from ui.workers import hub, stop_all

_ABOUT = (
    "Designs, analyses and simulates adaptive enrichment trials with a joint model of a biomarker and "
    "survival. It works offline: no data leave this computer.\n\n"
    "The method is by Burdon, Baird and Jaki, doi 10.1177/09622802241287711.\n\n"
    "MIT licence. It uses Qt through PySide6, under the LGPL."
)
_FIRST_SIZE = QSize(1400, 900)
_FRAME = QSize(16, 48)  # room for the border and the title bar, which the system adds only later


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.settings = settings
        self.document = Document(self)
        self.setWindowIcon(QIcon(str(ICONS / "jointenrich.svg")))
        self.setAcceptDrops(True)
        self._retheme()
        themes.changed.connect(self._retheme)
        self.files = FileMenu(self, self.document, settings)
        self.edits = EditMenu(self, self.document)
        self.error_dialog: ErrorDialog | None = None
        self.rehearsals: list[RehearsalWindow] = []
        self.tabs = WorkTabs(self.document)
        view_menu = self.menuBar().addMenu("&View")
        for number, (name, title) in enumerate(TABS.items(), 1):
            add_action(view_menu, title, partial(self.tabs.turn_to, name), f"Ctrl+{number}")
        fill_menu(self.menuBar().addMenu("Re&cord"), self.document, self)
        add_report_menu(self, self.document)
        self.help_menu = self.menuBar().addMenu("&Help")
        self.help = HelpMenu(self, self.help_menu)
        add_action(self.help_menu, "&About JointEnrich", self.about).setMenuRole(QAction.MenuRole.AboutRole)
        if sys.platform == "darwin":
            add_mac_menus(self)
        self.welcome = self._welcome()
        self.record_strip = self.tabs.record_strip
        self.central = Column(self.welcome, self.tabs, self.record_strip)
        self.central.box.setSpacing(0)
        self.setCentralWidget(self.central)
        self.welcome.setVisible(not settings.contains("geometry"))
        self.activity = Label(role="muted", wrap=False)
        self.statusBar().addPermanentWidget(self.activity)
        self.statusBar().setSizeGripEnabled(False)
        self._place()
        self.document.tab_requested.connect(self.tabs.turn_to)
        self.document.rehearsal_requested.connect(self._rehearse)
        self.document.opening.connect(self.statusBar().clearMessage)
        self.document.state_changed.connect(self._retitle)
        self.document.opened.connect(self.welcome.hide)
        self.document.status.connect(lambda text: self.statusBar().showMessage(text, 10_000))
        hub.crashed.connect(self.show_error)
        hub.preparing_changed.connect(self.activity.setText)
        self._retitle()

    def tab(self, name: str) -> Any:
        """A tab's widget, which is built when it is first needed."""
        return self.tabs.page(name)

    def show_tab(self, name: str) -> Any:
        return self.tabs.show_page(name)

    @property
    def current_tab(self) -> str:
        return self.tabs.current

    def open_files(self, paths: list[Path]) -> None:
        """A project or a study is opened; anything else is data."""
        studies = [path for path in paths if is_openable(path)]
        if studies:
            self.files.open(studies[0])
        elif paths:
            self.show_tab("data")
            self.document.files_dropped.emit(paths)

    def show_error(self, error: BaseException) -> None:
        self.error_dialog = self.error_dialog or ErrorDialog(self, self.files.save_as)
        self.error_dialog.report(error)

    def about(self) -> None:
        QMessageBox.about(self, "About JointEnrich", f"JointEnrich\n\n{_ABOUT}\n\n{versions()}")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.open_files([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        self.settings.setValue("geometry", self.saveGeometry())
        self.settings.sync()
        self.closed.emit()
        stop_all(0)
        event.accept()

    def _rehearse(self, prepared: Prepared) -> None:
        window = RehearsalWindow(prepared, self.document, self)
        self.rehearsals.append(window)
        window.closed.connect(lambda: self.rehearsals.remove(window))
        window.show()

    def _welcome(self) -> QFrame:
        frame = QFrame()
        frame.setProperty("tone", "neutral")
        layout = QHBoxLayout(frame)
        layout.setContentsMargins(14, 5, 10, 5)
        layout.addWidget(Label("New here? Each example is a simulated ctDNA trial at its interim look."), 1)
        self.example_buttons: dict[str, QPushButton] = {}
        for kind, path in EXAMPLES.items():
            traits, open_it = KINDS[kind], partial(self.files.open_example, path=path)
            self.example_buttons[kind] = button(f"{traits.label} example", open_it, "primary", traits.suits)
            layout.addWidget(self.example_buttons[kind])
        layout.addWidget(button("New study…", self.files.ask_new))
        layout.addWidget(button("Not now", frame.hide, "link"))
        return frame

    def _place(self) -> None:
        geometry = self.settings.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(_FIRST_SIZE)
        if not (self.isMaximized() or self.isFullScreen()):
            self.resize(self.size().boundedTo(self.screen().availableSize() - _FRAME))

    def _retheme(self) -> None:
        self.setStyleSheet(themes.style_sheet)

    def _retitle(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.study.title or "New study"
        self.setWindowTitle(f"{name}[*] – JointEnrich")
        self.setWindowFilePath(str(document.path or ""))
        self.setWindowModified(document.modified)
