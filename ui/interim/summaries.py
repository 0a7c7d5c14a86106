"""The fields of a look whose estimates are typed in."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.problems import InputError
from core.report.numbers import ratio
from core.report.sentences import effect_name
from core.study.methods import TRAITS, Method, is_ratio
from core.study.model import Look, Study, Summary
from ui.editing import value_at, with_value
from ui.forms.fields import TextField, integer_field, number_field
from ui.forms.form import Form
from ui.widgets.text import Label, restyle, tooltip

_RATIO_WIDTH = 46
_RESPONSE_TIP = (
    "The Z of the biomarker's response: the arms' difference in the response window, given the baseline. The "
    "better direction is positive. Left empty, the response keeps no subgroup."
)


class SummaryRows:
    """A row for each subgroup: estimate, standard error and events, with the hazard ratio beside them."""

    def __init__(self, form: Form, number: int, names: Sequence[str], method: Method) -> None:
        in_years = not is_ratio(method)
        self._form, self._number = form, number
        self.fields: dict[str, dict[str, TextField]] = {}
        self.ratios: dict[str, Label] = {}
        estimate = "Δ, years" if in_years else "Log HR"
        meaning = (
            "The RMST of the experimental arm minus that of control, in years. Benefit is positive."
            if in_years
            else f"The logarithm of the {effect_name(method)}, experimental against control. Benefit is negative."
        )
        columns = {
            "estimate": (estimate, meaning),
            "se": ("SE", "The standard error of the estimate to its left, not its variance."),
            "events": ("Events", "All the subgroup's events, used by the method or not."),
        }
        heads = [_head(*column) for column in columns.values()]
        ratio_head = (
            None if in_years else _head("HR", "The hazard ratio that the typed logarithm stands for.")
        )
        form.add(self.key(), "Subgroup", _line(heads, ratio_head))
        for name in names:
            fields = {part: (integer_field if part == "events" else number_field)(True) for part in columns}
            self.fields[name] = fields
            if not in_years:
                self.ratios[name] = Label(role="strong", wrap=False)
            form.add(self.key(name), name, _line(list(fields.values()), self.ratios.get(name)))
            for part, field in fields.items():
                field.setAccessibleName(f"Look {number}, {name}, {columns[part][0]}")
                field.setToolTip(tooltip(columns[part][1]))
                get = partial(value_at, key=(*self.key(name), part))
                form.bind(self.key(name), field, get, partial(self._put, name, part))
        # The response only guides the selection, so no later look has a use for it.
        for name in names if TRAITS[method].score_test and number == 1 else ():
            key, put = self.key(name, "response_z"), partial(self._put, name, "response_z")
            self.fields[name]["response_z"] = form.field(
                key, f"Response Z, {name}", number_field(True), _RESPONSE_TIP, put=put
            )

    def key(self, *name: str) -> tuple[str, ...]:
        return ("looks", str(self._number), "summary", *name)

    def show(self, look: Look, followed: Sequence[str]) -> None:
        """A dropped subgroup has no row, unless something was typed in it."""
        self._form.set_visible(self.key(), bool(look.summary))
        for name, fields in self.fields.items():
            wanted = name in followed or name in look.summary or any(f.hasFocus() for f in fields.values())
            self._form.set_visible(self.key(name), bool(look.summary) and wanted)
            if "response_z" in fields:
                self._form.set_visible(self.key(name, "response_z"), bool(look.summary) and wanted)
        for name, label in self.ratios.items():
            field = self.fields[name]["estimate"]
            readable = field.value is not None and not field.problem and math.isfinite(field.value)
            label.setText(ratio(field.value) if readable else "")

    def mark(self, error: InputError | None) -> None:
        """Of a row's fields, only the one that the error is about is marked."""
        for name, fields in self.fields.items():
            for part, field in fields.items():
                meant = error is not None and error.key == ".".join((*self.key(name), part))
                restyle(field, "invalid", meant or bool(field.problem))

    def _put(self, name: str, part: str, study: Study, value: float | None) -> Study:
        old: dict[str, Summary] = value_at(study, self.key())
        new = old | {name: replace(old.get(name, Summary()), **{part: value})}  # type: ignore[arg-type]
        # A row that is emptied goes, but not the last: a look with no summary is one of patient data.
        if new[name] == Summary() and len(new) > 1:
            del new[name]
        return with_value(study, self.key(), new)


def _head(text: str, tip: str) -> Label:
    label = Label(text, "muted", wrap=False)
    label.setToolTip(tooltip(tip))
    return label


def _line(cells: Sequence[QWidget], hazard_ratio: Label | None) -> QWidget:
    """The hazard ratio follows its logarithm."""
    holder = QWidget()
    layout = QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for cell in cells:
        cell.setMinimumWidth(40)
        layout.addWidget(cell, 1)
    if hazard_ratio is not None:
        hazard_ratio.setFixedWidth(_RATIO_WIDTH)
        hazard_ratio.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout.insertWidget(1, hazard_ratio)
    return holder
