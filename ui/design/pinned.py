"""Pinned designs beside the current one and the two fixed trials."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from core.design.design import Design
from core.problems import Progress
from core.record.parts import Pin
from core.report.blocks import Block
from ui.design.page import BlocksPage
from ui.design.set_aside import SetAside
from ui.document import Document
from ui.finished import simulated_part
from ui.forms.fields import ChoiceField, TextField
from ui.widgets.text import button, row

_CURRENT = "Current"
_Designs = tuple[tuple[str, Design], ...]


class ComparePage(BlocksPage[_Designs]):
    def __init__(self, document: Document, set_aside: SetAside) -> None:
        super().__init__(document)
        self._set_aside = set_aside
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
        document.pins_changed.connect(self.update_page)

    @property
    def pins(self) -> dict[str, Pin]:
        return {pin.name: pin for pin in self.document.pins}

    def pin(self) -> None:
        design = self.document.design.current
        if design is None:
            return
        stem = self.name.value or "Design"
        names = (stem if number == 1 and self.name.value else f"{stem} {number}" for number in count(1))
        name = next(name for name in names if name not in self.pins and name != _CURRENT)
        self.name.set_value(None, force=True)
        self.document.set_pins((*self.document.pins, Pin(name, simulated_part(self.document.study), design)))
        self.chosen.choose(name)

    def unpin(self) -> None:
        self.document.set_pins(tuple(pin for pin in self.document.pins if pin.name != self.chosen.value))

    def restore(self) -> None:
        pinned = self.pins[self.chosen.value].study
        # Typed estimates of another method's scale must not be read as this one's.
        study = self._set_aside.with_kind(self.document.study, pinned.design.kind)
        study = self._set_aside.with_method(study, pinned.analysis.method)
        self.document.edit(replace(study, design=pinned.design, analysis=pinned.analysis))

    def update_page(self) -> None:
        self.chosen.offer({name: name for name in self.pins}, next(reversed(self.pins), None))
        super().update_page()

    def mark(self) -> None:
        super().mark()
        pin = self.pins.get(self.chosen.value)
        self._pinned.setVisible(pin is not None)
        # Other subgroups would no longer match the data mapping and the scenario.
        same = pin is not None and pin.design.subgroups == self.document.study.design.subgroups
        self.restore_button.setEnabled(same)
        self.pin_button.setEnabled(self.document.design.current is not None)

    def question(self, design: Design) -> _Designs:
        return (_CURRENT, design), *((pin.name, pin.design) for pin in self.document.pins)

    @staticmethod
    def work(question: _Designs, progress: Progress) -> Sequence[Block]:
        from core.report.design.side_by_side import comparison_blocks

        return comparison_blocks(dict(question))
