"""Starting the window."""

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QSettings, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

# A tab is built when it is first shown. Importing it then as well would stall the window.
import ui.data.tab
import ui.interim.tab
import ui.simulation.tab  # noqa: F401
from core.version import __version__
from ui.report.fonts import find_system_fonts
from ui.shell.pacing import Pacing
from ui.shell.recovery import watch_over
from ui.shell.window import MainWindow
from ui.theme import themes
from ui.workers import hub, stop_all


class Application(QApplication):
    file_opened = Signal(object)

    def __init__(self) -> None:
        find_system_fonts()
        super().__init__(arguments_for_qt())
        self.setApplicationName("JointEnrich")
        self.setApplicationVersion(__version__)
        self.setDesktopFileName("jointenrich")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):  # from the macOS Finder
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def arguments_for_qt() -> list[str]:
    """The command's words without its flags, which Qt might take for its own.

    macOS sends each such word back as a file to open, and Qt drops only those that it was given.
    The study would open a second time, without its overrides.
    """
    return [*sys.argv[:1], *(word for word in (*sys.orig_argv, *sys.argv[1:]) if not word.startswith("-"))]


def run(path: Path | None, overrides: Sequence[str] = (), example: bool = False) -> int:
    application = Application()
    window = open_window(application, path, overrides, example)
    watch_over(window)
    application.file_opened.connect(lambda opened: window.open_files([opened]))
    sys.excepthook = lambda kind, error, trace: hub.crashed.emit(error)
    signal.signal(signal.SIGINT, lambda number, frame: window.close())
    status = application.exec()
    sys.excepthook = sys.__excepthook__
    if not stop_all(3):
        # A compilation cannot be interrupted, and Qt aborts if a running thread is destroyed.
        os._exit(status)
    return status


def open_window(
    application: QApplication, path: Path | None = None, overrides: Sequence[str] = (), example: bool = False
) -> MainWindow:
    Pacing(application)
    themes.install(application)
    window = MainWindow(_settings())
    if example:
        window.files.open_example(overrides)
    elif path is not None:
        window.files.open(path, overrides)
    window.show_tab(window.current_tab)
    window.show()
    return window


def _settings() -> QSettings:
    """Window size and recent file names only. JOINTENRICH_SETTINGS names another file for them."""
    if chosen := os.environ.get("JOINTENRICH_SETTINGS"):
        return QSettings(chosen, QSettings.Format.IniFormat)
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "JointEnrich", "JointEnrich")
