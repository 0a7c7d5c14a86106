"""A page that costs nothing until it is looked at."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ui.widgets.panes import Column

Content = TypeVar("Content", bound=QWidget)


class Deferred(Column, Generic[Content]):
    """Holds what `make` builds, and brings it up to date with `fill` whenever it is wanted."""

    def __init__(self, make: Callable[[], Content], fill: Callable[[Content], object]) -> None:
        super().__init__()
        self._make, self._fill = make, fill
        self._content: Content | None = None
        self._outdated = True

    @property
    def content(self) -> Content:
        if self._content is None:
            self._content = self._make()
            self.box.addWidget(self._content)
        if self._outdated:
            self._outdated = False
            self._fill(self._content)
        return self._content

    def outdate(self) -> None:
        self._outdated = True
        self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.isVisible():
            self.content.show()
