"""The page that forecasts the date of a coming look, at a recruitment rate that the user may change."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtGui import QHideEvent, QShowEvent

from core.problems import Progress
from core.report.blocks import Block
from core.report.sentences import RATE_TIP
from ui.blocks import BlockColumn
from ui.editor import Editor
from ui.forms.fields import ChoiceField, number_field
from ui.live import Answer
from ui.widgets.messages import ProgressRow
from ui.widgets.panes import Column, Page, Results
from ui.widgets.text import Label, restyle, row, tooltip

if TYPE_CHECKING:
    from core.report.forecast.outlook import Goal
    from core.report.interim.look_pages import LookView

    Question = tuple[LookView, Goal, float | None]


class ForecastPage(Column):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._view: LookView | None = None
        self.goal, self.rate = ChoiceField(), number_field(optional=True)
        self.goal.setAccessibleName("The look to forecast")
        self.goal.setMinimumContentsLength(22)
        self.rate.setObjectName("recruitment-rate")
        self.rate.setAccessibleName("Patients a week")
        self.rate.setPlaceholderText("as lately")
        self.rate.setToolTip(tooltip(RATE_TIP))
        self.rate.setFixedWidth(140)
        self.problem, self.column = Label(role="error"), BlockColumn()
        self.results = Results(Page(self.column))
        self.answer: Answer[Question, list[Block]] = Answer(editor, self._question, _forecast, 150, self)
        self.results.add_progress(ProgressRow(self.answer.worker))
        controls = row(self.goal, Label("Patients a week", wrap=False), self.rate, None)
        self.box.setSpacing(0)
        self.box.addWidget(Column(controls, self.problem, margins=(16, 10, 16, 0)))
        self.box.addWidget(self.results, 1)
        self.problem.hide()
        for signal in (self.goal.value_edited, self.rate.value_edited, self.rate.problem_changed):
            signal.connect(self._ask)
        self.answer.changed.connect(self._show)

    def set_view(self, view: "LookView") -> None:
        self._view = view
        self.goal.set_value(None)
        self.goal.set_choices({goal: f"Look {goal.look}, at {goal.events:,} events" for goal in view.goals})
        self.goal.set_value(view.goals[0] if view.goals else None)
        self.answer.forget()
        self._ask()

    def showEvent(self, event: QShowEvent) -> None:
        self.answer.follow()

    def hideEvent(self, event: QHideEvent) -> None:
        self.answer.pause()

    def _question(self) -> "Question | None":
        if self._view is None or self.goal.value is None or self.rate.problem:
            return None
        return self._view, self.goal.value, self.rate.value

    def _ask(self, *_: object) -> None:
        self.problem.say(self.rate.problem)
        restyle(self.rate, "invalid", bool(self.rate.problem))
        self.answer.update()

    def _show(self) -> None:
        answer = self.answer
        unreadable = self.rate.accessibleName() if self.rate.problem else ""
        self.results.set_stale(replace(answer.staleness, unreadable=unreadable))
        if answer.error:
            self.results.show_empty("No forecast", answer.error.message)
        elif answer.value is not None and (answer.busy or unreadable or not answer.staleness.outdated):
            self.column.set_blocks(answer.value)
            self.results.show_content()
        elif answer.busy:
            self.results.show_empty("", "Forecasting…")
        else:
            self.results.show_empty("No forecast", "", "Forecast", answer.refresh)


def _forecast(question: "Question", progress: Progress) -> list[Block]:
    from core.report.forecast.outlook import forecast_goal
    from core.report.interim.look_pages import newest_data
    from core.report.interim.sections import forecast_blocks

    view, goal, rate = question
    number, cohort = newest_data(view, progress)
    return forecast_blocks(
        view.record.study, goal, forecast_goal(view.record.study, cohort, number, goal, rate, progress)
    )
