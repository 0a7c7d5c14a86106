"""A label for a message, which names controls in place of keys and leads to them on a click."""

import html
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QShowEvent

from ui.controls import Control, control_for, in_window_words, pieces
from ui.widgets.text import Label


@runtime_checkable
class Leader(Protocol):
    """The widget that holds a window's tabs."""

    def lead_to(self, key: str) -> None: ...


class Message(Label):
    """`text()` is what the user reads. All but its links is shown as it was written, never as markup."""

    _message, _key = "", None

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text, role)
        self.linkActivated.connect(self.follow)

    def say(self, text: str, key: str | None = None) -> None:
        """`key` is that of the control to change. If the text does not name it, a link to it follows."""
        self._message, self._key = text, key
        self._render()
        self.setVisible(bool(text))

    def setText(self, text: str) -> None:
        self._message, self._key = text, None
        self._render()

    def text(self) -> str:
        return in_window_words(self._message)

    def follow(self, key: str) -> None:
        if leader := self._leader():
            leader.lead_to(key)

    def showEvent(self, event: QShowEvent) -> None:
        self._render()  # Only now is it known whether there are tabs to lead to; a dialog has none.

    def _leader(self) -> Leader | None:
        parent: QObject | None = self.parent()
        while parent is not None and not isinstance(parent, Leader):
            parent = parent.parent()
        return parent if parent is not None and self.window().isAncestorOf(parent) else None  # type: ignore[arg-type]

    def _render(self) -> None:
        parts, target = list(pieces(self._message)), control_for(self._key)
        if target and all(isinstance(part, str) or part.label != target.label for part in parts):
            parts += [" Go to ", target, "."]
        linked = len(parts) > 1 and self._leader() is not None
        flags = Qt.TextInteractionFlag
        self.setTextFormat(Qt.TextFormat.RichText if linked else Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(flags.TextBrowserInteraction if linked else flags.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if linked else Qt.FocusPolicy.NoFocus)
        super().setText(f"<span>{''.join(map(_marked_up, parts))}</span>" if linked else self.text())


def _marked_up(part: str | Control) -> str:
    if isinstance(part, str):
        return html.escape(part).replace("\n", "<br>")
    return f'“<a href="{html.escape(part.key)}">{html.escape(part.label)}</a>”'
