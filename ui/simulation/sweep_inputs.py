"""What to sweep."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.report.simulation.labels import LABELS
from core.simulation.results import Sweep
from core.study.model import Study
from core.study.presets import BASE_STUDY, PAPER_KEYS
from core.study.sweepable import PER_SUBGROUP_KEYS, SWEEP_KEYS
from core.words import counted
from ui.document import Document
from ui.finished import SweepRun, simulated_part
from ui.forms.fields import ChoiceField, numbers_field
from ui.widgets.panes import Column
from ui.widgets.text import Label, restyle, row, tooltip

KINDS = {
    "values": "Values of my own",
    "paper": "The paper's ten scenarios",
    "around": "The paper's ten, around my scenario",
}
_PAPER = "Three sweeps around one base point, of the association, the error variance and the slope variance. "
_HINTS = {
    "paper": _PAPER + "To match the paper they run on its base case, design and methods, and not on your "
    "inputs; only the number of trials and the seed are yours.",
    "around": _PAPER + "These three and the covariance replace your values. The results are not the "
    "paper's unless your scenario and design are its base case.",
}
_RECALIBRATED = (
    "A fixed design shows what happens if the truth differs from the plan. A recalibrated one finds the "
    "events that each point needs for the design's power."
)


@dataclass(frozen=True)
class Question:
    axes: tuple[tuple[str, tuple[float, ...]], ...]  # none for the paper's scenarios
    recalibrate: bool

    @staticmethod
    def of(sweep: Sweep) -> "Question":
        keys = () if tuple(sweep.points[0].values) == PAPER_KEYS else sweep.points[0].values
        axes = ((key, tuple(dict.fromkeys(point.values[key] for point in sweep.points))) for key in keys)
        return Question(tuple(axes), sweep.recalibrated)


class AxisRow(QWidget):
    """One key, of all subgroups or of one, and its values."""

    def __init__(self, word: str, optional: bool) -> None:
        super().__init__()
        keys = {key: LABELS[key] for key in SWEEP_KEYS}
        self.key = ChoiceField({"": "Nothing else"} | keys if optional else keys)
        self.subgroup, self.values = ChoiceField(), numbers_field()
        self.key.setMinimumContentsLength(20)
        self.subgroup.setMinimumContentsLength(13)
        self.values.setPlaceholderText("values, such as 0.4; 0.8; 1.2")
        self.fields = (self.key, self.subgroup, self.values)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(8)
        layout.addWidget(lead(word))
        for field, name in zip(self.fields, ("key", "subgroup", "values"), strict=True):
            field.setAccessibleName(f"{'Second' if optional else 'First'} swept {name}")
            layout.addWidget(field, field is self.values)

    @property
    def axis(self) -> tuple[str, tuple[float, ...]]:
        number = f".{self.subgroup.value}" if self.subgroup.value else ""
        return f"{self.key.value}{number}", tuple(dict.fromkeys(self.values.value or ()))

    def set_axis(self, key: str, values: Sequence[float]) -> None:
        name, _, number = key.removeprefix("scenario.").partition(".")
        self.key.set_value(name)
        self.subgroup.set_value(int(number or 0))
        self.values.set_value(tuple(values), force=True)

    def follow(self, subgroups: Sequence[str]) -> None:
        by_subgroup = self.key.value in PER_SUBGROUP_KEYS
        if not by_subgroup or (self.subgroup.value or 0) > len(subgroups):
            self.subgroup.set_value(0)
        self.subgroup.set_choices(
            {0: "in all subgroups"} | {j: f"in {name}" for j, name in enumerate(subgroups, 1)}
        )
        self.subgroup.setEnabled(by_subgroup)
        self.values.setEnabled(bool(self.key.value))
        restyle(self.values, "invalid", bool(self.key.value and self.values.problem))


class SweepInputs(Column):
    changed = Signal()

    def __init__(self, document: Document, *actions: QWidget) -> None:
        super().__init__(margins=(16, 10, 16, 4))
        self.document = document
        self.kind, self.design = ChoiceField(KINDS), ChoiceField({False: "", True: ""})
        self.kind.setAccessibleName("Points of the sweep")
        self.kind.setMinimumContentsLength(26)
        self.design.setAccessibleName("Design at each point")
        self.design.setMinimumContentsLength(24)
        self.design.setToolTip(tooltip(_RECALIBRATED))
        self.rows = AxisRow("Vary", False), AxisRow("and", True)
        self.note = Label(role="hint")
        self.problem = ""
        last = row(self.note, *actions)
        last.layout().setStretch(0, 1)  # type: ignore[union-attr]
        self.box.setSpacing(6)
        for widget in (row(lead("Sweep"), self.kind, self.design, None), *self.rows, last):
            self.box.addWidget(widget)
        for field in (self.kind, self.design, *self.rows[0].fields, *self.rows[1].fields):
            field.value_edited.connect(self._update)
            field.problem_changed.connect(self._update)
        document.changed.connect(self._update)
        self._update()
        self.set_question(Question((("association", (0.4, 0.8, 1.2)),), False))

    @property
    def question(self) -> Question:
        axes = (each.axis for each in self.rows if each.key.value and self.kind.value == "values")
        return Question(tuple(axes), self.design.value)

    @property
    def study(self) -> Study:
        own = self.document.study
        return _paper_study(own) if self.kind.value == "paper" else own

    def set_question(self, question: Question, kind: str = "values") -> None:
        self.kind.set_value(kind)
        self.design.set_value(question.recalibrate)
        for each, axis in zip(self.rows, (*question.axes, ("", ())) if question.axes else (), strict=False):
            each.set_axis(*axis)
        self._update()

    def restore(self, run: SweepRun) -> None:
        """Show what was asked of a sweep that came with a project."""
        question = Question.of(run.sweep)
        on_paper = simulated_part(run.study) == simulated_part(_paper_study(run.study))
        self.set_question(question, "values" if question.axes else "paper" if on_paper else "around")

    def _update(self) -> None:
        own = self.kind.value == "values"
        fixed = "with the design fixed" if own else "with the paper's events"
        self.design.set_choices({False: fixed, True: "recalibrating at each point"})
        for each in self.rows:
            each.follow(self.document.study.design.subgroups)
            each.setVisible(own)
        self.problem = self._problem() if own else ""
        points, trials = (
            math.prod(len(values) for _, values in self.question.axes),
            self.study.simulation.trials,
        )
        size = f"{counted(points, 'point')} of {counted(trials, 'trial')} each."
        restyle(self.note, "role", "error" if self.problem else "hint")
        self.note.setText(self.problem or _HINTS.get(self.kind.value, size))
        self.changed.emit()

    def _problem(self) -> str:
        used = [each for each in self.rows if each.key.value]
        for each in used:
            if each.values.problem or not each.values.value:
                return each.values.problem or f"List the values of “{LABELS[each.key.value]}”."
        if len(used) == 2 and used[0].key.value == used[1].key.value:
            first, second = (each.subgroup.value for each in used)
            if first == second or not second:
                return "The second row would overwrite the first. Choose another key or subgroup."
        return ""


def lead(word: str) -> Label:
    label = Label(word, wrap=False)
    label.setFixedWidth(label.fontMetrics().horizontalAdvance("Sweep") + 6)
    return label


def _paper_study(own: Study) -> Study:
    return replace(BASE_STUDY, simulation=replace(own.simulation, methods=BASE_STUDY.simulation.methods))
