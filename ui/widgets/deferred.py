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

    def __init__(
        self,
        make: Callable[[], Content],
        fill: Callable[[Content], object] = lambda _: None,
        pause_ms: int = 1,
    ) -> None:
        super().__init__()
        self._make, self._fill = make, fill
        self._content: Content | None = None
        self._outdated = True
        # Making, placing and showing each take a turn of the event loop, so the window answers between.
        self._soon = QTimer(self, singleShot=True, interval=pause_ms)
        self._soon.timeout.connect(self._next_step)

    @property
    def content(self) -> Content:
        return self._ready()

    def outdate(self) -> None:
        self._outdated = True
        self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _made(self) -> Content:
        if self._content is None:
            self._content = self._make()
            self._content.hide()
            # Owned here, so that it is deleted with this page even if it is never placed.
            self.destroyed.connect(self._content.deleteLater)
        return self._content

    def _placed(self) -> Content:
        content = self._made()
        if not self.box.count():
            self.box.addWidget(content)
            content.ensurePolished()
        return content

    def _ready(self) -> Content:
        content = self._placed()
        if self._outdated:
            self._outdated = False
            self._fill(content)
        content.show()
        return content

    def _catch_up(self) -> None:
        if self.isVisible() and not self.box.count():
            self._soon.start()
        elif self.isVisible():
            self._ready()

    def _next_step(self) -> None:
        if self.isVisible() and not self.box.count():
            step = self._made if self._content is None else self._placed
            step()
            self._soon.start()
        else:
            self._catch_up()
