"""The page of single trials: pick one, rehearse it, or save it as files."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from core.problems import InputError, Progress
from core.simulation.results import Run
from core.words import counted
from ui.document import Document
from ui.finished import simulated_part
from ui.forms.fields import ChoiceField, integer_field
from ui.simulation.rehearsal import Prepared, ask_folder, prepare, rehearsed, saved
from ui.simulation.running import Exporter, finished_in, offer_methods, unreadable
from ui.widgets.message import Message
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column, Results
from ui.widgets.staleness import Staleness
from ui.widgets.table import Table
from ui.widgets.text import Label, button, row
from ui.workers import Worker

if TYPE_CHECKING:
    from core.report.simulation.trial_rows import TrialRows
    from core.simulation.rehearsal import Rehearsal
    from core.study.methods import Method

KINDS = {
    "all": "All trials",
    "efficacy": "Ended with efficacy",
    "futility": "Ended with futility",
    "no_decision": "No decision",
    "false_rejection": "False rejections",
    "failed": "Failed fits",
    "ran_out": "Events ran out",
}
_TIPS = (
    *[""] * 4,
    "In the selected population, at the last look taken. Benefit is positive.",
    "At the last look taken, not adjusted for selection or stopping.",
    *[""] * 2,
    "A false rejection counts toward the family-wise error, for which a non-binding futility stop is ignored.",
)
_NO_LIST = "Any trial opens by its number, with no run. Run the simulation to list them all here."


class TrialsPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.worker, self._lister, self.exporter = Worker(self), Worker(self), Exporter(document, self)
        self._listed: tuple[Run | None, Method, str] | None = None
        self._lay_out()
        self.worker.succeeded.connect(self._deliver)
        self.worker.refused.connect(self._refuse)
        self.worker.busy_changed.connect(self._update)
        self._lister.succeeded.connect(self._list)
        for signal in (document.changed, document.simulation_changed, document.readability_changed):
            signal.connect(self._update)
        for signal in (self.method.value_edited, self.kind.value_edited, self.number.problem_changed):
            signal.connect(self._update)
        document.opening.connect(self.worker.discard)
        self._update()

    def open_trial(self) -> None:
        self._start(prepare)

    def save_trial(self) -> None:
        if folder := ask_folder(self, self.document, self.number.value):
            self._start(lambda rehearsal: saved(rehearsal, folder))

    def export(self) -> None:
        def write(path: Path, progress: Progress) -> None:
            from core.report.simulation.export import export_trials

            assert run is not None
            export_trials(run, path, progress)

        if run := finished_in(self.document).run:
            self.exporter.export("trials", write)

    def _lay_out(self) -> None:
        self.number, self.method, self.kind = integer_field(), ChoiceField(), ChoiceField(KINDS)
        self.number.set_value(1)
        self.number.setFixedWidth(80)
        self.number.returnPressed.connect(self.open_trial)
        for field, name in (
            (self.number, "Trial number"),
            (self.method, "Method"),
            (self.kind, "Trials listed"),
        ):
            field.setAccessibleName(name)
        for choice in (self.method, self.kind):
            choice.setMinimumContentsLength(16)
        tip = "Opens this trial's data and looks in a window of its own. Your study stays as it is."
        self.open_button = button("Open as a rehearsal", self.open_trial, "primary", tip)
        self.save_button = button(
            "Save as files…", self.save_trial, tip="A study with each look's CSV files."
        )
        self.export_button = button(
            "Export all trials…", self.export, tip="One row per trial, as CSV or xlsx."
        )
        self.problem, self.count = Message(role="error"), Label(role="muted", wrap=False)
        self.table = Table("Simulated trials", most_rows=None)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.selectionModel().currentRowChanged.connect(self._pick)
        self.table.activated.connect(self._open_row)
        listing = Column(row(self.kind, self.count, None, self.export_button), margins=(16, 10, 16, 8))
        listing.box.addWidget(self.table, 1)
        self.results = Results(listing)
        self.results.add_progress(ProgressRow(self.worker))
        self.results.add_progress(self.exporter)
        which = (Label("Trial", wrap=False), self.number, Label("as run by", wrap=False), self.method)
        controls = Column(
            row(*which, self.open_button, self.save_button, None), self.problem, margins=(16, 12, 16, 0)
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(controls)
        layout.addWidget(self.results, 1)

    def _start(self, then: Callable[[Rehearsal], Prepared | Path]) -> None:
        """A listed trial is replayed from the study that ran it, whatever has been typed since."""
        if not self.open_button.isEnabled():
            return
        run = self._run_with_trials()
        study, number, method = (
            run.study if run else self.document.study,
            self.number.value,
            self.method.value,
        )
        self.worker.start(lambda progress: then(rehearsed(study, number, method, progress)))

    def _deliver(self, outcome: Prepared | Path) -> None:
        if isinstance(outcome, Path):
            self.document.status.emit(f"Saved the trial as {outcome}")
            return
        self.document.rehearsal_requested.emit(outcome)

    def _refuse(self, error: InputError) -> None:
        self.problem.say(error.message, error.key)

    def _run_with_trials(self) -> Run | None:
        run = finished_in(self.document).run
        return run if run and run.trials else None

    def _update(self) -> None:
        run, study = self._run_with_trials(), self.document.study
        methods = list(run.trials) if run else study.simulation.methods or (study.analysis.method,)
        offer_methods(self.method, methods, study)
        problem = self.number.problem or ("" if run else unreadable(self.document))
        self.problem.say(problem)
        for action in (self.open_button, self.save_button):
            action.setEnabled(not problem and bool(run or study.scenario))
        stale = run is not None and simulated_part(run.study) != simulated_part(study)
        self.results.set_stale(Staleness(stale))
        if (listed := (run, self.method.value, self.kind.value)) != self._listed:
            self._listed = listed
            self._lister.discard()
            self.table.set_rows((), ())
            if run:
                self._lister.start(lambda _: _rows(run, *listed[1:]))
        if run:
            self.results.show_content()
        else:
            self.results.show_empty(
                "No list of trials", _NO_LIST if study.scenario else "Describe the patients first."
            )

    def _list(self, rows: TrialRows) -> None:
        self.table.set_rows(rows.header, rows, _TIPS)
        self.count.setText(counted(len(rows), "trial"))

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid():
            self.number.set_value(int(self.table.rows[index.row()][0]), force=True)

    def _open_row(self, index: QModelIndex) -> None:
        self._pick(index)
        self.open_trial()


def _rows(run: Run, method: Method, kind: str) -> TrialRows:
    from core.report.simulation.trial_rows import TrialRows

    return TrialRows(run, method, kind)
