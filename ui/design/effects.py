"""What the design does under true effects of the user's choosing."""

import math

from PySide6.QtWidgets import QGridLayout, QWidget

from core.design.design import Design
from core.problems import Progress
from core.report.figure import Figure
from core.report.numbers import plain
from core.report.sentences import effect_name
from core.report.tables import Table
from core.study.methods import is_ratio
from core.study.populations import MOST_SUBGROUPS
from ui.design.page import DesignPage
from ui.document import Document
from ui.forms.fields import TextField
from ui.forms.numbers import Unreadable, read_number, write_number
from ui.plots.widget import Plot
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, restyle, row

_Shown = tuple[str, Figure, Table, Table]


class EffectsPage(DesignPage[tuple[Design, tuple[float, ...]], _Shown]):
    needs_exact = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.opening.connect(self._forget)
        self._scale: tuple[bool, int] = (False, 0)  # whether in years, and the number of subgroups
        self.fields = [TextField(self._read, write_number) for _ in range(MOST_SUBGROUPS)]
        self._names = [Label(role="hint") for _ in self.fields]
        self._prompt, self.problem = Label(), Label(role="error")
        self._prompt.setFixedWidth(170)
        entry = QWidget()
        grid = QGridLayout(entry)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._prompt, 1, 0)
        for column, (name, field) in enumerate(zip(self._names, self.fields, strict=True), 1):
            field.setFixedWidth(130)
            field.value_edited.connect(self.update_page)
            field.problem_changed.connect(self._show_problem)
            grid.addWidget(name, 0, column)
            grid.addWidget(field, 1, column)
        grid.setColumnStretch(MOST_SUBGROUPS + 1, 1)
        self.add_controls(entry)
        self.add_controls(self.problem)
        self.problem.hide()
        self.sentence, self.plot = Label(role="strong"), Plot(210)
        self.populations, self.stopping = TitledTable(), TitledTable()
        self.page.add(self.sentence)
        self.page.add(self.plot, 1)
        self.page.add(row(self.populations, self.stopping))

    def _forget(self) -> None:
        self._scale = (False, 0)

    def update_page(self) -> None:
        if (design := self.document.design.current) and design.traits.exact:
            self._label_fields(design)
        super().update_page()

    def question(self, design: Design) -> tuple[Design, tuple[float, ...]] | None:
        fields = self.fields[: len(design.subgroups)]
        if any(field.problem for field in fields):
            return None
        return design, tuple(
            planned if field.value is None else field.value if self._scale[0] else -math.log(field.value)
            for field, planned in zip(fields, design.alternative, strict=True)
        )

    @staticmethod
    def work(question: tuple[Design, tuple[float, ...]], progress: Progress) -> _Shown:
        from core.design.threshold.characteristics import characteristics
        from core.report.design.figures import outcome_figure
        from core.report.design.outcomes import outcome_sentence, population_table, stopping_table

        found = characteristics(*question)
        sentence = outcome_sentence(question[0], found)
        return sentence, outcome_figure(found), population_table(found), stopping_table(found)

    def present(self, answer: _Shown) -> None:
        sentence, figure, populations, stopping = answer
        self.sentence.setText(sentence)
        self.plot.set_figure(figure)
        self.populations.set_table(populations)
        self.stopping.set_table(stopping)

    def _label_fields(self, design: Design) -> None:
        in_years = not is_ratio(design.method)
        scale, self._scale = self._scale, (in_years, len(design.subgroups))
        self._prompt.setText(f"True {effect_name(design.method)}")
        if scale != self._scale:
            for field in self.fields:
                field.blockSignals(True)
                field.set_value(None, force=True)
                field.blockSignals(False)
            self._mark_fields()
        for index, (name, field) in enumerate(zip(self._names, self.fields, strict=True)):
            name.setVisible(index < len(design.subgroups))
            field.setVisible(index < len(design.subgroups))
            if index < len(design.subgroups):
                benefit = design.alternative[index]
                name.setText(design.subgroups[index])
                field.setAccessibleName(f"{self._prompt.text()} in {design.subgroups[index]}")
                field.setPlaceholderText(f"{plain(benefit if in_years else math.exp(-benefit), 3)} (design)")

    def _read(self, text: str) -> float | None:
        value = read_number(text) if text.strip() else None
        if value is not None and value <= 0 and not self._scale[0]:
            raise Unreadable("A hazard ratio is above 0: below 1 for benefit, above 1 for harm.")
        return value

    def _mark_fields(self) -> None:
        self.problem.say(next((field.problem for field in self.fields if field.problem), ""))
        for field in self.fields:
            restyle(field, "invalid", bool(field.problem))

    def _show_problem(self) -> None:
        self._mark_fields()
        self.update_page()
