"""The page of the stress test: live while it lasts, and then its result."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.problems import Progress
from core.study.kinds import KINDS
from core.study.methods import TRAITS
from ui.document import Document
from ui.finished import StressRun, simulated_part
from ui.forms.fields import CheckField
from ui.plots.widget import Plot
from ui.simulation.job import Job, Shown
from ui.simulation.running import Exporter, announce, unreadable
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column, Page, Results
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, button, row, tooltip
from ui.workers import Task

if TYPE_CHECKING:
    from core.report.simulation.contents import StressContents

_INVITATION = (
    "A design looks safe when it is simulated from its own model. The stress test runs it where treatment does "
    "nothing, changes only the biomarker's reading, or works through the biomarker, and counts its true and "
    "false claims."
)


def stress_job(document: Document, parent: QWidget) -> Job[StressRun, StressContents]:
    return Job(document, "stress", _shown, parent)


class StressPage(Column):
    def __init__(self, document: Document, job: Job[StressRun, StressContents]) -> None:
        super().__init__()
        self.document, self.job = document, job
        self.both_kinds = CheckField("Also the other design")
        self.both_kinds.setToolTip(tooltip("It runs on the same patients, with the same numbers of events."))
        self.run_button = button(
            "Run stress test", self.run, "primary", "Each world gets the number of trials on the left."
        )
        self.export_button = button(
            "Export stress test…", self.export, tip="As CSV or xlsx, with every result."
        )
        self.banner, self.notices, self.table = Banner(), Notices(), TitledTable(most_rows=40)
        self.plot, self.footnote = Plot(340), Label(role="hint")
        self.page = Page(self.banner, self.notices)
        self.page.add(self.plot, 1)
        for widget in (self.table, self.footnote):
            self.page.add(widget)
        self.results, self.exporter = Results(self.page), Exporter(document, self)
        self.results.add_progress(self.exporter)
        self.box.setSpacing(0)
        controls = row(self.both_kinds, None, self.export_button, self.run_button)
        self.box.addWidget(Column(controls, margins=(16, 10, 16, 4)))
        self.box.addWidget(self.results, 1)
        job.present_on(self.page, self._present)
        job.changed.connect(self._update)
        document.opening.connect(lambda: self.both_kinds.set_value(False))
        document.readability_changed.connect(self._update)
        self._update()

    def run(self) -> None:
        study, both_kinds = self.document.study, bool(self.both_kinds.value)

        def work(task: Task) -> Shown[StressRun, StressContents]:
            from ui.simulation.watched_work import stress_and_show

            return stress_and_show(study, both_kinds, task)

        if self.run_button.isEnabled():
            self.job.start(work)

    def export(self) -> None:
        assert self.job.view is not None
        stress = self.job.view.run.stress

        def write(path: Path, _: Progress) -> None:
            from core.report.simulation.export import export_stress

            export_stress(stress, path)

        self.exporter.export("stress-test", write)

    def _update(self) -> None:
        job, study = self.job, self.document.study
        other = next(traits for kind, traits in KINDS.items() if kind != study.design.kind)
        self.both_kinds.setText(f"Compare with the {other.label.lower()} design")
        self.run_button.setEnabled(
            not (unreadable(self.document) or job.running) and study.scenario is not None
        )
        self.export_button.setEnabled(job.view is not None and not job.running)
        outdated = job.view is not None and simulated_part(job.view.run.study) != simulated_part(study)
        if not job.show_state(self.results, outdated):
            advice = _INVITATION if study.scenario else "Describe the patients first, on the Scenario page."
            self.results.show_empty("No stress test yet", advice)

    def _present(self, view: Shown[StressRun, StressContents]) -> None:
        stress, contents = view.run.stress, view.contents
        announce(
            self.banner,
            self.notices,
            contents.answer,
            replace(stress, notices=contents.notices),
            self.job.running,
        )
        self.both_kinds.set_value(len({TRAITS[method].decides_in for method in stress.methods}) > 1)
        self.plot.set_figure(contents.figure)
        self.table.set_table(contents.table)
        self.footnote.setText(contents.footnote)


def _shown(run: StressRun) -> Shown[StressRun, StressContents]:
    from ui.simulation.watched_work import shown_stress

    return shown_stress(run)
