"""The study on screen, as the forms edit it, with its history for undo and redo."""

from collections import deque
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.study.model import Study
from ui.editing import Key, value_at, with_value

_MOST_STEPS = 500


class Editor(QObject):
    opening = Signal()  # another study has replaced the last; drop what belonged to that
    opened = Signal()  # follows `opening`; show the new study
    edited = Signal()
    changed = Signal()  # follows both `opened` and `edited`
    state_changed = Signal()  # the path, or whether there is unsaved work
    readability_changed = Signal()
    restored = Signal()  # by undo or redo; fields drop whatever text is not the study's
    history_changed = Signal()

    def __init__(self, study: Study, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = study
        self.unreadable: dict[object, str] = {}  # the label of each field whose text is no value
        self._earlier: deque[Study] = deque(maxlen=_MOST_STEPS)
        self._later: deque[Study] = deque(maxlen=_MOST_STEPS)
        self._typing: object = None
        self.opening.connect(self.forget_history)

    @property
    def first_unreadable(self) -> str:
        return next(iter(self.unreadable.values()), "")

    def value(self, key: Key) -> Any:
        return value_at(self.study, key)

    def set(self, key: Key, value: Any) -> None:
        self.update({key: value})

    def update(self, values: Mapping[Any, Any]) -> None:
        """Set several keys as one edit."""
        study = self.study
        for key, value in values.items():
            study = with_value(study, key, value)
        self.edit(study)

    def edit(self, study: Study, typed_in: object = None) -> None:
        """The keystrokes that are `typed_in` one field, until `end_typing`, are undone together."""
        if study == self.study:
            return
        if typed_in is None or typed_in is not self._typing:
            self._earlier.append(self.study)
        self._typing = typed_in
        if self._earlier[-1] == study:  # The typing has come back to where it began.
            self._earlier.pop()
            self._typing = None
        self._later.clear()
        self._show(study)

    def end_typing(self) -> None:
        self._typing = None

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier or self.unreadable)

    @property
    def can_redo(self) -> bool:
        return bool(self._later)

    def undo(self) -> None:
        """Text that is no value goes first, since it is the latest that the user typed."""
        if self.unreadable and self._typing not in self.unreadable:
            self.restored.emit()
        else:
            self._step(self._earlier, self._later)

    def redo(self) -> None:
        self._step(self._later, self._earlier)

    def forget_history(self) -> None:
        self._earlier.clear()
        self._later.clear()
        self._typing = None
        self.history_changed.emit()

    def _step(self, source: deque[Study], target: deque[Study]) -> None:
        if source:
            target.append(self.study)
            self._typing = None
            self._show(source.pop())
            self.restored.emit()

    def _show(self, study: Study) -> None:
        self.study = study
        self.edited.emit()
        self.changed.emit()
        self.state_changed.emit()
        self.history_changed.emit()

    def set_unreadable(self, field: object, label: str | None) -> None:
        if self.unreadable.get(field) == label:
            return
        if label is None:
            del self.unreadable[field]
        else:
            self.unreadable[field] = label
        self.readability_changed.emit()
