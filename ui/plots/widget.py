"""The widget that shows a figure."""

import re
from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import (
    QAction,
    QFocusEvent,
    QGuiApplication,
    QKeySequence,
    QPainter,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QFileDialog, QSizePolicy

from core.problems import InputError
from core.report.figure import Figure
from ui.plots.export import save_figure, to_image
from ui.plots.item import FigureItem
from ui.theme import themes
from ui.widgets.dialogs import tell
from ui.widgets.text import tooltip
from ui.workers import Worker


class Plot(pg.GraphicsView):
    """Follows the theme. Its context menu and its shortcuts copy the figure or save it as PNG or SVG."""

    def __init__(self, height: int = 280) -> None:
        self.figure: Figure | None = None
        self._height = height
        self._laid_out: object = None
        super().__init__(background=themes.current.surface)
        # With a listener, and marked dirty as a whole, a scene waits for the window's next paint. Otherwise
        # each plot of a page forces a paint of its own.
        self.scene().changed.connect(lambda _: None)
        self.scene().update()
        self._item = FigureItem()
        self.addItem(self._item)
        self._item.hide()
        self.setMinimumSize(240, height)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)
        self.setMouseTracking(False)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._saver = Worker(self)
        self._saver.refused.connect(self._explain)
        for text, keys, slot in (
            ("Copy image", QKeySequence(QKeySequence.StandardKey.Copy), self.copy),
            ("Save as PNG…", QKeySequence("Ctrl+E"), self._save_png),
            ("Save as SVG…", QKeySequence("Ctrl+Shift+E"), self._save_svg),
        ):
            action = QAction(text, self)
            action.setShortcut(keys)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(slot)
            self.addAction(action)
        themes.changed.connect(self._retheme)

    def set_figure(self, figure: Figure | None) -> None:
        self.figure = figure
        self.scene().update()
        self._item.setVisible(figure is not None)
        self.setAccessibleName(figure.title if figure else "")
        self.setAccessibleDescription(figure.description if figure else "")
        self.setToolTip(tooltip(figure.description if figure else ""))
        self._lay_out()

    def copy(self) -> None:
        if self.figure:
            QGuiApplication.clipboard().setImage(to_image(self.figure, *self._export_size(), scale=2))

    def save(self, path: Path) -> None:
        figure, size = self.figure, self._export_size()
        if figure:
            self._saver.start(lambda _: save_figure(figure, path, *size))

    def sizeHint(self) -> QSize:
        return QSize(400, self._height)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._lay_out()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.viewport().update()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        if self.hasFocus():
            painter.setPen(themes.current.colour("accent"))
            painter.drawRect(QRectF(0, 0, self.width() - 1, self.height() - 1))

    def _lay_out(self) -> None:
        wanted = (self.figure, themes.current, QRectF(0, 0, self.width(), self.height()))
        if wanted[0] is not None and self.isVisible() and wanted != self._laid_out:
            self._laid_out = wanted
            self.scene().update()
            self._item.show_figure(wanted[0], *wanted[1:])

    def _retheme(self) -> None:
        self.setBackground(themes.current.surface)
        self._lay_out()

    def _export_size(self) -> tuple[int, int]:
        return max(self.width(), 560), max(self.height(), 360)

    def _save_png(self) -> None:
        self._ask("png")

    def _save_svg(self) -> None:
        self._ask("svg")

    def _ask(self, suffix: str) -> None:
        if self.figure is None:
            return
        name = re.sub(r"\W+", "-", self.figure.title.lower()).strip("-") or "plot"
        kind = f"{suffix.upper()} image (*.{suffix})"
        chosen, _ = QFileDialog.getSaveFileName(self, "Save plot", f"{name}.{suffix}", kind)
        if chosen:
            self.save(Path(chosen if chosen.lower().endswith(f".{suffix}") else f"{chosen}.{suffix}"))

    def _explain(self, error: InputError) -> None:
        tell(self, "The plot was not saved.", error.message)
