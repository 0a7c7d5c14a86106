"""The Edit and Window menus, which every program has on macOS."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from ui.shell.files import add_action

_KEYS = QKeySequence.StandardKey
_EDITS = (
    ("Undo", _KEYS.Undo, "undo"),
    ("Redo", _KEYS.Redo, "redo"),
    ("Cut", _KEYS.Cut, "cut"),
    ("Copy", _KEYS.Copy, "copy"),
    ("Paste", _KEYS.Paste, "paste"),
    ("Select All", _KEYS.SelectAll, "selectAll"),
)


def add_mac_menus(window: QMainWindow) -> None:
    """Edit goes after the first menu, and Window before the last."""
    bar, edit, windows = window.menuBar(), QMenu("Edit", window), QMenu("Window", window)
    for text, keys, method in _EDITS:
        if method == "cut":
            edit.addSeparator()
        add_action(edit, text, partial(_in_focus, method), keys)
    add_action(windows, "Minimise", lambda: (QApplication.activeWindow() or window).showMinimized(), "Ctrl+M")
    add_action(
        windows, "Zoom", lambda: window.showNormal() if window.isMaximized() else window.showMaximized()
    )
    add_action(windows, "Close", lambda: (QApplication.activeWindow() or window).close(), _KEYS.Close)
    bar.insertMenu(bar.actions()[1], edit)
    bar.insertMenu(bar.actions()[-1], windows)


def _in_focus(method: str) -> None:
    """Fields, tables and plots give their editing commands the same names."""
    if command := getattr(QApplication.focusWidget(), method, None):
        command()
