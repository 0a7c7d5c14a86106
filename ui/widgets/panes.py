"""The frame of a tab: inputs on the left, results on the right, and the marking of stale results."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QSplitter, QStackedLayout, QVBoxLayout, QWidget

from core.problems import InputError
from ui.controls import in_window_words, problem_text
from ui.theme import themes
from ui.widgets.messages import EmptyState, ProgressRow
from ui.widgets.staleness import Staleness
from ui.widgets.text import Label

INPUTS_WIDTH = 380


class Column(QWidget):
    """Widgets one below the other."""

    def __init__(self, *widgets: QWidget, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> None:
        super().__init__()
        self.box = QVBoxLayout(self)
        self.box.setContentsMargins(*margins)
        self.box.setSpacing(10)
        for widget in widgets:
            self.box.addWidget(widget)


class Page(QScrollArea):
    """A column that scrolls when it must. What has no stretch stays at the top."""

    def __init__(self, *widgets: QWidget, role: str = "results") -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.column = Column(margins=(16, 12, 16, 12))
        self.column.setProperty("role", role)
        self.column.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        # Grow with the content at once, or a long page is first painted squeezed into view, plots and all.
        self.column.box.setSizeConstraint(QVBoxLayout.SizeConstraint.SetMinimumSize)
        self.column.box.addStretch(0)
        self.setWidget(self.column)
        for widget in widgets:
            self.add(widget)

    def add(self, widget: QWidget, stretch: int = 0) -> None:
        self.column.box.insertWidget(self.column.box.count() - 1, widget, stretch)


class _Veil(QWidget):
    """Pales what lies beneath it, and says why."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.label = Label(role="stale")
        self.label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 10, 16, 10)
        layout.addWidget(self.label)
        layout.addStretch(1)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = themes.current.colour("surface")
        colour.setAlpha(165)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour)


class Results(QWidget):
    """Shows `content`, pales it while it is stale, or shows an empty state in its place."""

    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.setProperty("role", "results")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.content, self.empty = content, EmptyState()
        self.stale_reason = ""
        self._stack = QStackedLayout()
        self._stack.addWidget(content)
        self._stack.addWidget(self.empty)
        self._box = QVBoxLayout(self)
        self._box.setContentsMargins(0, 0, 0, 0)
        self._box.setSpacing(0)
        self._box.addLayout(self._stack, 1)
        self._veil = _Veil(content)
        # A result that is replaced within a blink would only flicker.
        self._blink = QTimer(self, singleShot=True, interval=300)
        self._blink.timeout.connect(self._draw_veil)

    @property
    def shows_content(self) -> bool:
        return self._stack.currentWidget() is self.content

    def show_content(self) -> None:
        self._stack.setCurrentWidget(self.content)

    def show_empty(
        self, title: str, text: str = "", label: str = "", action: Callable[[], object] | None = None
    ) -> None:
        self.empty.say(title, text, label, action)
        self._stack.setCurrentWidget(self.empty)

    def show_problem(self, title: str, error: InputError, beside_field: bool = False) -> None:
        """Why there is no result, with a link to the control that must change."""
        self.show_empty(title)
        self.empty.text.say(problem_text(error, beside_field), error.key)

    def set_stale(self, staleness: Staleness) -> None:
        self.stale_reason = staleness.reason
        if not staleness:
            self._blink.stop()
            self._veil.hide()
        elif self._veil.isVisible():
            self._draw_veil()
        elif not self._blink.isActive():
            self._blink.start()

    def add_progress(self, progress: ProgressRow) -> None:
        """Put a progress row along the foot."""
        self._box.addWidget(Column(progress, margins=(16, 0, 16, 0)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.resize(event.size())

    def _draw_veil(self) -> None:
        self._veil.label.setText(in_window_words(self.stale_reason))
        self._veil.resize(self.size())
        self._veil.show()
        self._veil.raise_()


def split(tab: QWidget, inputs: QWidget, results: QWidget) -> QSplitter:
    """Lay out a tab. The inputs scroll; the results take the room that is left."""
    splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
    page = inputs if isinstance(inputs, Page) else Page(inputs, role="inputs")
    page.setMinimumWidth(320)
    splitter.addWidget(page)
    splitter.addWidget(results)
    splitter.setStretchFactor(1, 1)
    splitter.setSizes([INPUTS_WIDTH, 1280 - INPUTS_WIDTH])
    layout = QHBoxLayout(tab)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(splitter)
    return splitter
