"""A read-only table that copies into a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import (
    QAction,
    QFont,
    QFontMetrics,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from ui.widgets.text import Label, tooltip

if TYPE_CHECKING:
    from core.report import tables

Index = QModelIndex | QPersistentModelIndex

_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eE][-+−]?\d+)?%?")
_FIGURE = re.compile(r"[<>≤≥±]? ?[-+−]?[\d∞][\d\s.,%±()/–−+e-]*( to [-−\d.%)]+)?|[–—]?")
_MEASURED_ROWS = 40
_NARROWEST_TEXT = 170
_ROOT = QModelIndex()
_DISPLAY, _TIP = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole)
_ALIGNMENT, _FONT = int(Qt.ItemDataRole.TextAlignmentRole), int(Qt.ItemDataRole.FontRole)
_HAS_TEXT = QStyleOptionViewItem.ViewItemFeature.HasDisplay
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def cell_text(cell: Any) -> str:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    return f"{cell:.10g}" if isinstance(cell, float) else str(cell)


def spreadsheet_text(rows: Iterable[Sequence[Any]]) -> str:
    """Tab-separated text. Numbers get a plain minus, and text that looks like a formula an apostrophe."""

    def safe(text: str) -> str:
        if _NUMBER.fullmatch(text):
            # Where the comma is the decimal mark, a spreadsheet would read 2.118 as 2118.
            return text.replace("−", "-").replace(".", QLocale().decimalPoint())
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        [safe(cell_text(cell)) for cell in row] for row in rows
    )
    return out.getvalue()


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headers: Sequence[str] = ()
        self.rows: Sequence[Sequence[Any]] = ()
        self.row: Callable[[int], Sequence[Any]] = self.rows.__getitem__
        self.tips: Sequence[str] = ()
        self.numeric: list[bool] = []
        self.strong: frozenset[int] = frozenset()
        self.bold = QFont()
        self.bold.setWeight(QFont.Weight.DemiBold)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.headers)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return cell_text(self.row(index.row())[index.column()])
        if role == _ALIGNMENT:
            return _RIGHT if self.numeric[index.column()] else _LEFT
        if role == _FONT and self.strong and index.row() in self.strong:
            return self.bold
        if role == _TIP and len(text := self.data(index)) > 16:
            return tooltip(text)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _TIP) or orientation != Qt.Orientation.Horizontal:
            return None
        if section >= len(self.headers):
            return None
        if role == _ALIGNMENT:
            return _RIGHT if self.numeric[section] else _LEFT
        if role == _TIP:
            return tooltip(self.tips[section]) if section < len(self.tips) else None
        return self.headers[section]


class _Cells(QStyledItemDelegate):
    """Qt would ask the model seven questions about each cell, and wait for the interpreter at every one."""

    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model

    def initStyleOption(self, option: Any, index: Index) -> None:
        option.text = self._model.data(index).replace("\n", "\u2028")
        option.features |= _HAS_TEXT
        option.displayAlignment = self._model.data(index, _ALIGNMENT)
        if font := self._model.data(index, _FONT):
            option.font = font.resolve(option.font)
            option.fontMetrics = QFontMetrics(option.font)


class Table(QTableView):
    """As tall as its rows, up to `most_rows`; with None it fills the room it is given."""

    def __init__(self, name: str = "", most_rows: int | None = 16) -> None:
        super().__init__()
        self._most_rows = most_rows
        self._widths: list[int] = []
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self._model))
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, slot in (("Copy", self.copy), ("Copy whole table", self.copy_all)):
            action = QAction(text, self)
            action.triggered.connect(slot)
            self.addAction(action)

    @property
    def headers(self) -> Sequence[str]:
        return self._model.headers

    @property
    def rows(self) -> Sequence[Sequence[Any]]:
        return self._model.rows

    def set_rows(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[Any]],
        tips: Sequence[str] = (),
        strong: Iterable[int] = (),
        text_columns: int | None = None,
    ) -> None:
        """Only the rows in sight are read, so `rows` may be a lazy sequence of any length.

        `tips` explain the headers, and the rows numbered in `strong` are bold. Columns after the first
        `text_columns` are set flush right; without that count, those that hold figures are.
        """
        first = [[cell_text(cell) for cell in rows[i]] for i in range(min(len(rows), _MEASURED_ROWS))]
        columns = [[row[j] for row in first] for j in range(len(headers))]
        model = self._model
        model.beginResetModel()
        model.headers, model.rows, model.tips, model.strong = headers, rows, tips, frozenset(strong)
        # A lazy row is written once, not for each cell.
        model.row = lru_cache(_MEASURED_ROWS)(rows.__getitem__)
        model.numeric = [
            j >= text_columns
            if text_columns is not None
            else j > 0 and any(column) and all(_FIGURE.fullmatch(text) for text in column)
            for j, column in enumerate(columns)
        ]
        model.endResetModel()
        bold = QFontMetrics(model.bold.resolve(self.font()))
        self._widths = [
            min(520, 22 + max(bold.horizontalAdvance(text) for text in _longest(header, column)))
            for header, column in zip(headers, columns, strict=True)
        ]
        self._fit()

    def copy(self) -> None:
        """Copy the selected block, or without a selection the whole table."""
        ranges: Any = self.selectionModel().selection()
        blocks = [ranges.at(i) for i in range(ranges.count())]
        rows = sorted({i for block in blocks for i in range(block.top(), block.bottom() + 1)})
        columns = sorted({j for block in blocks for j in range(block.left(), block.right() + 1)})
        if not blocks or (len(rows), len(columns)) == (len(self.rows), len(self.headers)):
            self.copy_all()
        else:
            chosen = ([self.rows[i][j] for j in columns] for i in rows)
            QGuiApplication.clipboard().setText(spreadsheet_text(chosen))

    def copy_all(self) -> None:
        headers = [header.replace("\n", " ") for header in self.headers]
        body = (self.rows[i] for i in range(len(self.rows)))
        QGuiApplication.clipboard().setText(spreadsheet_text([headers]) + spreadsheet_text(body))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit()  # The header's height is known only once the window's style applies.

    def _fit(self) -> None:
        scrolls = self._most_rows is None or len(self.rows) > self._most_rows
        room = self.width() - (14 if scrolls else 2)
        widths = _squeezed(self._widths, self._model.numeric, room)
        spare = room - sum(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + max(0, spare) // len(self._widths))
        if self._most_rows is not None:
            body = min(len(self.rows), self._most_rows) * self.verticalHeader().defaultSectionSize()
            bar = self.horizontalScrollBar().sizeHint().height() if spare < 0 else 0
            self.setFixedHeight(self.horizontalHeader().sizeHint().height() + body + bar + 3)


class TitledTable(QWidget):
    """One of the core's worded tables, under its title."""

    def __init__(self, most_rows: int | None = 20) -> None:
        super().__init__()
        self.title, self.table = Label(role="strong"), Table(most_rows=most_rows)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.title.setContentsMargins(4, 0, 0, 0)
        layout.addWidget(self.title)
        layout.addWidget(self.table)
        layout.addStretch(0)

    def set_table(self, worded: "tables.Table", strong: Iterable[int] = ()) -> None:
        self.title.say(worded.title)
        self.table.setAccessibleName(worded.title)
        self.table.set_rows(worded.header, worded.rows, strong=strong, text_columns=worded.text_columns)


def _squeezed(widths: Sequence[int], numeric: Sequence[bool], room: int) -> list[int]:
    """Long names give way, rather than push the numbers out of sight. Their tooltips hold them whole."""
    slack = [
        0 if figures else max(0, width - _NARROWEST_TEXT)
        for width, figures in zip(widths, numeric, strict=True)
    ]
    excess = sum(widths) - room
    if not 0 < excess <= sum(slack):  # A table that must scroll anyway may as well be read in full.
        return list(widths)
    return [width - math.ceil(each * excess / sum(slack)) for width, each in zip(widths, slack, strict=True)]


def _longest(header: str, column: Sequence[str]) -> list[str]:
    return [*header.split("\n"), *sorted(column, key=len)[-3:]]
