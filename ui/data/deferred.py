"""A page that costs nothing until it is looked at."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QTimer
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
        # Built in a turn of its own, its cost is not added to that of whatever brought it into view.
        self._soon = QTimer(self, singleShot=True, interval=1)
        self._soon.timeout.connect(self._build)

    @property
    def content(self) -> Content:
        if self._content is None:
            self._content = self._make()
            self.box.addWidget(self._content)
        if self._outdated:
            self._outdated = False
            self._fill(self._content)
        self._content.show()
        return self._content

    def outdate(self) -> None:
        self._outdated = True
        self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self._content is not None:
            self._build()
        elif self.isVisible():
            self._soon.start()

    def _build(self) -> None:
        if self.isVisible():
            self.content.update()
