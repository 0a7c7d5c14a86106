"""A field in which several values are ticked."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidgetAction,
)

from core.data.cells import match_key
from core.study.mapping import Value
from ui.widgets.text import literal


def value_text(value: Value, label: str = "") -> str:
    text = "(blank)" if value == "" else str(value)
    return f"{text} – {label}" if label else text


class ShortButton(QPushButton):
    """A button whose text is the user's: it is cut to fit, and never widens its pane."""

    def __init__(self) -> None:
        super().__init__()
        self.full_text = ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def say(self, text: str) -> None:
        self.full_text = text
        self.setText(
            literal(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, self.width() - 30))
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.say(self.full_text)


class ValuesField(ShortButton):
    """A drop-down list in which several values can be ticked."""

    value_edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.value: tuple[Value, ...] = ()
        self.options: dict[Value, str] = {}
        self._list = QListWidget()
        self._list.setUniformItemSizes(True)
        self._listed: list[Value] = []
        self._list.itemChanged.connect(self._take)
        menu = QMenu(self)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(self._list)
        menu.addAction(holder)
        menu.aboutToShow.connect(self._fill)
        self.setMenu(menu)

    def set_value(self, value: tuple[Value, ...], options: Mapping[Value, str]) -> None:
        self.value, self.options = value, dict(options)
        self.say(", ".join(map(value_text, value[:12])) or "Choose…")

    def tick(self, value: Value, ticked: bool = True) -> None:
        others = tuple(own for own in self.value if match_key(own) != match_key(value))
        self.value_edited.emit((*others, value) if ticked else others)

    def _fill(self) -> None:
        offered, ticked = set(map(match_key, self.options)), set(map(match_key, self.value))
        self._listed = [*self.options, *(value for value in self.value if match_key(value) not in offered)]
        self._list.clear()
        for value in self._listed:
            item = QListWidgetItem(value_text(value, self.options.get(value, "")))
            item.setCheckState(
                Qt.CheckState.Checked if match_key(value) in ticked else Qt.CheckState.Unchecked
            )
            self._list.addItem(item)
        width = min(520, max(self.width(), self._list.sizeHintForColumn(0) + 28))
        self._list.setFixedSize(
            width, max(1, min(14, len(self._listed))) * max(20, self._list.sizeHintForRow(0)) + 8
        )
        self._list.setFocus()

    def _take(self, item: QListWidgetItem) -> None:
        self.tick(self._listed[self._list.row(item)], item.checkState() == Qt.CheckState.Checked)
