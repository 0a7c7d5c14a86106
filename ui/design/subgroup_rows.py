"""The form's rows for the subgroups: a name and a prevalence each."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.study.model import Study
from core.study.populations import FULL, MOST_SUBGROUPS, NONE
from ui.design import subgroups
from ui.forms.fields import TextField, number_field
from ui.forms.form import Form
from ui.forms.numbers import Unreadable
from ui.widgets.text import Label, button, row, tooltip

_KEY = "design.subgroups"
_TIP = (
    "Two to four disjoint subgroups. The first is the one expected to benefit. The prevalences are fixed "
    "in the design and add up to 1."
)


class SubgroupRows(QWidget):
    def __init__(self, form: Form) -> None:
        super().__init__()
        self._document = form.document
        self._before_removal: Study | None = None
        self.names: list[TextField] = []
        self.shares: list[TextField] = []
        self.removers: list[QPushButton] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(0)
        grid.setColumnStretch(0, 1)
        grid.addWidget(Label("Name (the first should benefit)", "hint"), 0, 0)
        grid.addWidget(Label("Prevalence, λ", "hint"), 0, 2)
        grid.setColumnMinimumWidth(1, 8)
        form.add(_KEY, "", self, _TIP)
        for index in range(MOST_SUBGROUPS):
            name, share = TextField(partial(self._read_name, index)), number_field()
            name.setAccessibleName(f"Name of subgroup {index + 1}")
            share.setAccessibleName(f"Prevalence of subgroup {index + 1}")
            share.setFixedWidth(100)
            remover = button("Remove", partial(self.remove, index), "link")
            remover.setAccessibleName(f"Remove subgroup {index + 1}")
            for column, widget in ((0, name), (2, share), (3, remover)):
                widget.setToolTip(tooltip(_TIP))
                grid.addWidget(widget, index + 1, column)
            self.names.append(name)
            self.shares.append(share)
            self.removers.append(remover)
            self._bind(form, index)
        self.add_button = button("Add a subgroup", self.add, "link")
        self.undo_button = button("Undo the removal", self.undo, "link")
        grid.addWidget(row(self.add_button, None, self.undo_button), MOST_SUBGROUPS + 1, 0, 1, 4)
        self._document.changed.connect(self._update)
        self._update()

    def add(self) -> None:
        self._document.edit(subgroups.added(self._document.study))

    def remove(self, index: int) -> None:
        before = self._document.study
        self._restructure(subgroups.removed(before, index))
        self._before_removal = before
        self.undo_button.show()

    def undo(self) -> None:
        if self._before_removal is not None:
            self._restructure(self._before_removal)

    def _restructure(self, study: Study) -> None:
        for field in (*self.names, *self.shares):
            field.set_value(field.value, force=True)  # Half-typed text would land on another subgroup.
        self._document.edit(study)

    def _bind(self, form: Form, index: int) -> None:
        def entry(values: tuple[Any, ...] | None) -> Any:
            return values[index] if values and index < len(values) else None

        form.bind(
            _KEY,
            self.names[index],
            lambda study: entry(study.design.subgroups),
            lambda study, name: subgroups.renamed(study, index, name),
        )
        form.bind(
            _KEY,
            self.shares[index],
            lambda study: entry(study.design.prevalence),
            lambda study, share: subgroups.with_prevalence(study, index, share),
        )

    def _read_name(self, index: int, text: str) -> str:
        """A name that clashes never reaches the study, where it would merge two subgroups' entries."""
        name, names = text.strip(), self._document.study.design.subgroups
        if not name:
            raise Unreadable("Give the subgroup a name.")
        if name.casefold() in (FULL, NONE):
            raise Unreadable(f"“{name}” is reserved. Choose another name.")
        if any(name.casefold() == other.strip().casefold() for j, other in enumerate(names) if j != index):
            raise Unreadable("Another subgroup has this name. Give each its own.")
        return name

    def _update(self) -> None:
        present = len(self._document.study.design.subgroups)
        for index in range(MOST_SUBGROUPS):
            self.names[index].setVisible(index < present)
            self.shares[index].setVisible(index < present)
            self.removers[index].setVisible(index < present and present > 2)
            self.names[index].read_again()
        self.add_button.setVisible(present < MOST_SUBGROUPS)
        self._before_removal = None
        self.undo_button.hide()
