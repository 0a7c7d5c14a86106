"""The checks and the rows left out, in one list. A click on an entry shows its rows."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import (
    QHeaderView,
    QSplitter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from core.data.account import named_rows
from core.data.survey import Excerpt
from core.problems import InputError, Progress
from core.report.data.checks import Entry, entries_of
from core.report.data.look_contents import View
from core.words import counted
from ui.controls import in_window_words
from ui.data.remedies import Remedies
from ui.widgets.panes import Column
from ui.widgets.table import Index, Table, spreadsheet_text
from ui.widgets.text import Label
from ui.workers import Worker


class _Roomy(QStyledItemDelegate):
    """Rows as tall as their wrapped text, with some air between them."""

    def __init__(self, tree: QTreeWidget) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        room = QRect(0, 0, max(200, self._tree.columnWidth(1)) - 14, 0)
        text = self._tree.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        buttons = self._tree.indexWidget(index)
        height = buttons.sizeHint().height() if buttons else text.height() + 7
        return QSize(super().sizeHint(option, index).width(), height)


class ChecksPage(Column):
    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        super().__init__(splitter, margins=(16, 12, 16, 12))
        self.entries: list[Entry] = []
        self.list = QTreeWidget(columnCount=2)
        self.list.setRootIsDecorated(False)
        self.list.setHeaderHidden(True)
        self.list.setWordWrap(True)
        self.list.setAlternatingRowColors(True)
        self.list.setItemDelegate(_Roomy(self.list))
        self.list.setAccessibleName("Checks and rows left out")
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.list.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.list.header().sectionResized.connect(lambda: self.list.scheduleDelayedItemsLayout())
        copy = QAction("Copy whole list", self.list)
        copy.triggered.connect(self.copy)
        self.list.addAction(copy)
        self.caption, self.rows = Label(role="muted"), Table("Rows", None)
        splitter.addWidget(self.list)
        splitter.addWidget(Column(self.caption, self.rows))
        splitter.setSizes([240, 220])
        self._view: View | None = None
        self._worker = Worker(self)
        self._worker.succeeded.connect(self._show_rows)
        self._worker.refused.connect(lambda error: self.caption.setText(in_window_words(error.message)))
        self.list.currentItemChanged.connect(self._fetch_rows)

    def show_view(self, view: View) -> None:
        self._view, self.entries = None, entries_of(view)
        self.list.clear()
        self._view = view
        for entry in self.entries:
            item = QTreeWidgetItem(self.list, [f"{entry.kind}  ", in_window_words(entry.text)])
            if entry.remedies:
                remedies = Remedies()
                self.list.setItemWidget(item, 1, remedies)
                remedies.offer(entry.remedies)
                self.list.scheduleDelayedItemsLayout()
                remedies.chosen.connect(self.remedy_chosen)
            font = item.font(0)
            font.setBold(entry.strong)
            item.setFont(0, font)
        first = self.entries[0]
        if first.rows and first.kind == "Error":
            self.select(0)
        else:
            self._fetch_rows()

    def select(self, index: int) -> None:
        self.list.setCurrentIndex(self.list.model().index(index, 0))

    def copy(self) -> None:
        lines = ([each.kind, in_window_words(each.text)] for each in self.entries if each.text)
        QGuiApplication.clipboard().setText(spreadsheet_text(lines))

    def _fetch_rows(self) -> None:
        self._worker.discard()
        self.rows.set_rows([], [])
        index, view = self.list.currentIndex().row(), self._view
        entry = self.entries[index] if view and index >= 0 else None
        if view is None or entry is None or entry.table is None or not entry.rows:
            self.caption.setText(
                "This line has no rows of its own." if entry else "Click a line to see its rows."
            )
            return
        role, rows = entry.table, entry.rows
        if view.blind:
            self.caption.setText(f"The file's rows ({named_rows(rows)}) are hidden while the arms are.")
            return

        def fetch(progress: Progress) -> Excerpt:
            try:
                excerpt = Excerpt(view.study, view.look, role, rows, progress)
            except InputError as error:
                if not view.stored_note:
                    raise
                message = f"The project keeps only the data in use. The file has these ({named_rows(rows)})."
                raise InputError(message) from error
            if view.data and not view.error and excerpt.table.digest not in view.data.digests:
                raise InputError(f"{excerpt.table.title} has changed since these data were read.")
            return excerpt

        self.caption.setText("Reading the rows…")
        self._worker.start(fetch)

    def _show_rows(self, excerpt: Excerpt) -> None:
        self.caption.setText(f"{counted(len(excerpt), 'row')} of {excerpt.table.title}")
        self.rows.set_rows(excerpt.headers, excerpt)
