"""The Simulation tab: the scenario on the left, and pages of what follows from it on the right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from core.problems import InputError
from core.simulation.results import Run
from ui.document import Document
from ui.simulation.inputs import RunForm, ScenarioForm
from ui.simulation.job import Job, Shown
from ui.simulation.planning import PlanningPage
from ui.simulation.preview import PreviewPage, live_preview
from ui.simulation.results import ResultsPage
from ui.simulation.running import finished_in
from ui.simulation.stress import StressPage, stress_job
from ui.simulation.sweep import SweepPage, sweep_job
from ui.simulation.sweep_inputs import Question
from ui.simulation.trials import TrialsPage
from ui.widgets.lazy_tabs import LazyTabs
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import INPUTS_WIDTH, Column, Page, split
from ui.workers import Task

if TYPE_CHECKING:
    from core.report.simulation.contents import RunContents

PAGES = {
    "scenario": "Scenario",
    "results": "Results",
    "stress": "Stress test",
    "trials": "Single trials",
    "sweep": "Sweep",
    "planning": "Past data",
}


class SimulationTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.form, self.preview = ScenarioForm(document), live_preview(document, self)
        self.run_job, self.sweep_job = Job(document, "run", _view_of, self), sweep_job(document, self)
        self.stress_job = stress_job(document, self)
        self.run_form = RunForm(document, self.run)
        self.run_button = self.run_form.button
        self.pages = LazyTabs(PAGES, self._build)
        self.run_progress, self.sweep_progress, self.stress_progress = (
            ProgressRow(job.worker, delay_ms=0) for job in self._jobs
        )
        self._lay_out()
        # Half-typed numbers are often wrong for a moment, which is no reason to flash a message.
        self._pause = QTimer(self, singleShot=True, interval=250)
        self._pause.timeout.connect(self._show_problem)
        for signal in (self.preview.changed, self.run_job.changed, document.readability_changed):
            signal.connect(self._update)
        self.run_job.worker.refused.connect(self._reveal)
        document.opened.connect(self._turn_to_first_page)
        for keys, action in (("Ctrl+R", self._run_page), ("Esc", self.cancel)):
            QShortcut(QKeySequence(keys), self, action)
        self._turn_to_first_page()
        self.preview.follow()
        self._update()

    def run(self) -> None:
        study = self.document.study

        def work(task: Task) -> Shown[Run, RunContents]:
            from ui.simulation.watched_work import simulate_and_show

            return simulate_and_show(study, task)

        if self.run_button.isEnabled():
            self.run_job.start(work)
            self.pages.turn_to("results")

    def run_stress(self) -> None:
        self.show_page("stress").run()

    def cancel(self) -> None:
        for job in self._jobs:
            job.worker.cancel()

    def show_page(self, name: str) -> Any:
        return self.pages.show_page(name)

    @property
    def _jobs(self) -> tuple[Job, ...]:
        return self.run_job, self.sweep_job, self.stress_job

    def _turn_to_first_page(self) -> None:
        finished = finished_in(self.document)
        self.pages.turn_to("results" if finished.run else "stress" if finished.stress else "scenario")

    def _build(self, name: str) -> QWidget:
        document, form = self.document, self.form
        if name == "scenario":
            return PreviewPage(
                document,
                self.preview,
                form.use_base_case,
                form.use_ctdna_case,
                lambda: self.show_page("planning"),
            )
        if name == "results":
            return ResultsPage(document, self.run_job, self.run)
        if name == "stress":
            return StressPage(document, self.stress_job)
        if name == "trials":
            return TrialsPage(document)
        if name == "sweep":
            return SweepPage(document, self.sweep_job)
        page = PlanningPage(document, form.take, self._set_up_sweep)
        page.stress_requested.connect(self.run_stress)
        return page

    def _lay_out(self) -> None:
        results = Column(
            self.pages,
            Column(self.run_progress, self.sweep_progress, self.stress_progress, margins=(16, 0, 16, 0)),
        )
        results.box.setSpacing(0)
        results.box.setStretch(0, 1)
        results.setProperty("role", "results")
        results.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._inputs = Page(self.form, role="inputs")
        splitter = split(self, self._inputs, results)
        inputs = Column(self._inputs, Column(self.run_form, margins=(16, 8, 16, 10)))
        inputs.box.setSpacing(0)
        inputs.box.setStretch(0, 1)
        splitter.insertWidget(0, inputs)
        splitter.setSizes([INPUTS_WIDTH, 1280 - INPUTS_WIDTH])

    def _run_page(self) -> None:
        current = self.pages.current
        (self.pages.page(current) if current in ("sweep", "stress") else self).run()

    def _set_up_sweep(self, key: str, values: Sequence[float]) -> None:
        page = self.show_page("sweep")
        page.inputs.set_question(Question(((key, tuple(values)),), False))
        page.run_button.setFocus()

    def _update(self) -> None:
        study, running = self.document.study, self.run_job.running
        self.run_button.setText("Running…" if running else "Run simulation")
        self.run_button.setEnabled(not (running or self.document.unreadable) and study.scenario is not None)
        if self.run_job.problem or self.preview.error:
            self._pause.start()
        else:
            self._show_problem()

    def _show_problem(self) -> None:
        error = self.run_job.problem or self.preview.error
        beside = [form.show_error(error) for form in (self.form, self.run_form)]
        self.run_job.point_to_field(any(beside))

    def _reveal(self, error: InputError) -> None:
        """Scroll to the field that stopped a run."""
        self._show_problem()
        for row in self.form.rows.values():
            if row.error:
                self._inputs.ensureWidgetVisible(row.widget, 0, 90)


def _view_of(run: Run) -> Shown[Run, RunContents]:
    from ui.simulation.watched_work import shown_run

    return shown_run(run)
