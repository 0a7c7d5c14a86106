"""Input widgets with one interface: `value`, `set_value`, `problem` and the signal `value_edited`."""

import datetime
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from ui.forms.numbers import Unreadable, read_integer, read_number, read_numbers, write_number, write_numbers
from ui.widgets.text import literal


class TextField(QLineEdit):
    """Keeps what was typed. While that is no value, `problem` says why and `value` is the last good one."""

    value_edited = Signal(object)
    problem_changed = Signal()

    def __init__(self, read: Callable[[str], Any] = str.strip, write: Callable[[Any], str] = str) -> None:
        super().__init__()
        self.value: Any = None
        self.problem = ""
        self.own_undo = True  # A field of the study leaves its undo to the Edit menu.
        self._read, self._write = read, write
        self._showing = False
        self.setMinimumWidth(48)
        self.setAcceptDrops(False)  # A dropped file is for the window to open, not a name to type.
        self.textChanged.connect(self._take)

    def set_value(self, value: Any, force: bool = False) -> None:
        """Show a value from elsewhere. Text that already stands for it stays, unless forced."""
        if value == self.value and not force:
            return
        self.value, self._showing = value, True
        self.setText("" if value is None else self._write(value))
        self.setCursorPosition(0)
        self._showing = False
        self._set_problem("")

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and not self.own_undo:
            assert isinstance(event, QKeyEvent)
            if event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo):
                return False
        return super().event(event)

    def read_again(self) -> None:
        """For a field whose text is judged against other fields."""
        if self.problem:
            self._take(self.text())

    def _take(self, text: str) -> None:
        if self._showing:
            return
        try:
            self.value = self._read(text)
        except Unreadable as error:
            self._set_problem(str(error))
        else:
            self.value_edited.emit(self.value)
            self._set_problem("")

    def _set_problem(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            self.problem_changed.emit()


def number_field(optional: bool = False) -> TextField:
    """A blank optional field is None."""
    return TextField(_or_none(read_number) if optional else read_number, write_number)


def integer_field(optional: bool = False) -> TextField:
    return TextField(_or_none(read_integer) if optional else read_integer)


def numbers_field(optional: bool = False, shares: bool = False, one_or_many: bool = False) -> TextField:
    """A tuple of numbers. With `one_or_many`, a single number is a float, as per-subgroup keys have it."""

    def read(text: str) -> float | tuple[float, ...]:
        values = read_numbers(text, shares)
        if one_or_many and not values:
            raise Unreadable("Enter a number, or one for each subgroup.")
        return values[0] if one_or_many and len(values) == 1 else values

    def write(value: float | tuple[float, ...]) -> str:
        return write_numbers(value if isinstance(value, tuple) else (value,))

    return TextField(_or_none(read) if optional else read, write)


def _or_none(read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: read(text) if text.strip() else None


class ChoiceField(QComboBox):
    """A drop-down list of values, each with its label. The mouse wheel scrolls the page, not the list."""

    value_edited = Signal(object)
    problem_changed = Signal()
    problem = ""

    def __init__(self, choices: Mapping[Any, str] | None = None) -> None:
        super().__init__()
        self.values: list[Any] = []
        self._showing = False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(20)
        self.set_choices(choices or {})
        self.currentIndexChanged.connect(self._take)

    @property
    def value(self) -> Any:
        return self.values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_choices(self, choices: Mapping[Any, str]) -> None:
        """Replace the list, keeping the value."""
        if list(choices.items()) == [(value, self.itemText(i)) for i, value in enumerate(self.values)]:
            return
        had, value = bool(self.values), self.value
        self._showing = True
        self.clear()
        self.values = list(choices)
        self.addItems(list(choices.values()))
        self._showing = False
        if had:
            self.set_value(value)

    def set_value(self, value: Any, force: bool = False) -> None:
        """A value that is not among the choices is added, so that the list never shows another."""
        self._showing = True
        if value is not None and value not in self.values:
            self.values.append(value)
            self.addItem(str(value))
        self.setCurrentIndex(self.values.index(value) if value in self.values else -1)
        self._showing = False

    def offer(self, choices: Mapping[Any, str], otherwise: Any = None) -> None:
        """Replace the list. The value stays if it is still on offer, and else becomes `otherwise`."""
        chosen = self.value if self.value in choices else otherwise
        self.set_value(None)
        self.set_choices(choices)
        self.set_value(chosen)

    def choose(self, value: Any) -> None:
        """Pick a value as the user would."""
        self.setCurrentIndex(self.values.index(value))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(560, self.view().sizeHintForColumn(0) + 28))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _take(self) -> None:
        if not self._showing:
            self.value_edited.emit(self.value)


class CheckField(QCheckBox):
    value_edited = Signal(object)
    problem_changed = Signal()
    problem = ""

    def __init__(self, text: str) -> None:
        super().__init__(literal(text))
        self._showing = False
        self.toggled.connect(self._take)

    @property
    def value(self) -> bool:
        return self.isChecked()

    def set_value(self, value: Any, force: bool = False) -> None:
        self._showing = True
        self.setChecked(bool(value))
        self._showing = False

    def _take(self) -> None:
        if not self._showing:
            self.value_edited.emit(self.value)


Field = TextField | ChoiceField | CheckField


def date_field() -> TextField:
    def read(text: str) -> datetime.date | None:
        try:
            return datetime.datetime.strptime(text.strip(), "%Y-%m-%d").date() if text.strip() else None
        except ValueError as error:
            raise Unreadable("Write the date as year-month-day, such as 2026-12-21.") from error

    return TextField(read)
