"""A finding's remedies as buttons. A click changes the mapping, and can be undone like any edit."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from core.data.remedy import Remedy
from ui.widgets.menus import add_action
from ui.widgets.text import button, literal

_MOST_BUTTONS, _WIDEST_TEXT = 3, 300


class Remedies(QWidget):
    chosen = Signal(object)  # a Remedy

    def __init__(self) -> None:
        super().__init__()
        self.buttons: list[QPushButton] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 2, 0, 4)
        self._row.addStretch(1)

    def offer(self, remedies: Sequence[Remedy]) -> None:
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = [
            button(self._short(one.label), partial(self.chosen.emit, one), tip=one.label)
            for one in remedies[:_MOST_BUTTONS]
        ]
        if rest := remedies[_MOST_BUTTONS:]:
            more = QPushButton("More")
            menu = QMenu(more)
            for one in rest:
                add_action(menu, literal(one.label), partial(self.chosen.emit, one))
            more.setMenu(menu)
            self.buttons.append(more)
        for place, made in enumerate(self.buttons):
            self._row.insertWidget(place, made)
            made.show()  # Now and not at the next turn, since a list asks at once how tall its row must be.
        self.setVisible(bool(remedies))

    def _short(self, label: str) -> str:
        return literal(self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideMiddle, _WIDEST_TEXT))
