"""Strata and covariates: names that are typed before there are data, or ticked once there is a table."""

from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QWidget

from core.data.cells import match_key
from core.data.patients import mapped_columns
from core.data.survey import table_of
from core.problems import InputError, Progress
from core.study.model import Study
from ui.editing import value_at, with_value
from ui.forms.fields import TextField
from ui.forms.form import Form
from ui.live import Live
from ui.widgets.text import literal, tooltip


def free_columns(study: Study, progress: Progress) -> tuple[str, ...]:
    """The patient table's columns that the mapping has no other use for."""
    names: list[str] = []
    for role in ("patients", "join"):
        with suppress(InputError):  # The Data tab says why a file cannot be read.
            table = table_of(study, None, role, progress)
            names += table.names if table is not None else []
    mapped = {match_key(name) for name in mapped_columns(study.patients)} if study.patients else set()
    return tuple(name for name in dict.fromkeys(names) if name.strip() and match_key(name) not in mapped)


class ColumnsRow(QWidget):
    def __init__(self, form: Form, key: str, label: str, tip: str, columns: Live[tuple[str, ...]]) -> None:
        super().__init__()
        self._document, self._key, self._columns = form.document, key, columns
        self.field, self.button, self.menu = TextField(_read, "; ".join), QPushButton(), QMenu(self)
        self.field.setPlaceholderText("none")
        self.field.setAccessibleName(label)
        self.button.setAccessibleName(f"Choose {label.lower()} from the patient table")
        self.button.setToolTip(tooltip("Choose from the patient table's columns."))
        self.button.setFixedWidth(26)
        self.button.setMenu(self.menu)
        self.menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
        self.menu.aboutToShow.connect(self.list_columns)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.field, 1)
        layout.addWidget(self.button)
        form.add(key, label, self, tip)
        form.bind(
            key, self.field, partial(value_at, key=key), lambda study, names: with_value(study, key, names)
        )

    def list_columns(self) -> None:
        self.menu.clear()
        chosen = set(map(match_key, self.field.value))
        for name in self._columns.current or ():
            action = self.menu.addAction(literal(name))
            action.setCheckable(True)
            action.setChecked(match_key(name) in chosen)
            action.toggled.connect(partial(self._tick, name))
        if self.menu.isEmpty():
            text = (
                "Reading the table…"
                if self._columns.busy
                else "No patient table yet: type the columns' names"
            )
            self.menu.addAction(text).setEnabled(False)

    def _tick(self, name: str, ticked: bool) -> None:
        others = tuple(own for own in self.field.value if match_key(own) != match_key(name))
        self._document.set(self._key, (*others, name) if ticked else others)


def _read(text: str) -> tuple[str, ...]:
    return tuple(name for part in text.split(";") if (name := part.strip()))
