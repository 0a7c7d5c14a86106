"""The answer in a sentence, warnings, empty states and progress."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Literal

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from core.problems import Notice
from ui.widgets.message import Message
from ui.widgets.text import Label, button, restyle, row
from ui.workers import Worker, hub

Tone = Literal["neutral", "good", "warning", "bad", "quiet", "prominent"]
Remedy = tuple[str, Callable[[], object]]  # a button's text, and what it does


class Banner(QFrame):
    """The answer: a headline, and the sentences that support it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("tone", "neutral")
        self.headline, self.detail = Label(role="title"), Message()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 9, 14, 10)
        layout.setSpacing(3)
        layout.addWidget(self.headline)
        layout.addWidget(self.detail)

    def say(self, headline: str, detail: str = "", tone: Tone = "neutral", key: str | None = None) -> None:
        """`key` is that of the control that the detail is about."""
        self.headline.say(headline)
        self.detail.say(detail, key)
        restyle(self, "tone", tone)

    def text(self) -> str:
        return f"{self.headline.text()} {self.detail.text()}".strip()


class Notices(QWidget):
    """Warnings, the prominent ones first. Without any, it takes no room."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self.buttons: dict[str, QPushButton] = {}  # by code
        self._remedies: Mapping[str, Remedy] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(5)
        self.hide()

    def set_notices(self, notices: Iterable[Notice], remedies: Mapping[str, Remedy] | None = None) -> None:
        """A notice whose code has a remedy gets its button."""
        self._remedies = remedies or {}
        ordered = sorted(dict.fromkeys(notices), key=lambda notice: not notice.prominent)
        texts = {each.code: self._remedies[each.code][0] for each in ordered if each.code in self._remedies}
        if ordered == self.notices and texts == {code: made.text() for code, made in self.buttons.items()}:
            return
        self.notices, self.buttons = ordered, {}
        for old in self.findChildren(QFrame, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.hide()
            old.deleteLater()
        for notice in ordered:
            frame = QFrame()
            frame.setProperty("tone", "prominent" if notice.prominent else "quiet")
            line = QHBoxLayout(frame)
            line.setContentsMargins(10, 6, 10, 6)
            word = Label("Warning" if notice.prominent else "Note", "strong", wrap=False)
            line.addWidget(word, 0, Qt.AlignmentFlag.AlignTop)
            message = Message(role="strong" if notice.prominent else "")
            line.addWidget(message, 1)
            if notice.code in texts:
                self.buttons[notice.code] = button(texts[notice.code], partial(self._mend, notice.code))
                line.addWidget(self.buttons[notice.code])
            self._layout.addWidget(frame)
            message.say(notice.message, None if notice.code in texts else notice.key)
        self.setVisible(bool(ordered))

    def _mend(self, code: str) -> None:
        self._remedies[code][1]()


class EmptyState(QWidget):
    """Says why there is nothing to show, and what to do next."""

    def __init__(self, title: str = "", text: str = "") -> None:
        super().__init__()
        self.title, self.text = Label(title, "title"), Message(text, "muted")
        self._action: Callable[[], object] | None = None
        self.button = button("", lambda: self._action and self._action(), "primary")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(90, 24, 90, 24)
        layout.setSpacing(10)
        layout.addStretch(2)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            layout.addWidget(label)
        layout.addWidget(row(None, self.button, None))
        layout.addStretch(3)
        self.button.hide()

    def say(
        self, title: str, text: str = "", label: str = "", action: Callable[[], object] | None = None
    ) -> None:
        self.title.setText(title)
        self.text.say(text)
        self._action = action
        self.button.setText(label)
        self.button.setVisible(action is not None)


class WorkBar(QProgressBar):
    """The share done. While a kernel is compiled the work reports nothing, so the bar runs to and fro."""

    def __init__(self) -> None:
        super().__init__(textVisible=False)
        self._share = 0.0
        hub.preparing_changed.connect(self._redraw)
        self._redraw()

    def set_share(self, share: float) -> None:
        self._share = share
        self._redraw()

    def _redraw(self) -> None:
        self.setMaximum(0 if hub.preparing else 1000)
        self.setValue(round(self.maximum() * self._share))


class ProgressRow(QWidget):
    """A worker's progress with Cancel. It appears only for work that lasts long enough to notice."""

    def __init__(self, worker: Worker, delay_ms: int = 500) -> None:
        super().__init__()
        self._worker, self._doing = worker, ""
        self.label = Label(role="muted")
        self.bar = WorkBar()
        self.bar.setFixedWidth(200)
        self.cancel_button = button("Cancel", self._cancel)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 4)
        layout.setSpacing(10)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.bar)
        layout.addWidget(self.cancel_button)
        self._timer = QTimer(self, singleShot=True, interval=delay_ms)
        self._timer.timeout.connect(self.show)
        worker.busy_changed.connect(self._set_busy)
        worker.progressed.connect(self._advance)
        hub.preparing_changed.connect(self._relabel)
        self._set_busy(worker.busy)

    def _set_busy(self, busy: bool) -> None:
        if busy:
            self._advance(0, "Calculating…")
            self._timer.start()
        else:
            self._timer.stop()
            self.hide()

    def _advance(self, share: float, doing: str) -> None:
        self.bar.set_share(share)
        self._doing = doing
        self.cancel_button.setEnabled(not self._worker.cancelling)
        self._relabel()

    def _relabel(self) -> None:
        self.label.setText("Cancelling…" if self._worker.cancelling else hub.preparing or self._doing)

    def _cancel(self) -> None:
        self._worker.cancel()
        self.cancel_button.setEnabled(False)
        self._relabel()
