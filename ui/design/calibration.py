"""Calibrating the events per unit of information from the scenario."""

from dataclasses import replace
from typing import TYPE_CHECKING

from core.problems import Progress
from core.report.figure import Figure
from core.report.numbers import rounded
from core.report.tables import Table
from core.study.kinds import KINDS
from core.study.model import Study
from ui.design.event_rows import M
from ui.design.page import DesignPage
from ui.document import Document
from ui.plots.widget import Plot
from ui.widgets.messages import Notices
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, button, row

if TYPE_CHECKING:
    from core.simulation.calibration import Calibration

_NO_SCENARIO = (
    "Calibration simulates trials to find how many events the planned method needs for a unit of "
    "information. Describe the patients in the Simulation tab first."
)

_Shown = tuple["Calibration", Figure, Table]


class CalibrationPage(DesignPage[Study, _Shown]):
    automatic = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._found: tuple[float, ...] = ()
        self.run_button = button("Calibrate", self.run)
        self.use_button = button("Use these values", self.use, "primary", "Write this m into the design.")
        self._state = Label(role="muted")
        self._buttons = row(self.run_button, self.use_button, self._state)
        self._buttons.layout().setStretch(2, 1)  # type: ignore[union-attr]
        self.add_controls(self._buttons)
        self.notices, self.plot, self.table = Notices(), Plot(240), TitledTable()
        for widget in (self.notices, self.plot, self.table):
            self.page.add(widget, widget is self.plot)

    def use(self) -> None:
        if self.current:
            self.document.set(M, self._found)

    def update_page(self) -> None:
        # A design that was itself calibrated has the result already.
        design = self.document.design.current
        self.automatic = design is not None and design.origin["events_per_information"] == "calibrated"
        super().update_page()

    def invite(self) -> None:
        self.results.show_empty(
            "Calibrate m", "Simulate the scenario with the planned method.", "Calibrate", self.run
        )

    def mark(self) -> None:
        super().mark()
        study = self.document.study
        used = self.current and (self.automatic or study.design.events_per_information == self._found)
        self.run_button.setEnabled(not self.current and not self.answer.busy)
        self.use_button.setEnabled(self.current and study.design.events_per_information != self._found)
        self._state.setText("The design uses these values." if used else "")
        self.ask_for_scenario(_NO_SCENARIO)
        self.controls.setVisible(self.results.shows_content)

    def question_now(self) -> Study | None:
        study = self.document.study
        if study.scenario is None or self.document.unreadable or not KINDS[study.design.kind].calibrates:
            return None
        inputs = replace(study.design, events_per_information=None)
        return Study(design=inputs, analysis=study.analysis, scenario=study.scenario)

    @staticmethod
    def work(question: Study, progress: Progress) -> _Shown:
        from core.report.design.calibration import calibration_figure, calibration_table
        from core.workflow.design import calibrate_study

        calibration = calibrate_study(question, progress)
        return calibration, calibration_figure(calibration), calibration_table(calibration)

    def present(self, answer: _Shown) -> None:
        calibration, figure, table = answer
        self._found = tuple(rounded(m, 4) for m in calibration.events_per_information)
        self.notices.set_notices(calibration.notices)
        self.plot.set_figure(figure)
        self.table.set_table(table)
