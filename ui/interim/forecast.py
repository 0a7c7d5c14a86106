"""The page that forecasts the date of a coming look, at a recruitment rate that the user may change."""

from typing import TYPE_CHECKING

from core.problems import Progress
from core.report.blocks import Block
from core.report.sentences import RATE_TIP
from core.words import counted
from ui.editor import Editor
from ui.forms.fields import ChoiceField, number_field
from ui.interim.asked_page import AskedPage
from ui.widgets.panes import Column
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
        self.problem = Label(role="error")
        self.results = AskedPage(editor, "forecast", self._question, _forecast)
        self.column = self.results.column
        controls = row(self.goal, Label("Patients a week", wrap=False), self.rate, None)
        self.box.setSpacing(0)
        self.box.addWidget(Column(controls, self.problem, margins=(16, 10, 16, 0)))
        self.box.addWidget(self.results, 1)
        self.problem.hide()
        for signal in (self.goal.value_edited, self.rate.value_edited, self.rate.problem_changed):
            signal.connect(self._ask)

    def set_view(self, view: "LookView") -> None:
        self._view = view
        names = {goal: f"Look {goal.look}, at {counted(goal.events, 'event')}" for goal in view.goals}
        self.goal.offer(names, next(iter(names), None))
        self.results.start_afresh()

    def _question(self) -> "Question | None":
        if self._view is None or self.goal.value is None or self.rate.problem:
            return None
        return self._view, self.goal.value, self.rate.value

    def _ask(self, *_: object) -> None:
        self.problem.say(self.rate.problem)
        restyle(self.rate, "invalid", bool(self.rate.problem))
        self.results.unreadable = self.rate.accessibleName() if self.rate.problem else ""
        self.results.answer.update()


def _forecast(question: "Question", progress: Progress) -> list[Block]:
    from core.report.forecast.outlook import forecast_goal
    from core.report.interim.look_pages import newest_data
    from core.report.interim.sections import forecast_blocks

    view, goal, rate = question
    study, (number, cohort) = view.record.study, newest_data(view, progress)
    return forecast_blocks(study, goal, forecast_goal(study, cohort, number, goal, rate, progress))
