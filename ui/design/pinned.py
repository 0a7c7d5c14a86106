"""Pinned designs beside the current one and the two fixed trials."""

from dataclasses import dataclass, replace
from itertools import count

from core.design.design import Design
from core.problems import Progress
from core.report.figure import Figure
from core.report.tables import Table
from core.study.model import Study
from ui.design.page import DesignPage
from ui.document import Document
from ui.forms.fields import ChoiceField, TextField
from ui.plots.widget import Plot
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, button, row

_CURRENT = "Current"
_FIXED = (
    "The fixed trials have one analysis, with the current design's α, effect and overall chance of success. "
    "Pins last until another study is opened."
)

_Shown = tuple[Figure, Table, str]


@dataclass(frozen=True)
class Pin:
    design: Design
    study: Study


class ComparePage(DesignPage[dict[str, Design], _Shown]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.opening.connect(self._forget)
        self.pins: dict[str, Pin] = {}
        self.name, self.chosen = TextField(), ChoiceField()
        self.name.setPlaceholderText("Name (optional)")
        self.name.setAccessibleName("Name for the pinned design")
        self.name.setMaximumWidth(180)
        self.name.returnPressed.connect(self.pin)
        self.chosen.setAccessibleName("Pinned design")
        self.chosen.setMinimumWidth(160)
        self.chosen.value_edited.connect(self.mark)
        self.pin_button = button("Pin this design", self.pin, "primary")
        self.restore_button = button(
            "Restore", self.restore, tip="Put this design's inputs back into the form."
        )
        self._pinned = row(self.chosen, self.restore_button, button("Unpin", self.unpin))
        self.add_controls(row(self.name, self.pin_button, None, self._pinned))
        self.plot, self.table, self.details = Plot(200), TitledTable(), Label(role="hint")
        for widget in (self.plot, self.table, self.details):
            self.page.add(widget, widget is self.plot)

    def pin(self) -> None:
        design = self.document.design.current
        if design is None:
            return
        stem = self.name.value or "Design"
        names = (stem if number == 1 and self.name.value else f"{stem} {number}" for number in count(1))
        name = next(name for name in names if name not in self.pins and name != _CURRENT)
        self.pins[name] = Pin(design, self.document.study)
        self.name.set_value(None, force=True)
        self._list_pins(name)

    def unpin(self) -> None:
        self.pins.pop(self.chosen.value, None)
        self._list_pins(next(reversed(self.pins), None))

    def restore(self) -> None:
        pinned = self.pins[self.chosen.value].study
        self.document.edit(replace(self.document.study, design=pinned.design, analysis=pinned.analysis))

    def _forget(self) -> None:
        self.pins = {}
        self.chosen.set_value(None)
        self.chosen.set_choices({})

    def mark(self) -> None:
        super().mark()
        pin = self.pins.get(self.chosen.value)
        self._pinned.setVisible(pin is not None)
        # Other subgroups would no longer match the data mapping and the scenario.
        same = pin is not None and pin.design.subgroups == self.document.study.design.subgroups
        self.restore_button.setEnabled(same)
        self.pin_button.setEnabled(self.document.design.current is not None)

    def question(self, design: Design) -> dict[str, Design] | None:
        return {_CURRENT: design} | {name: pin.design for name, pin in self.pins.items()}

    @staticmethod
    def work(designs: dict[str, Design], progress: Progress) -> _Shown:
        from core.design.threshold.alternatives import fixed_trials
        from core.report.design.side_by_side import comparison_figure, comparison_table, design_words

        trials = fixed_trials(designs[_CURRENT])
        details = "\n".join(
            [*(f"{name}: {design_words(design)}" for name, design in designs.items()), _FIXED]
        )
        table = comparison_table(designs, trials, designs[_CURRENT].alpha)
        return comparison_figure(designs, trials), table, details

    def present(self, answer: _Shown) -> None:
        figure, table, details = answer
        self.plot.setMinimumHeight(max(200, 100 + 24 * len(table.rows)))
        self.plot.set_figure(figure)
        self.table.set_table(table, strong=[0])
        self.details.setText(details)

    def _list_pins(self, chosen: str | None) -> None:
        self.chosen.set_value(None)
        self.chosen.set_choices({name: name for name in self.pins})
        self.chosen.set_value(chosen)
        self.update_page()
