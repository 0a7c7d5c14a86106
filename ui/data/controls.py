"""The small controls of the mapping: a file, a column, a date, and a set of values."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
    QWidgetAction,
)

from core.data.cells import match_key
from core.data.formats.suffixes import SUFFIXES
from core.study.mapping import Value
from ui.forms.fields import ChoiceField, TextField
from ui.forms.numbers import Unreadable
from ui.widgets.text import Label, button, literal, tooltip

LABEL_WIDTH = 112
FILE_KINDS = f"Trial data ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"


def value_text(value: Value, label: str = "") -> str:
    text = "(blank)" if value == "" else str(value)
    return f"{text} – {label}" if label else text


def column_choices(columns: Mapping[Any, str], blank: str) -> dict[Any, str]:
    return {None: blank, **{name: value_text(name, label) for name, label in columns.items()}}


def remove_button(what: str, action: Callable[[], object]) -> QPushButton:
    made = button("✕", action, "link", f"Remove {what}")
    made.setAccessibleName(f"Remove {what}")
    made.setFixedWidth(24)
    return made


def date_field() -> TextField:
    def read(text: str) -> datetime.date | None:
        try:
            return datetime.datetime.strptime(text.strip(), "%Y-%m-%d").date() if text.strip() else None
        except ValueError as error:
            raise Unreadable("Write the date as year-month-day, such as 2026-12-21.") from error

    return TextField(read)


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


class FileField(QWidget):
    """Shows a file's name. A click chooses another, and so does a drop on it."""

    chosen = Signal(object)  # a file name, or None

    def __init__(self, what: str, blank: str = "Choose…") -> None:
        super().__init__()
        self.file: str | None = None
        self._what, self._blank = what, blank
        self.button = ShortButton()
        self.button.setAccessibleName(f"Choose {what}")
        self.button.clicked.connect(self._ask)
        self.clear_button = remove_button(what, lambda: self.chosen.emit(None))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.button, 1)
        layout.addWidget(self.clear_button)
        self.setAcceptDrops(True)
        self.set_file(None)

    def set_file(self, file: str | None) -> None:
        self.file = file
        self.button.say(Path(file).name if file else self._blank)
        self.button.setToolTip(tooltip(file or ""))
        self.clear_button.setVisible(bool(file))

    def choose(self, file: str | Path) -> None:
        self.chosen.emit(str(Path(file)))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_one_table(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if file := _one_table(event.mimeData()):
            event.acceptProposedAction()
            self.choose(file)

    def _ask(self) -> None:
        file, _ = QFileDialog.getOpenFileName(self, f"Choose {self._what}", self.file or "", FILE_KINDS)
        if file:
            self.choose(file)


def _one_table(data: QMimeData) -> str | None:
    files = [url.toLocalFile() for url in data.urls()]
    return files[0] if len(files) == 1 and Path(files[0]).suffix.lower() in SUFFIXES else None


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


class Lines(QWidget):
    """Labelled lines that come and go with the data, aligned with the form round them."""

    def __init__(self, indent: int = 0) -> None:
        super().__init__()
        self._indent = indent
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(indent, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)

    def set_lines(self, lines: Sequence[tuple[str, QWidget]]) -> None:
        while (item := self._grid.takeAt(0)) is not None:
            if old := item.widget():
                old.hide()
                old.deleteLater()
        for number, (text, widget) in enumerate(lines):
            label = Label(text, "muted" if self._indent else "")
            label.setFixedWidth(LABEL_WIDTH - self._indent)
            label.setToolTip(tooltip(text))
            widget.setAccessibleName(text)
            self._grid.addWidget(label, number, 0)
            self._grid.addWidget(widget, number, 1)


def follow_layout(widget: QWidget) -> None:
    """Make the Tab key go through a pane from top to bottom, whatever order its fields were made in."""

    def walk(parent: QWidget) -> list[QWidget]:
        layout = parent.layout()
        if layout is None or isinstance(parent, ChoiceField):
            return [parent] if parent.focusPolicy() & Qt.FocusPolicy.TabFocus else []
        items = (layout.itemAt(index) for index in range(layout.count()))
        return [each for item in items if item and (child := item.widget()) for each in walk(child)]

    for first, second in pairwise(walk(widget)):
        QWidget.setTabOrder(first, second)
