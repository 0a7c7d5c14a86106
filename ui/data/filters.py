"""The filters of a table, and the visits of a wide one: lists that the user adds columns to."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from core.data.cells import match_key
from core.data.samples.visits import visit_in
from core.study.mapping import Value
from ui.data.controls import Lines, column_choices, remove_button
from ui.document import Document
from ui.forms.fields import ChoiceField, TextField, number_field
from ui.forms.values import ValuesField
from ui.widgets.text import row

LONG_ONLY = ("samples.value", "samples.time", "samples.date", "samples.text")


def _line(*widgets: QWidget) -> QWidget:
    made = row(*widgets)
    layout: Any = made.layout()
    layout.setSpacing(2)
    layout.setStretch(0, 1)
    return made


class Filters(Lines):
    """`fields[column]` holds the values to keep: one for a parameter, and otherwise any number."""

    def __init__(self, document: Document, role: str) -> None:
        super().__init__(indent=12)
        self.document, self._role = document, role
        self.fields: dict[str, ChoiceField | ValuesField] = {}
        self._layout: list[tuple[str, bool]] = []

    def add(self, column: str | None) -> None:
        if column is not None:
            self._set(column, ())

    def show_filters(
        self, where: Mapping[str, tuple[Value, ...]], options: Callable[[str], Mapping[Value, str]]
    ) -> None:
        layout = [(name, match_key(name) == "paramcd" and len(kept) < 2) for name, kept in where.items()]
        if layout != self._layout:
            self._layout = layout
            self.fields = {name: self._field(name, single) for name, single in layout}
            self.set_lines(
                [
                    (
                        name,
                        _line(field, remove_button(f"the filter on {name}", partial(self._set, name, None))),
                    )
                    for name, field in self.fields.items()
                ]
            )
        for name, field in self.fields.items():
            if isinstance(field, ValuesField):
                field.set_value(where[name], options(name))
            else:
                field.set_choices(column_choices(options(name), "Choose…"))
                field.set_value(where[name][0] if where[name] else None)

    def _field(self, name: str, single: bool) -> ChoiceField | ValuesField:
        field = ChoiceField() if single else ValuesField()
        field.setAccessibleName(f"Values of {name} to keep")
        if single:
            field.value_edited.connect(lambda value: self._set(name, () if value is None else (value,)))
        else:
            field.value_edited.connect(lambda values: self._set(name, tuple(values)))
        return field

    def _set(self, column: str, values: tuple[Value, ...] | None) -> None:
        self.document.set((self._role, "where", column), values)


class Visits(Lines):
    """For each column of values, the column of its times or dates, or else one time for all."""

    def __init__(self, document: Document) -> None:
        super().__init__(indent=12)
        self.document = document
        self.fields: dict[str, tuple[ChoiceField, TextField]] = {}

    def add(self, column: str | None) -> None:
        if column is not None:
            named = visit_in(column)
            self.document.update(
                {**dict.fromkeys(LONG_ONLY), ("samples", "visits", column): named[0] if named else ""}
            )

    def show_visits(self, visits: Mapping[str, float | str], columns: Mapping[str, str]) -> None:
        if list(visits) != list(self.fields):
            self.fields = {name: self._fields(name) for name in visits}
            self.set_lines(
                [
                    (name, _line(*fields, remove_button(f"the visit {name}", partial(self._set, name, None))))
                    for name, fields in self.fields.items()
                ]
            )
        for name, (clock, time) in self.fields.items():
            when = visits[name]
            named = isinstance(when, str) and when != ""
            clock.set_choices(column_choices(columns, "At the time"))
            clock.set_value(when if named else None)
            time.set_value(None if isinstance(when, str) else when)
            time.setVisible(not named)

    def _fields(self, name: str) -> tuple[ChoiceField, TextField]:
        clock, time = ChoiceField(), number_field(optional=True)
        clock.setAccessibleName(f"Column with the times of {name}")
        time.setAccessibleName(f"Time of {name}")
        time.setFixedWidth(56)
        for field in (clock, time):
            field.value_edited.connect(lambda when: self._set(name, "" if when is None else when))
        # Text that is no number must not leave the last good time in force.
        time.problem_changed.connect(partial(self._unset, name, time))
        return clock, time

    def _unset(self, name: str, time: TextField) -> None:
        if time.problem:
            time.value = None
            self._set(name, "")

    def _set(self, column: str, when: float | str | None) -> None:
        self.document.set(("samples", "visits", column), when)
