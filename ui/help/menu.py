"""The Help menu's windows, each built when it is first asked for."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from ui.help.manual import Manual
from ui.help.selfcheck import SelfCheckDialog
from ui.widgets.menus import add_action


class HelpMenu(QObject):
    def __init__(self, window: QWidget, menu: QMenu) -> None:
        super().__init__(window)
        self._window = window
        self.manual: Manual | None = None
        self.selfcheck: SelfCheckDialog | None = None
        add_action(menu, "&Manual", self.open_manual, QKeySequence.StandardKey.HelpContents)
        add_action(menu, "&Check this installation…", self.check)
        menu.addSeparator()

    def open_manual(self) -> None:
        self.manual = self.manual or Manual(self._window)
        _bring_up(self.manual)

    def check(self) -> None:
        self.selfcheck = self.selfcheck or SelfCheckDialog(self._window)
        if not self.selfcheck.isVisible():
            self.selfcheck.start()
        _bring_up(self.selfcheck)


def _bring_up(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()
