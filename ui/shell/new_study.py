"""The question with which a new study starts: which kind of design."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.study.kinds import KINDS
from core.study.methods import Kind
from core.study.model import Study
from ui.document import NEW_STUDY
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row


def new_study(kind: Kind) -> Study:
    """A working design of this kind, with its usual method."""
    m = NEW_STUDY.design.events_per_information if KINDS[kind].calibrates else None
    return Study(design=replace(NEW_STUDY.design, kind=kind, events_per_information=m))


class NewStudyDialog(QDialog):
    chosen = Signal(str)  # a Kind

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("New study")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons: dict[Kind, QPushButton] = {}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(10)
        layout.addWidget(Label("Which design does the trial need?", "title"))
        for kind in KINDS:
            layout.addWidget(self._card(kind))
        note = Label("You can change the design later, at the top of the Design tab.", "muted", wrap=False)
        layout.addWidget(row(note, None, button("Cancel", self.reject)))
        self.resize(620, layout.totalHeightForWidth(620))

    def _card(self, kind: Kind) -> QFrame:
        traits, card = KINDS[kind], QFrame()
        card.setProperty("tone", "neutral")
        self.buttons[kind] = button(f"Start a {traits.label.lower()} design", partial(self._choose, kind))
        self.buttons[kind].setAccessibleDescription(traits.suits)
        self.buttons[kind].setFixedWidth(190)
        words = Column(Label(traits.label, "heading"), Label(traits.suits))
        words.box.setSpacing(3)
        line = QHBoxLayout(card)
        line.setContentsMargins(14, 10, 12, 12)
        line.setSpacing(14)
        line.addWidget(words, 1)
        line.addWidget(self.buttons[kind])
        return card

    def _choose(self, kind: Kind) -> None:
        self.accept()
        self.chosen.emit(kind)
