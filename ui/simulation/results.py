"""The page of a run: live while it lasts, and then its result."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer

from core.problems import Progress
from core.simulation.results import Run
from ui.document import Document
from ui.finished import simulated_part
from ui.forms.fields import ChoiceField
from ui.plots.widget import Plot
from ui.simulation.job import Job, Shown
from ui.simulation.running import Exporter, announce, offer_methods
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Page, Results
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, button, row

if TYPE_CHECKING:
    from core.report.simulation.contents import RunContents

_INVITATION = "Simulate whole trials under the scenario, to see the design's power and error rate."


class ResultsPage(Results):
    def __init__(self, document: Document, job: Job[Run, RunContents], run: Callable[[], None]) -> None:
        self.page = Page()
        super().__init__(self.page)
        self.document, self.job, self._run = document, job, run
        self.banner, self.notices, self.table = Banner(), Notices(), TitledTable(most_rows=60)
        self.paths_plot, self.selection_plot = Plot(250), Plot(250)
        self.power_plot, self.error_plot = Plot(195), Plot(195)
        self.path_method = ChoiceField()
        self.path_method.setAccessibleName("Method whose Z-paths are drawn")
        self.path_method.setMinimumContentsLength(16)
        self.path_method.value_edited.connect(self._draw_paths)
        self._path_choice = row(Label("Z-paths of", wrap=False), self.path_method)
        self.export_button = button("Export results…", self.export, tip="As CSV or xlsx, at full precision.")
        self.footnote = Label(role="hint")
        self.page.add(self.banner)
        self.page.add(self.notices)
        self.page.add(row(self.paths_plot, self.selection_plot), 1)
        self.page.add(row(self.power_plot, self.error_plot), 1)
        self.page.add(row(self._path_choice, None, self.export_button))
        self.page.add(self.table)
        self.page.add(self.footnote)
        self.exporter = Exporter(document, self)
        self.add_progress(self.exporter)
        # While the trials take every core, drawing all four plots at once would hold up the window.
        self._next_turn = QTimer(self, singleShot=True, interval=100)
        self._next_turn.timeout.connect(self._present_rest)
        job.view_changed.connect(self._forget_rest)
        job.present_on(self.page, self._present)
        job.changed.connect(self._update)
        document.readability_changed.connect(self._update)
        self._update()

    def export(self) -> None:
        assert self.job.view is not None
        simulation = self.job.view.run.simulation

        def write(path: Path, _: Progress) -> None:
            from core.report.simulation.export import export_simulation

            export_simulation(simulation, path)

        self.exporter.export("simulation", write)

    def _update(self) -> None:
        job, study = self.job, self.document.study
        outdated = job.view is not None and simulated_part(job.view.run.study) != simulated_part(study)
        if job.show_state(self, outdated):
            return
        if study.scenario is None:
            self.show_empty("No results yet", "Describe the patients first, on the Scenario page.")
        else:
            self.show_empty("No results yet", _INVITATION, "Run simulation", self._run)

    def _present(self, view: Shown[Run, RunContents]) -> None:
        simulation = view.run.simulation
        announce(self.banner, self.notices, view.contents.answer, simulation, self.job.running)
        if self.path_method.values != list(view.contents.paths):
            offer_methods(self.path_method, list(view.contents.paths), view.run.study)
        self._draw_paths()
        self.selection_plot.set_figure(view.contents.selection)
        self.footnote.setText(view.contents.footnote)
        self.export_button.setEnabled(not self.job.running)
        if self.job.running:
            self._next_turn.start()
        else:
            self._present_rest()

    def _present_rest(self) -> None:
        if view := self.job.view:
            self.power_plot.set_figure(view.contents.measures[0])
            self.error_plot.set_figure(view.contents.measures[1])
            self.table.setMaximumWidth(
                340 + 190 * len(view.run.simulation.methods)
            )  # numbers near their labels
            self.table.set_table(view.contents.table)

    def _forget_rest(self) -> None:
        """They are drawn a turn late, and must not show the last run's results until then."""
        if self.job.view is None:
            for plot in (self.power_plot, self.error_plot):
                plot.set_figure(None)
            self.table.table.set_rows((), ())

    def _draw_paths(self) -> None:
        paths = self.job.view.contents.paths if self.job.view else {}
        self.paths_plot.set_figure(paths.get(self.path_method.value))
        self.paths_plot.setVisible(bool(paths))
        self._path_choice.setVisible(len(paths) > 1)
