"""A proposed mapping, shown for the user to confirm. Nothing changes until they do."""

from dataclasses import replace

from PySide6.QtCore import Signal

from core.data.proposal import Proposal
from core.problems import Notice
from core.report.data.proposal import TRANSFORM_NAMES, proposal_sentences, proposal_table, transform_advice
from core.study.model import Look
from ui.document import Document
from ui.forms.fields import ChoiceField
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column, Page
from ui.widgets.table import Table
from ui.widgets.text import Label, button, restyle, row


class ProposalPage(Page):
    closed = Signal()

    def __init__(self, document: Document) -> None:
        self.document = document
        self.proposal = Proposal()
        self.banner, self.table, self.notes = Banner(), Table("Proposed mapping"), Notices()
        self.transform, self.advice = ChoiceField(), Label(role="muted")
        self.transform.setAccessibleName("Transform")
        self.transform.setMinimumWidth(240)
        self.transform.value_edited.connect(self._enable)
        self.prompt = Label("", "strong", wrap=False)
        self._question = Column(row(self.prompt, self.transform, None), self.advice)
        self.look_button = button("Add as a new look", self._add_look, "primary")
        self.use_button = button("Use this mapping", self._use)
        self.discard_button = button("Discard", lambda: self.closed.emit())
        buttons = row(self.look_button, self.use_button, self.discard_button, None)
        super().__init__(self.banner, self._question, buttons, self.table, self.notes)

    def offer(self, proposal: Proposal) -> None:
        self.prompt.setText(
            "To replace the mapping, first choose the transform"
            if proposal.look
            else "First choose the biomarker's transform"
        )
        self.proposal, worded = proposal, proposal_table(proposal)
        self.banner.say(*proposal_sentences(proposal, self.document.study))
        self.look_button.setVisible(proposal.look is not None)
        restyle(self.use_button, "role", "" if proposal.look else "primary")
        self.table.set_rows(worded.header, worded.rows, text_columns=worded.text_columns)
        self.notes.set_notices(Notice("proposal", note) for note in proposal.notes)
        # The transform can double Z, so it is never taken from a default that nobody read.
        proposed = proposal.samples.transform if proposal.samples and proposal.skewed is not None else None
        names = {key: name + " (proposed)" * (key == proposed) for key, name in TRANSFORM_NAMES.items()}
        self.transform.set_value(None)
        self.transform.offer({None: "Choose…"} | names)
        self.advice.setText(transform_advice(proposal))
        self._question.setVisible(proposal.samples is not None)
        self._enable()

    def _enable(self) -> None:
        self.use_button.setEnabled(self.proposal.samples is None or self.transform.value is not None)

    def _use(self) -> None:
        study, proposal = self.document.study, self.proposal
        samples = (
            replace(proposal.samples, transform=self.transform.value) if proposal.samples else study.samples
        )
        self.document.edit(replace(study, patients=proposal.patients or study.patients, samples=samples))
        self.closed.emit()

    def _add_look(self) -> None:
        if look := self.proposal.look:
            # Until now the study's own files stood for the first look, and they must go on doing so.
            self.document.set("looks", (*(self.document.study.looks or (Look(),)), look))
        self.closed.emit()
