"""Tabs whose pages are built when they are first needed."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from ui.widgets.deferred import Deferred

_PAUSE_MS = 15  # A whole tab is heavy, so the window gets a frame between its steps.


class LazyTabs(QTabWidget):
    def __init__(self, titles: Mapping[str, str], build: Callable[[str], QWidget]) -> None:
        super().__init__()
        self._pages = {name: Deferred(partial(build, name), pause_ms=_PAUSE_MS) for name in titles}
        for name, title in titles.items():
            self.addTab(self._pages[name], title)

    @property
    def names(self) -> list[str]:
        return list(self._pages)

    @property
    def current(self) -> str:
        return self.names[self.currentIndex()]

    def turn_to(self, name: str) -> None:
        """As a click on its tab does."""
        self.setCurrentWidget(self._pages[name])

    def set_offered(self, name: str, offered: bool) -> None:
        """Show or hide a page's tab."""
        if not offered and self.current == name:
            self.setCurrentIndex(0)
        self.setTabVisible(self.names.index(name), offered)

    def page(self, name: str) -> Any:
        """At once, whole."""
        return self._pages[name].content

    def show_page(self, name: str) -> Any:
        page = self.page(name)
        self.turn_to(name)
        return page
