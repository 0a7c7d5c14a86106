"""A form whose fields are bound to study keys, and which shows a problem beside its field."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from core.problems import InputError
from core.study.model import Study
from ui.document import Document
from ui.editing import Key, parts_of, value_at, with_value
from ui.forms.fields import (
    CheckField,
    ChoiceField,
    Field,
    TextField,
    integer_field,
    number_field,
    numbers_field,
)
from ui.widgets.message import Message
from ui.widgets.text import Label, restyle, tooltip

AnyField = TypeVar("AnyField", bound=Field)


@dataclass
class Row:
    label: Label | None
    widget: QWidget
    note_line: int
    note: Message | None = None  # the row's problem, or else its hint; most rows never need one
    fields: list[Field] = field(default_factory=list)
    hint: str = ""
    error: str = ""
    visible: bool = True


class Form(QWidget):
    """Rows are named by their study keys. `form[key]` is a row's widget."""

    def __init__(self, document: Document, label_width: int = 165) -> None:
        super().__init__()
        self.document = document
        self.rows: dict[str, Row] = {}
        self._bound: list[tuple[Field, Callable[[Study], Any]]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnStretch(1, 1)
        self._label_width = label_width
        document.opened.connect(self._reset)
        document.edited.connect(self._refresh)
        document.restored.connect(self._drop_unreadable)

    def __getitem__(self, key: Key) -> Any:
        return self.rows[_name(key)].widget

    def section(self, title: str) -> Label:
        heading = Label(title, "heading")
        heading.setContentsMargins(0, 12 if self._grid.count() else 0, 0, 1)
        self._grid.addWidget(heading, self._grid.rowCount(), 0, 1, 2)
        return heading

    def number(
        self, key: Key, label: str, tip: str = "", optional: bool = False, blank: str = ""
    ) -> TextField:
        """`blank` says what an empty optional field stands for."""
        return self._typed(key, label, tip, number_field(optional), blank)

    def integer(
        self, key: Key, label: str, tip: str = "", optional: bool = False, blank: str = ""
    ) -> TextField:
        return self._typed(key, label, tip, integer_field(optional), blank)

    def numbers(self, key: Key, label: str, tip: str = "", blank: str = "", **options: bool) -> TextField:
        """The options are those of `numbers_field`."""
        return self._typed(key, label, tip, numbers_field(**options), blank)

    def text(self, key: Key, label: str, tip: str = "", blank: str = "") -> TextField:
        return self._typed(key, label, tip, TextField(), blank)

    def choice(
        self,
        key: Key,
        label: str,
        choices: Mapping[Any, str],
        tip: str = "",
        put: Callable[[Study, Any], Study] | None = None,
    ) -> ChoiceField:
        return self.field(key, label, ChoiceField(choices), tip, put=put)

    def check(self, key: Key, label: str, tip: str = "") -> CheckField:
        return self.field(key, "", CheckField(label), tip)

    def field(
        self,
        key: Key,
        label: str,
        widget: AnyField,
        tip: str = "",
        get: Callable[[Study], Any] | None = None,
        put: Callable[[Study, Any], Study] | None = None,
    ) -> AnyField:
        """A row with one field, bound to its key or through `get` and `put`."""
        self.add(key, label, widget, tip)
        get = get or (lambda study: value_at(study, key))
        self.bind(key, widget, get, put or (lambda study, value: with_value(study, key, value)))
        return widget

    def add(self, key: Key, label: str, widget: QWidget, tip: str = "") -> None:
        """A row with any widget, not bound to the study. Without a label it takes the whole width."""
        line = self._grid.rowCount()
        row = Row(Label(label) if label else None, widget, line + 1)
        self.rows[_name(key)] = row
        widget.setToolTip(tooltip(tip))
        if row.label is None:
            self._grid.addWidget(widget, line, 0, 1, 2)
        else:
            row.label.setToolTip(tooltip(tip))
            row.label.setFixedWidth(self._label_width)
            widget.setAccessibleName(label)
            self._grid.addWidget(row.label, line, 0)
            self._grid.addWidget(widget, line, 1, Qt.AlignmentFlag.AlignVCenter)
        self._grid.setRowMinimumHeight(row.note_line, 0)  # which keeps the line free
        if isinstance(widget, Field):
            self._watch(row, widget)

    def bind(
        self, key: Key, widget: Field, get: Callable[[Study], Any], put: Callable[[Study, Any], Study]
    ) -> None:
        """Bind one of the fields inside the row `key`."""
        self._watch(self.rows[_name(key)], widget)
        self._bound.append((widget, get))
        widget.set_value(get(self.document.study), force=True)
        typed_in = widget if isinstance(widget, TextField) else None
        widget.value_edited.connect(
            lambda value: self.document.edit(put(self.document.study, value), typed_in)
        )
        if typed_in is not None:
            typed_in.own_undo = False
            typed_in.editingFinished.connect(self.document.end_typing)
        widget.problem_changed.connect(lambda: self._report(widget))

    def set_visible(self, key: Key, visible: bool) -> None:
        row = self.rows[_name(key)]
        if row.visible == visible:
            return
        row.visible = visible
        for widget in (row.label, row.widget):
            if widget is not None:
                widget.setVisible(visible)
        for hidden in () if visible else row.fields:
            hidden.set_value(hidden.value, force=True)  # Text that cannot be seen cannot be mended.
        self._annotate(row)

    def set_enabled(self, key: Key, enabled: bool) -> None:
        row = self.rows[_name(key)]
        row.widget.setEnabled(enabled)
        for locked in () if enabled else row.fields:
            if locked.problem:
                locked.set_value(locked.value, force=True)

    def set_hint(self, key: Key, hint: str) -> None:
        """A quiet line under a row, such as a value derived from it."""
        row = self.rows[_name(key)]
        row.hint = hint
        self._annotate(row)

    def show_error(self, error: InputError | None) -> bool:
        """Show `error` beside the row nearest its key, and clear the last. False if no row matches."""
        target = self._row_for(error.key) if error and error.key else None
        for row in self.rows.values():
            message = error.message if error and row is target else ""
            if message != row.error:
                row.error = message
                self._annotate(row)
        return target is not None

    def widget_for(self, key: str) -> QWidget | None:
        """The widget to focus for a key, if a row that is shown has it."""
        row = self._row_for(key)
        return None if row is None else next((each for each in row.fields if not each.isHidden()), row.widget)

    def message(self, key: Key) -> str:
        """The problem shown beside a row."""
        row = self.rows[_name(key)]
        return next((each.problem for each in row.fields if each.problem), row.error)

    def release(self) -> None:
        """Call before deleting a form, so that its unreadable fields no longer hold results back."""
        self.document.opened.disconnect(self._reset)
        self.document.edited.disconnect(self._refresh)
        self.document.restored.disconnect(self._drop_unreadable)
        for widget, _ in self._bound:
            self.document.set_unreadable(widget, None)

    def _typed(self, key: Key, label: str, tip: str, widget: TextField, blank: str) -> TextField:
        widget.setPlaceholderText(blank)
        return self.field(key, label, widget, tip)

    def _watch(self, row: Row, widget: Field) -> None:
        if widget not in row.fields:
            row.fields.append(widget)
            widget.problem_changed.connect(lambda: self._annotate(row))

    def _report(self, widget: Field) -> None:
        self.document.set_unreadable(
            widget, (widget.accessibleName() or "A field") if widget.problem else None
        )

    def _row_for(self, key: str) -> Row | None:
        shown = {name: row for name, row in self.rows.items() if row.visible}
        around = [name for name in shown if f"{key}.".startswith(f"{name}.")]
        if around:
            return shown[max(around, key=len)]
        return next((row for name, row in shown.items() if name.startswith(f"{key}.")), None)

    def _annotate(self, row: Row) -> None:
        typed = next((each.problem for each in row.fields if each.problem), "")
        problem = typed or row.error
        text = (problem or row.hint) if row.visible else ""
        if text and row.note is None:
            row.note = Message()
            self._grid.addWidget(row.note, row.note_line, 0, 1, 2)
        if row.note is not None:
            restyle(row.note, "role", "error" if problem else "hint")
            row.note.say(text)
        for each in row.fields:
            restyle(each, "invalid", bool(each.problem or (row.error and not typed)))

    def _refresh(self) -> None:
        for widget, get in self._bound:
            widget.set_value(get(self.document.study))

    def _drop_unreadable(self) -> None:
        for widget, get in self._bound:
            if widget.problem:
                widget.set_value(get(self.document.study), force=True)

    def _reset(self) -> None:
        for widget, get in self._bound:
            widget.set_value(get(self.document.study), force=True)
        self.show_error(None)


def _name(key: Key) -> str:
    return ".".join(parts_of(key))
