"""The File menu: new, open, save, recent files and the example."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QFileDialog, QMainWindow, QMessageBox

import resources
from core.paths import full_path
from core.problems import Cancelled, InputError
from core.record.archive import SUFFIX, is_project
from core.study.file import load_study, save_study
from core.study.kinds import KINDS
from core.study.methods import Kind
from core.study.model import Study
from ui.document import NEW_STUDY, Document
from ui.shell.new_study import NewStudyDialog, new_study
from ui.widgets.dialogs import tell
from ui.widgets.menus import add_action
from ui.widgets.text import literal
from ui.workers import Worker

EXAMPLES: dict[Kind, Path] = {"threshold": resources.EXAMPLE, "guided": resources.GUIDED_EXAMPLE}
_STUDY = ".toml"
_FILTERS = {
    SUFFIX: f"JointEnrich project (*{SUFFIX})",
    _STUDY: f"Study file, without data or record (*{_STUDY})",
}
_ANY = f"JointEnrich project or study (*{SUFFIX} *{_STUDY});;All files (*)"
_MOST_RECENT = 8


def is_openable(path: Path) -> bool:
    return path.suffix.lower() == _STUDY or is_project(path)


class FileMenu(QObject):
    def __init__(self, window: QMainWindow, document: Document, settings: QSettings) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings
        self._given_up: object = None  # the results that the user has agreed to leave out of a study file
        keys = QKeySequence.StandardKey
        self.menu = window.menuBar().addMenu("&File")
        add_action(self.menu, "&New study…", self.ask_new, keys.New)
        add_action(self.menu, "&Open…", self.choose, keys.Open)
        self.recent_menu = self.menu.addMenu("Open &recent")
        self.recent_menu.aboutToShow.connect(self._list_recent)
        examples = self.menu.addMenu("Open &example")
        for kind, path in EXAMPLES.items():
            add_action(examples, f"&{KINDS[kind].label} design", partial(self.open_example, path=path))
        self.menu.addSeparator()
        add_action(self.menu, "&Save", self.save, keys.Save)
        add_action(self.menu, "Save &as…", self.save_as, "Ctrl+Shift+S")
        add_action(self.menu, "Export s&tudy…", self.export_study)
        self.last_separator = self.menu.addSeparator()
        add_action(self.menu, "&Quit", window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)
        document.open_requested.connect(self.open_copy)
        document.save_as_project = partial(self.save_as, SUFFIX)

    @property
    def recent(self) -> list[str]:
        stored = self._settings.value("recent") or []
        return [stored] if isinstance(stored, str) else list(stored)

    def ask_new(self) -> None:
        dialog = NewStudyDialog(self._window)
        dialog.chosen.connect(self.new)
        dialog.open()

    def new(self, kind: Kind = NEW_STUDY.design.kind) -> None:
        if self.may_discard():
            self._document.new(new_study(kind))
            self._document.tab_requested.emit("design")

    def choose(self) -> None:
        chosen, _ = QFileDialog.getOpenFileName(self._window, "Open", str(self._folder()), _ANY)
        if chosen:
            self.open(Path(chosen))

    def open(self, path: Path, overrides: Sequence[str] = ()) -> None:
        if not self.may_discard():
            return
        try:
            self._document.open(path, overrides)
        except InputError as error:
            tell(self._window, f"{path.name} was not opened.", error.message, about_file=True)
        else:
            self._remember(path)

    def open_example(self, overrides: Sequence[str] = (), path: Path = resources.EXAMPLE) -> None:
        try:
            self.open_copy(load_study(path, overrides), "interim")
        except InputError as error:
            tell(self._window, "The example was not opened.", error.message, about_file=True)

    def open_copy(self, study: Study, tab: str) -> None:
        if self.may_discard():
            self._document.open_copy(study)
            self._document.tab_requested.emit(tab)

    def save(self) -> bool:
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self, *suffixes: str) -> bool:
        """A project, unless the user chooses a study file while nothing is locked."""
        path = self._ask_name(
            "Save as", suffixes or ((SUFFIX,) if self._document.project.plan else tuple(_FILTERS))
        )
        return path is not None and self._write(path)

    def export_study(self) -> None:
        """The plan in force and the recorded looks, without any exploration."""
        if path := self._ask_name("Export study", (_STUDY,)):
            try:
                if is_project(path):
                    raise InputError(f"{path} is a project. Choose another name.")
                save_study(self._document.project.study, path)
            except InputError as error:
                tell(self._window, "The study was not exported.", error.message)
            else:
                self._document.status.emit(f"Exported the study alone as {path.name}.")

    def may_discard(self) -> bool:
        """Ask about unfinished and unsaved work, and save it if the user says so."""
        if not self._may_interrupt():
            return False
        self._document.record.finish_log()
        if not self._document.modified:
            return True
        answers = QMessageBox.StandardButton
        answer = QMessageBox.question(
            self._window,
            "JointEnrich",
            "Save the changes to this study first?",
            answers.Save | answers.Discard | answers.Cancel,
            answers.Save,
        )
        return self.save() if answer == answers.Save else answer == answers.Discard

    def _may_interrupt(self) -> bool:
        errands = [each.errand for each in self._window.findChildren(Worker) if each.errand and each.busy]
        if not errands:
            return True
        answers = QMessageBox.StandardButton
        question = f"{errands[0]} has not finished, and may be lost. Go on without it?"
        answer = QMessageBox.question(
            self._window, "JointEnrich", question, answers.Yes | answers.No, answers.No
        )
        return answer == answers.Yes

    def _ask_name(self, title: str, suffixes: Sequence[str]) -> Path | None:
        suggested = (self._document.path or self._folder() / "trial").with_suffix(suffixes[0])
        filters = {_FILTERS[suffix]: suffix for suffix in suffixes}
        chosen, kind = QFileDialog.getSaveFileName(self._window, title, str(suggested), ";;".join(filters))
        if not chosen:
            return None
        path, wanted = Path(chosen), filters.get(kind, suffixes[0])
        # Not every system's dialog changes the name's ending when another kind of file is chosen.
        if path.suffix.lower() not in suffixes or (wanted != suffixes[0] and path.suffix.lower() != wanted):
            stem = path.stem if path.suffix.lower() in _FILTERS else path.name
            path = path.with_name(stem + wanted)
            if path.exists():  # The dialog asked about another name.
                tell(self._window, "Nothing was saved.", f"{path} exists. Choose it to replace it.")
                return None
        return path

    def _write(self, path: Path) -> bool:
        results = (self._document.pins, self._document.simulation)
        if not is_project(path) and self._document.has_results and results != self._given_up:
            question = (
                "A study file keeps no pinned designs and no simulation results. Save a project instead, "
                "which keeps them?"
            )
            answers = QMessageBox.StandardButton
            offered = answers.Yes | answers.No | answers.Cancel
            answer = QMessageBox.question(self._window, "JointEnrich", question, offered, answers.Yes)
            if answer != answers.No:
                return answer == answers.Yes and self.save_as(SUFFIX)
            self._given_up = results
        try:
            self._document.save(path)
        except InputError as error:
            tell(self._window, f"{path.name} was not saved.", error.message)
            return False
        except Cancelled:
            return False
        self._remember(path)
        unread = "".join(f" “{name}” cannot be read and keeps its last value." for name in self._unreadable())
        self._document.status.emit(f"Saved {path.name}.{unread}{self._left_out()}")
        return True

    def _left_out(self) -> str:
        record = self._document.record
        return "".join(f" {notice.message}" for notice in record.missing_copies if record.saved)

    def _unreadable(self) -> list[str]:
        return list(self._document.unreadable.values())

    def _folder(self) -> Path:
        return Path(self.recent[0]).parent if self.recent else Path.home()

    def _remember(self, path: Path) -> None:
        names = dict.fromkeys([str(full_path(path)), *self.recent])
        self._settings.setValue("recent", list(names)[:_MOST_RECENT])

    def _list_recent(self) -> None:
        self.recent_menu.clear()
        for name in self.recent:
            shown = self.recent_menu.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 520)
            add_action(self.recent_menu, literal(shown), partial(self.open, Path(name)))
        self.recent_menu.addSeparator()
        clear = add_action(self.recent_menu, "Clear this list", lambda: self._settings.remove("recent"))
        clear.setEnabled(bool(self.recent))
