"""The page of a sweep."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.problems import Progress
from ui.document import Document
from ui.finished import SweepRun, simulated_part
from ui.forms.fields import ChoiceField
from ui.plots.widget import Plot
from ui.simulation.job import Job, Shown
from ui.simulation.running import Exporter, announce, finished_in, unreadable
from ui.simulation.sweep_inputs import Question, SweepInputs
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column, Page, Results
from ui.widgets.table import TitledTable
from ui.widgets.text import button, row
from ui.workers import Task

if TYPE_CHECKING:
    from core.report.simulation.contents import SweepContents

_INVITATION = "A sweep runs the simulation at each of several values, to show what the results depend on."


def sweep_job(document: Document, parent: QWidget) -> Job[SweepRun, SweepContents]:
    return Job(document, "sweep", _view_of, parent)


class SweepPage(Column):
    def __init__(self, document: Document, job: Job[SweepRun, SweepContents]) -> None:
        super().__init__()
        self.document, self.job = document, job
        self.run_button = button("Run sweep", self.run, "primary")
        self.export_button = button("Export sweep…", self.export, tip="As CSV or xlsx, with every result.")
        self.inputs = SweepInputs(document, self.export_button, self.run_button)
        self.banner, self.notices, self.table = Banner(), Notices(), TitledTable()
        self.slice = ChoiceField()
        self.slice.setAccessibleName("The part of the sweep to draw")
        self.plots: list[tuple[Plot, ...]] = []
        self._figures = Column()
        self.page = Page(self.banner, self.notices, self.slice)
        self.page.add(self._figures, 1)
        self.page.add(self.table)
        self.results, self.exporter = Results(self.page), Exporter(document, self)
        self.results.add_progress(self.exporter)
        self.box.setSpacing(0)
        self.box.addWidget(self.inputs)
        self.box.addWidget(self.results, 1)
        if kept := finished_in(document).sweep:
            self.inputs.restore(kept)
        self.slice.value_edited.connect(self._draw)
        self.inputs.changed.connect(job.clear_problem)
        job.present_on(self.page, self._present)
        job.changed.connect(self._update)
        document.simulation_changed.connect(self._restore)
        document.readability_changed.connect(self._update)
        self._update()

    def run(self) -> None:
        study, question = self.inputs.study, self.inputs.question

        def work(task: Task) -> Shown[SweepRun, SweepContents]:
            from ui.simulation.watched_work import sweep_and_show

            return sweep_and_show(study, question, task)

        if self.run_button.isEnabled():
            self.job.start(work)

    def export(self) -> None:
        assert self.job.view is not None
        sweep = self.job.view.run.sweep

        def write(path: Path, _: Progress) -> None:
            from core.report.simulation.export import export_sweep

            export_sweep(sweep, path)

        self.exporter.export("sweep", write)

    def _restore(self) -> None:
        """A sweep that this page has not drawn came with a project, and brings its inputs."""
        kept = finished_in(self.document).sweep
        if (
            kept is not None
            and not self.job.running
            and (self.job.view is None or self.job.view.run is not kept)
        ):
            self.inputs.restore(kept)

    def _update(self) -> None:
        job, study = self.job, self.inputs.study
        blocked = unreadable(self.document) or self.inputs.problem
        self.run_button.setEnabled(not (blocked or job.running) and study.scenario is not None)
        self.export_button.setEnabled(job.view is not None and not job.running)
        outdated = job.view is not None and bool(blocked or not self._answers(job.view.run))
        if job.show_state(self.results, outdated):
            return
        if study.scenario is None:
            self.results.show_empty(
                "No sweep yet", "Describe the patients first, or choose the paper's scenarios."
            )
        else:
            self.results.show_empty("No sweep yet", _INVITATION)

    def _answers(self, run: SweepRun) -> bool:
        same_study = simulated_part(run.study) == simulated_part(self.inputs.study)
        return same_study and Question.of(run.sweep) == self.inputs.question

    def _present(self, view: Shown[SweepRun, SweepContents]) -> None:
        announce(self.banner, self.notices, view.contents.answer, view.run.sweep, self.job.running)
        if self.slice.values != list(view.contents.slices):
            self.slice.offer({name: name for name in view.contents.slices}, next(iter(view.contents.slices)))
        self.slice.setVisible(len(view.contents.slices) > 1)
        self.table.set_table(view.contents.table)
        self._draw()

    def _draw(self) -> None:
        if self.job.view is None:
            return
        from core.report.simulation.sweep_figures import slice_figures  # loaded with the view, on its worker

        slices = self.job.view.contents.slices[self.slice.value]
        while len(self.plots) < len(slices):
            self.plots.append((Plot(250), Plot(250), Plot(250)))
            self._figures.box.addWidget(row(*self.plots[-1]))
        for place, plots in enumerate(self.plots):
            if holder := plots[0].parentWidget():
                holder.setVisible(place < len(slices))
        for plots, along in zip(self.plots, slices, strict=False):
            for plot, figure in zip(plots, slice_figures(self.job.view.run.sweep, along), strict=True):
                plot.set_figure(figure)


def _view_of(run: SweepRun) -> Shown[SweepRun, SweepContents]:
    from ui.simulation.watched_work import shown_sweep

    return shown_sweep(run)
