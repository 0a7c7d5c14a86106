"""The Window menu, which every program has on macOS."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu

from ui.widgets.menus import add_action

_KEYS = QKeySequence.StandardKey


def add_mac_menus(window: QMainWindow) -> None:
    """It goes before the last menu."""
    bar, windows = window.menuBar(), QMenu("Window", window)
    add_action(windows, "Minimise", lambda: (QApplication.activeWindow() or window).showMinimized(), "Ctrl+M")
    add_action(
        windows, "Zoom", lambda: window.showNormal() if window.isMaximized() else window.showMaximized()
    )
    add_action(windows, "Close", lambda: (QApplication.activeWindow() or window).close(), _KEYS.Close)
    bar.insertMenu(bar.actions()[-1], windows)
