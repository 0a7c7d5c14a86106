"""Tabs whose pages are built when they are first needed."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from ui.widgets.panes import Column


class LazyTabs(QTabWidget):
    """A page that the user turns to is built, styled and shown in three turns, so that none holds up the window."""

    def __init__(self, titles: Mapping[str, str], build: Callable[[str], QWidget]) -> None:
        super().__init__()
        self._build = build
        self._holders = {name: Column() for name in titles}
        self._built: dict[str, Any] = {}
        for name, title in titles.items():
            self.addTab(self._holders[name], title)
        self._turn = QTimer(self, singleShot=True, interval=15)
        self._turn.timeout.connect(self._advance)
        self.currentChanged.connect(lambda _: self._turn.start())

    @property
    def current(self) -> str:
        return list(self._holders)[self.currentIndex()]

    def turn_to(self, name: str) -> None:
        """As a click on its tab does."""
        self.setCurrentWidget(self._holders[name])
        self._turn.start()

    def page(self, name: str) -> Any:
        """At once, whole."""
        while self._take_step(name):
            pass
        return self._built[name]

    def show_page(self, name: str) -> Any:
        page = self.page(name)
        self.turn_to(name)
        return page

    def _advance(self) -> None:
        if self._take_step(self.current):
            self._turn.start()

    def _take_step(self, name: str) -> bool:
        """False if the page is ready."""
        page, holder = self._built.get(name), self._holders[name]
        if page is None:
            self._built[name] = self._build(name)
            # A page that the user leaves half made must still go with the window.
            self.destroyed.connect(self._built[name].deleteLater)
        elif page.parentWidget() is not holder:
            page.hide()
            holder.box.addWidget(page)
            page.ensurePolished()
        elif page.isHidden():
            page.show()
        else:
            return False
        return True
