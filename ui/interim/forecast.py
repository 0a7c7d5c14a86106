"""The page that forecasts the date of a coming look, at a recruitment rate that the user may change."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent

from core.problems import InputError, Progress
from core.report.blocks import Block
from ui.blocks import BlockColumn
from ui.forms.fields import ChoiceField, number_field
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column, Page, Results
from ui.widgets.staleness import Staleness
from ui.widgets.text import Label, restyle, row, tooltip
from ui.workers import Worker

if TYPE_CHECKING:
    from core.report.forecast.outlook import Goal
    from core.report.interim.look_pages import LookView


class ForecastPage(Column):
    def __init__(self) -> None:
        super().__init__()
        self._view: LookView | None = None
        self._due = False
        self.goal, self.rate = ChoiceField(), number_field(optional=True)
        self.goal.setAccessibleName("The look to forecast")
        self.goal.setMinimumContentsLength(22)
        self.rate.setObjectName("recruitment-rate")
        self.rate.setAccessibleName("Patients a week")
        self.rate.setPlaceholderText("as in the last year")
        self.rate.setToolTip(
            tooltip("The whole trial's rate from now on. Use 0 once recruitment has closed.")
        )
        self.rate.setFixedWidth(140)
        self.problem, self.column = Label(role="error"), BlockColumn()
        self.results, self.worker = Results(Page(self.column)), Worker(self)
        self.results.add_progress(ProgressRow(self.worker))
        controls = row(self.goal, Label("Patients a week", wrap=False), self.rate, None)
        self.box.setSpacing(0)
        self.box.addWidget(Column(controls, self.problem, margins=(16, 10, 16, 0)))
        self.box.addWidget(self.results, 1)
        self.problem.hide()
        for signal in (self.goal.value_edited, self.rate.value_edited, self.rate.problem_changed):
            signal.connect(self._ask)
        self.worker.succeeded.connect(self._show)
        self.worker.refused.connect(self._refuse)
        self.worker.cancelled.connect(
            lambda: self.results.show_empty("No forecast", "", "Forecast", self._ask)
        )

    def set_view(self, view: "LookView") -> None:
        self._view = view
        self.goal.set_value(None)
        self.goal.set_choices({goal: f"Look {goal.look}, at {goal.events:,} events" for goal in view.goals})
        self.goal.set_value(view.goals[0] if view.goals else None)
        self.results.show_empty("", "Forecasting…")
        self._ask()

    def showEvent(self, event: QShowEvent) -> None:
        if self._due:
            self._ask()

    def _ask(self, *_: object) -> None:
        view, goal, rate, problem = self._view, self.goal.value, self.rate.value, self.rate.problem
        self.worker.discard()
        self.problem.say(problem)
        restyle(self.rate, "invalid", bool(problem))
        self.results.set_stale(Staleness(True, True, self.rate.accessibleName() if problem else ""))
        self._due = not self.isVisible()
        if view is not None and goal is not None and not (problem or self._due):
            self.worker.start(lambda progress: _forecast(view, goal, rate, progress), delay_ms=150)

    def _show(self, blocks: list[Block]) -> None:
        self.column.set_blocks(blocks)
        self.results.set_stale(Staleness())
        self.results.show_content()

    def _refuse(self, error: InputError) -> None:
        self.results.show_empty("No forecast", error.message)


def _forecast(view: "LookView", goal: "Goal", rate: float | None, progress: Progress) -> list[Block]:
    from core.report.forecast.outlook import forecast_goal
    from core.report.interim.look_pages import newest_data
    from core.report.interim.sections import forecast_blocks

    number, cohort = newest_data(view, progress)
    return forecast_blocks(
        view.record.study, goal, forecast_goal(view.record.study, cohort, number, goal, rate, progress)
    )
