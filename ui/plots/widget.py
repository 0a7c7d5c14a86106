"""The widget that shows a figure."""

import re
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFileDialog, QSizePolicy, QWidget

from core.problems import InputError
from core.report.figure import Figure
from ui.plots.export import save_figure, to_image
from ui.plots.painting import Picture
from ui.theme import themes
from ui.widgets.dialogs import tell
from ui.widgets.text import tooltip
from ui.workers import Worker


class Plot(QWidget):
    """Follows the theme. Its context menu and its shortcuts copy the figure or save it as PNG or SVG."""

    def __init__(self, height: int = 280) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self._height = height
        self._picture: Picture | None = None  # laid out when it is first painted at this size
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, height)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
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
        themes.changed.connect(self.update)

    def set_figure(self, figure: Figure | None) -> None:
        self.figure, self._picture = figure, None
        self.setAccessibleName(figure.title if figure else "")
        self.setAccessibleDescription(figure.description if figure else "")
        self.setToolTip(tooltip(figure.description if figure else ""))
        self.update()

    def copy(self) -> None:
        if self.figure:
            QGuiApplication.clipboard().setImage(to_image(self.figure, *self._export_size(), scale=2))

    def save(self, path: Path) -> None:
        figure, size = self.figure, self._export_size()
        if figure:
            self._saver.start(lambda _: save_figure(figure, path, *size))

    def sizeHint(self) -> QSize:
        return QSize(400, self._height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._picture = None

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = themes.current
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("surface"))
            if self.figure:
                self._picture = self._picture or Picture(self.figure, self.width(), self.height())
                self._picture.paint(painter, theme)
            if self.hasFocus():
                painter.setPen(theme.colour("accent"))
                painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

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
