"""A form's row for a key that gives a number to each of some names, as the shares of α do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.report.numbers import rounded
from core.study.model import Study
from core.study.plan import spelled_out
from ui.editing import value_at, with_value
from ui.forms.fields import ChoiceField, TextField, number_field
from ui.forms.form import Form
from ui.forms.tab_order import follow_layout
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row


@dataclass(frozen=True)
class Line:
    name: Label
    number: TextField
    remover: QPushButton


class NamedNumbers(Column):
    """While the key is not set, it shows the default; the first edit writes all of that out."""

    def __init__(
        self,
        form: Form,
        key: str,
        words: tuple[str, str, str],
        names: Callable[[Study], Mapping[str, str]],
        first_value: Callable[[Study], float],
    ) -> None:
        """`words` are the title, the prompt to add a line, and the tip. `names` gives each name's label."""
        title, self._prompt, tip = words
        holder, self.adder = QWidget(), ChoiceField()
        self.default_button = button("Use the default", lambda: self._replace({}), "link")
        self._default_note = Label("default", "hint", wrap=False)
        heading = row(Label(title, wrap=False), None, self._default_note, self.default_button)
        super().__init__(heading, holder, self.adder, margins=(0, 6, 0, 2))
        self.box.setSpacing(4)
        self.lines: list[Line] = []
        self._form, self._key, self._names, self._first_value = form, key, names, first_value
        self._grid = QGridLayout(holder)
        self._grid.setContentsMargins(12, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(0, 1)
        self.setAccessibleName(title)
        self.adder.setAccessibleName(self._prompt)
        self.adder.value_edited.connect(self._add)
        form.add(key, "", self, tip)

    def refresh(self) -> None:
        study = self._form.document.study
        entries, labels = list(self._entries(study)), self._names(study)
        while len(self.lines) < len(entries):
            self._add_line(len(self.lines))
        for index, line in enumerate(self.lines):
            shown = index < len(entries)
            line.name.say(labels.get(entries[index], entries[index]) if shown else "")
            line.number.setVisible(shown)
            line.number.setAccessibleName(f"{self.accessibleName()}: {line.name.text()}")
            line.remover.setVisible(shown and len(entries) > 1)
            line.remover.setAccessibleName(f"Remove {line.name.text()}")
        others = {name: label for name, label in labels.items() if name not in entries}
        self.adder.set_value(None)
        self.adder.set_choices({None: self._prompt, **others})
        self.adder.setVisible(bool(others))
        given = bool(value_at(study, self._key))
        self.default_button.setVisible(given)
        self._default_note.setVisible(not given)

    def _entries(self, study: Study) -> dict[str, float]:
        default: dict[str, float] = getattr(spelled_out(study), self._key.partition(".")[2])
        return value_at(study, self._key) or {name: rounded(value, 4) for name, value in default.items()}

    def _add_line(self, index: int) -> None:
        line = Line(Label(), number_field(), button("Remove", partial(self._remove, index), "link"))
        line.number.setFixedWidth(80)
        for column, widget in enumerate((line.name, line.number, line.remover)):
            self._grid.addWidget(widget, index, column)
        self.lines.append(line)
        self._form.bind(self._key, line.number, partial(self._get, index), partial(self._put, index))
        follow_layout(self._form)

    def _get(self, index: int, study: Study) -> float | None:
        values = list(self._entries(study).values())
        return values[index] if index < len(values) else None

    def _put(self, index: int, study: Study, value: float) -> Study:
        entries = self._entries(study)
        return with_value(study, self._key, entries | {list(entries)[index]: value})

    def _add(self, name: str | None) -> None:
        if name is not None:
            study = self._form.document.study
            self._replace(self._entries(study) | {name: self._first_value(study)})

    def _remove(self, index: int) -> None:
        entries = list(self._entries(self._form.document.study).items())
        self._replace(dict(entries[:index] + entries[index + 1 :]))

    def _replace(self, entries: dict[str, float]) -> None:
        for line in self.lines:
            line.number.set_value(
                line.number.value, force=True
            )  # Half-typed text would land on another name.
        self._form.document.set(self._key, entries)
