"""The form's rows for the subgroups: a name and a prevalence each."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.study.kinds import KINDS
from core.study.populations import FULL, NONE
from ui.design import subgroups
from ui.forms.fields import TextField, number_field
from ui.forms.form import Form
from ui.forms.numbers import Unreadable
from ui.forms.tab_order import follow_layout
from ui.widgets.text import Label, button, row, tooltip

_KEY = "design.subgroups"
_LAST_LINE = 1 + max(traits.most_subgroups for traits in KINDS.values())
_TIP = (
    "Disjoint subgroups. The first is the one expected to benefit. The prevalences are fixed "
    "in the design and add up to 1."
)


class SubgroupRows(QWidget):
    def __init__(self, form: Form) -> None:
        super().__init__()
        self._document = form.document
        self._form = form
        self.names: list[TextField] = []
        self.shares: list[TextField] = []
        self.removers: list[QPushButton] = []
        grid = self._grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setHorizontalSpacing(0)
        grid.setColumnStretch(0, 1)
        grid.addWidget(Label("Name (the first should benefit)", "hint"), 0, 0)
        grid.addWidget(Label("Prevalence, λ", "hint"), 0, 2)
        grid.setColumnMinimumWidth(1, 8)
        form.add(_KEY, "", self, _TIP)
        self.add_button = button("Add a subgroup", self.add, "link")
        grid.addWidget(row(self.add_button, None), _LAST_LINE, 0, 1, 4)
        self._document.changed.connect(self._update)
        self._update()

    def add(self) -> None:
        self._document.edit(subgroups.added(self._document.study))

    def remove(self, index: int) -> None:
        name = self._document.study.design.subgroups[index]
        for field in (*self.names, *self.shares):
            field.set_value(field.value, force=True)  # Half-typed text would land on another subgroup.
        self._document.edit(subgroups.removed(self._document.study, index))
        self._document.status.emit(
            f"Removed {name}, with its mapping and its values. Edit ▸ Undo brings it back."
        )

    def _add_line(self, index: int) -> None:
        name, share = TextField(partial(self._read_name, index)), number_field()
        name.setAccessibleName(f"Name of subgroup {index + 1}")
        share.setAccessibleName(f"Prevalence of subgroup {index + 1}")
        share.setFixedWidth(100)
        remover = button("Remove", partial(self.remove, index), "link")
        remover.setAccessibleName(f"Remove subgroup {index + 1}")
        for column, widget in ((0, name), (2, share), (3, remover)):
            widget.setToolTip(tooltip(_TIP))
            self._grid.addWidget(widget, index + 1, column)
        self.names.append(name)
        self.shares.append(share)
        self.removers.append(remover)
        self._bind(self._form, index)
        follow_layout(self._form)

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
        design = self._document.study.design
        present = min(len(design.subgroups), _LAST_LINE - 1)
        while len(self.names) < present:
            self._add_line(len(self.names))
        for index, name in enumerate(self.names):
            name.setVisible(index < present)
            self.shares[index].setVisible(index < present)
            self.removers[index].setVisible(index < present and present > 2)
            name.read_again()
        self.add_button.setVisible(present < KINDS[design.kind].most_subgroups)
