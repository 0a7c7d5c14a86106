"""Keeps a copy of unsaved work while the window is open, and offers one that a crash left behind."""

import datetime
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QTimer, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout

from core.problems import InputError
from core.record.project import Project
from core.record.recovery import copies_of, copy_path, without_results, write_copy
from core.record.store import open_project
from ui.finished import simulated_part
from ui.project.results import finished_simulations, stored_simulations
from ui.shell.window import MainWindow
from ui.widgets.dialogs import tell
from ui.widgets.text import Label, button

_DELAY_MS = 1500


class Recovery(QFrame):
    """The strip that makes the offer."""

    _failed = Signal(str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        document, settings = window.document, Path(window.settings.fileName())
        self._document, self._may_discard = document, window.files.may_discard
        self._unsaved = settings.with_name(f"{settings.stem}-recovery") / "unsaved"
        self._token = secrets.token_hex(4)
        self._own: tuple[Path, QLockFile] | None = None
        self._offered: Path | None = None
        self._stopped = False
        self._disk = ThreadPoolExecutor(1)  # One thread, so that a removal never overtakes a write.
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._write)
        self.label = Label()
        self.restore_button = button("Restore", self._restore, "primary")
        self.discard_button = button("Discard", self._discard)
        self.setProperty("tone", "warning")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 5, 10, 5)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.restore_button)
        layout.addWidget(self.discard_button)
        self.hide()
        self._failed.connect(document.status)
        document.opening.connect(self._remove_own)
        document.opened.connect(self.look_for_copy)
        document.state_changed.connect(self._follow)
        window.closed.connect(self.stop)

    @property
    def _original(self) -> Path:
        return self._document.path or self._unsaved

    def look_for_copy(self) -> None:
        left = [
            path
            for original in dict.fromkeys((self._original, self._unsaved))
            for path in copies_of(original)
        ]
        self._offered = next(filter(_abandoned, left), None)
        if self._offered:
            written = datetime.datetime.fromtimestamp(self._offered.stat().st_mtime)
            what = "A study that was never saved" if self._was_never_saved() else "Unsaved work on this file"
            self.label.setText(f"{what} was kept at {written:%Y-%m-%d %H:%M}, before JointEnrich stopped.")
        self.setVisible(self._offered is not None)

    def stop(self) -> None:
        """The window is closing, and its work has been saved or discarded."""
        self._remove_own()
        self._stopped = True
        self._disk.shutdown()

    def _was_never_saved(self) -> bool:
        return self._offered in copies_of(self._unsaved)

    def _follow(self) -> None:
        if not self._document.modified:
            self._remove_own()
        elif not (self._timer.isActive() or self._stopped):
            self._timer.start()

    def _write(self) -> None:
        document, path = self._document, copy_path(self._original, self._token)
        simulations = stored_simulations(document.simulation)
        bare = tuple(replace(each, study=simulated_part(each.study)) for each in simulations)
        pins = tuple(replace(pin, study=simulated_part(pin.study)) for pin in document.pins)
        work = Project(without_results(document.study), simulations=bare, pins=pins)
        if document.path:
            work = Project(document.study, simulations=simulations, pins=document.pins)
            for entry in document.record.unwritten:
                work = work.with_entry(entry)
        if self._own is None or self._own[0] != path:
            self._remove_own()
            self._own = path, _lock_of(path)
        lock = self._own[1]

        def write() -> None:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                _ = lock.isLocked() or lock.tryLock(0)
                write_copy(work, path)
            except (InputError, OSError):
                self._failed.emit(f"No recovery copy could be written in {path.parent}. Save your work.")

        self._disk.submit(write)

    def _remove_own(self) -> None:
        self._timer.stop()
        if self._own:
            (path, lock), self._own = self._own, None
            self._disk.submit(_remove, path)
            self._disk.submit(lock.unlock)

    def _restore(self) -> None:
        document, path = self._document, self._offered
        if path is None:
            return
        try:
            work = open_project(path).project
        except InputError as error:
            tell(self, "The work was not restored.", error.message)
            return
        if not self._may_discard():
            return
        if self._was_never_saved():
            document.new()
        for entry in work.log:
            document.log(entry)
        document.edit(work.study)
        if work.simulations:
            document.set_simulation(finished_simulations(work.simulations))
        if work.pins:
            document.set_pins(work.pins)
        self._write()
        self._offered = path
        self._discard()

    def _discard(self) -> None:
        if self._offered:
            self._disk.submit(_remove, self._offered).result()
        self.look_for_copy()


def watch_over(window: MainWindow) -> Recovery:
    recovery = Recovery(window)
    window.central.box.insertWidget(0, recovery)
    recovery.look_for_copy()
    return recovery


def _lock_of(path: Path) -> QLockFile:
    """It tells a window that is still open from one that has crashed."""
    lock = QLockFile(str(path.with_name(f".{path.name}.lock")))
    lock.setStaleLockTime(0)
    return lock


def _abandoned(path: Path) -> bool:
    lock = _lock_of(path)
    free = lock.tryLock(0) or lock.error() == QLockFile.LockError.PermissionError
    lock.unlock()
    return free


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
