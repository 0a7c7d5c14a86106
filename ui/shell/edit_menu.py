"""The Edit menu: undo and redo for the whole study, and the clipboard for whatever has the focus."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow

from core.study.model import Study
from ui.controls import TABS, control_for
from ui.document import Document
from ui.editing import changed_keys
from ui.widgets.menus import add_action

_KEYS = QKeySequence.StandardKey
_CLIPBOARD = (
    ("Cu&t", _KEYS.Cut, "cut"),
    ("&Copy", _KEYS.Copy, "copy"),
    ("&Paste", _KEYS.Paste, "paste"),
    ("Select &all", _KEYS.SelectAll, "selectAll"),
)


class EditMenu(QObject):
    def __init__(self, window: QMainWindow, document: Document) -> None:
        super().__init__(window)
        self._document = document
        self.menu = window.menuBar().addMenu("&Edit")
        self.undo_action = add_action(self.menu, "&Undo", self.undo, _KEYS.Undo)
        self.redo_action = add_action(self.menu, "&Redo", self.redo)
        self.redo_action.setShortcuts(_KEYS.Redo)
        self.menu.addSeparator()
        for text, keys, method in _CLIPBOARD:
            add_action(self.menu, text, partial(_in_focus, method), keys)
        document.history_changed.connect(self._update)
        document.readability_changed.connect(self._update)
        self._update()

    def undo(self) -> None:
        before = self._document.study
        self._document.undo()
        self._report("Undid", before)

    def redo(self) -> None:
        before = self._document.study
        self._document.redo()
        self._report("Redid", before)

    def _report(self, verb: str, before: Study) -> None:
        """The control may lie in another tab. Turning to that tab could show results by arm unasked."""
        keys = changed_keys(before, self._document.study)
        if control := next(filter(None, map(control_for, keys)), None):
            others = ", and what went with it" * (len(keys) > 1)
            place = f"“{control.label}” in the {TABS[control.tab]} tab"
            self._document.status.emit(f"{verb} the change to {place}{others}.")
        elif keys:
            self._document.status.emit(f"{verb} the change to the {keys[0].partition('.')[0]}.")

    def _update(self) -> None:
        self.undo_action.setEnabled(self._document.can_undo)
        self.redo_action.setEnabled(self._document.can_redo)


def _in_focus(method: str) -> None:
    """Fields, tables and plots give their editing commands the same names."""
    if command := getattr(QApplication.focusWidget(), method, None):
        command()
