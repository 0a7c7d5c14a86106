"""The small controls of the mapping: a file, a column and labelled lines."""

import csv
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMimeData, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QWidget,
)

from core.data.formats.suffixes import SUFFIXES
from ui.forms.fields import TextField
from ui.forms.values import ShortButton, value_text
from ui.widgets.text import Label, button, tooltip

LABEL_WIDTH = 112
FILE_KINDS = f"Trial data ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"


def column_choices(columns: Mapping[Any, str], blank: str) -> dict[Any, str]:
    return {None: blank, **{name: value_text(name, label) for name, label in columns.items()}}


def values_field() -> TextField:
    """Words or numbers with commas between them. One that holds a comma stands in quotes."""

    def read(text: str) -> tuple[str, ...]:
        cells = next(csv.reader([" ".join(text.split())], skipinitialspace=True), [])
        return tuple(filter(None, map(str.strip, cells)))

    def write(values: tuple[object, ...]) -> str:
        return ", ".join(f'"{value}"' if "," in str(value) else str(value) for value in values)

    return TextField(read, write)


def remove_button(what: str, action: Callable[[], object]) -> QPushButton:
    made = button("✕", action, "link", f"Remove {what}")
    made.setAccessibleName(f"Remove {what}")
    made.setFixedWidth(24)
    return made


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
