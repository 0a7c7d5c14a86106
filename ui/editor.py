"""The study on screen, as the forms edit it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from core.study.model import Study
from ui.editing import Key, value_at, with_value


class Editor(QObject):
    opening = Signal()  # another study has replaced the last; drop what belonged to that
    opened = Signal()  # follows `opening`; show the new study
    edited = Signal()
    changed = Signal()  # follows both `opened` and `edited`
    state_changed = Signal()  # the path, or whether there is unsaved work
    readability_changed = Signal()

    def __init__(self, study: Study, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = study
        self.unreadable: dict[object, str] = {}  # the label of each field whose text is no value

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

    def edit(self, study: Study) -> None:
        if study != self.study:
            self.study = study
            self.edited.emit()
            self.changed.emit()
            self.state_changed.emit()

    def set_unreadable(self, field: object, label: str | None) -> None:
        if self.unreadable.get(field) == label:
            return
        if label is None:
            del self.unreadable[field]
        else:
            self.unreadable[field] = label
        self.readability_changed.emit()
