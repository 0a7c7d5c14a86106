"""The Data tab: the files and their mapping on the left, and what they hold on the right."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from core.data.factors import planned_factors
from core.data.proposal import Proposal, propose, propose_for
from core.data.survey import Survey, survey
from core.problems import InputError, Progress
from core.report.data.look_contents import View, unseen_loader, view_of
from core.study.model import Study
from ui.data.inputs import DataInputs
from ui.data.proposal_page import ProposalPage
from ui.data.results import DataResults
from ui.document import Document
from ui.live import Live
from ui.project.temporary_files import file_names
from ui.widgets.deferred import Deferred
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column, Results, split
from ui.widgets.staleness import Staleness
from ui.workers import Worker

_INVITATION = (
    "Drop the patients' and the samples' files on this window, or open them. ADaM data sets (ADSL, ADTTE and "
    "ADLB) are recognised. CSV, workbooks, SAS files, Dataset-JSON and Parquet can all be read."
)


class DataTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._loader, self._proposer = Worker(self), Worker(self)
        self._survey: Live[Survey] = Live(document, survey, _survey_inputs, 0, self)
        self._asked: tuple[object, ...] | None = None
        self._offered: Proposal | None = None
        self._unblinded: tuple[object, ...] | None = None  # what the user has asked to see by arm
        self.inputs, self.results = DataInputs(document), DataResults(document, self.reload, self._unblind)
        self.frame, self._proposal = Results(self.results), Deferred(self._proposal_page, self._fill_proposal)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.frame)
        self._stack.addWidget(self._proposal)
        progress = Column(ProgressRow(self._proposer), ProgressRow(self._loader), margins=(16, 0, 16, 0))
        right = Column(self._stack, progress)
        right.box.setSpacing(0)
        right.box.setStretch(0, 1)
        split(self, self.inputs, right)

        self._loader.succeeded.connect(self._show_view)
        self._loader.cancelled.connect(self._stop)
        self._loader.failed.connect(self._stop)
        self._proposer.succeeded.connect(self._offer)
        self._proposer.refused.connect(lambda error: self.inputs.refusal.say(error.message))
        self._survey.computed.connect(self._show_survey)
        self.inputs.files_chosen.connect(self.open_files)
        self.inputs.suggestion_wanted.connect(self._suggest)
        self.inputs.steps.currentChanged.connect(self._preview_step)
        self.inputs.error_in_sight.connect(self.results.set_beside_field)
        self.results.look_choice.value_edited.connect(self._update)
        document.files_dropped.connect(self.open_files)
        document.files_changed.connect(self._read_again)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        document.record_changed.connect(self._update)
        document.readability_changed.connect(self._show_state)
        document.design.follow()

    @property
    def proposal(self) -> ProposalPage:
        return self._proposal.content

    def showEvent(self, event: QShowEvent) -> None:
        self._survey.follow()
        self._update()

    def hideEvent(self, event: QHideEvent) -> None:
        self._survey.pause()

    def open_files(self, paths: list[Path]) -> None:
        self.inputs.refusal.say("")
        self._proposer.start(partial(propose, paths, self.document.study))

    def open_inputs(self, key: str) -> None:
        """Bring the control of a key into sight, for a link in a message."""
        self.inputs.reveal(key)

    def reload(self) -> None:
        """For a file that was missing, or that lies where changes are not announced."""
        self.document.files_changed.emit()

    def _read_again(self) -> None:
        self._asked = None
        self._survey.invalidate()
        self._update()

    def _suggest(self, role: str) -> None:
        source = self.document.value(role)

        def suggest(progress: Progress) -> Proposal | None:
            try:
                return propose_for(source, progress)
            except InputError:
                return None  # Loading says the same, beside the field.

        self._proposer.start(suggest)

    def _proposal_page(self) -> ProposalPage:
        page = ProposalPage(self.document)
        page.closed.connect(partial(self._offer, None))
        return page

    def _fill_proposal(self, page: ProposalPage) -> None:
        page.offer(self._offered or Proposal())

    def _offer(self, proposal: Proposal | None) -> None:
        self._offered = proposal
        self._show_state()
        self._proposal.outdate()

    def _forget(self) -> None:
        self._asked = self._offered = self._unblinded = None
        self._proposer.discard()
        self._loader.discard()
        self.results.forget()
        self._show_survey(Survey())
        self.inputs.show_view(None)

    def _update(self) -> None:
        # Loading may be logged as an unblinding, so it waits until somebody looks.
        if not self.isVisible():
            return
        study = self.document.study
        look, design = self.results.chosen_look(study), study.design
        number = self.results.look_choice.value
        asked: tuple[object, ...] = (
            study.patients,
            study.samples,
            study.looks,
            number,
            design.subgroups,
            design.prevalence,
        )
        project = self.document.project
        recorded = 0 < number <= len(project.looks) and not project.look_departures(study)
        blind = project.plan is not None and not recorded and self._unblinded != self._transfer()
        # Recording a look freezes its data.
        asked += (len(project.looks), blind, planned_factors(study.analysis), study.analysis.below_limit)
        if asked == self._asked:
            return
        # An edit by hand outdates a proposal, whether it is on screen or still being worked out.
        if self._asked is not None and asked[:2] != self._asked[:2]:
            self._proposer.discard()
            self._offered = None
        self._asked = asked
        self.inputs.refusal.say("")
        self._survey.follow()
        if self.document.value("patients.file"):
            loader = partial(unseen_loader, project, study) if blind else self.document.look_loader
            self._loader.start(
                partial(view_of, project, study, look, loader(look), loader(look, False), blind), 120
            )
            self._show_state()
        else:
            self._loader.discard()
            self._show_view(None)

    def _transfer(self) -> tuple[object, ...]:
        """It changes with each new look and each new file, whose arms are hidden again."""
        study = self.document.study
        return len(self.document.project.looks), len(study.looks), file_names(study)

    def _unblind(self) -> None:
        self._unblinded = self._transfer()
        self._update()

    def _stop(self) -> None:
        self._survey.pause()
        self._survey.worker.discard()
        self._show_view(None)

    def _preview_step(self, index: int) -> None:
        if index < 2:
            self.results.preview_table("samples" if index else "patients")

    def _show_survey(self, found: Survey) -> None:
        self.inputs.show_survey(found)
        self.results.show_survey(found)

    def _show_view(self, view: View | None) -> None:
        self.inputs.show_view(view)
        self.results.show_view(view)
        self._show_state()

    def _show_state(self) -> None:
        self._stack.setCurrentWidget(self._proposal if self._offered else self.frame)
        busy = self._loader.busy
        self.frame.set_stale(Staleness(busy, busy, self.document.first_unreadable))
        if not self.document.value("patients.file"):
            self.frame.show_empty(
                "No patient data yet", _INVITATION, "Open data files…", self.inputs.ask_for_files
            )
        elif self.results.view is not None:
            self.frame.show_content()
        elif self._loader.busy:
            self.frame.show_empty("", "Reading the data…")
        else:
            self.frame.show_empty("The data were not read", "", "Read them", self.reload)


def _survey_inputs(study: Study) -> tuple[object, ...]:
    return study.patients, study.samples, [look.patients for look in study.looks]
