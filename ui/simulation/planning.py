"""The page that estimates a scenario from an earlier study."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog

from core.problems import InputError, Progress
from core.report.numbers import plain
from core.report.simulation.labels import TIPS, swept_label
from core.study.model import Study
from core.study.scenario import Scenario
from ui.blocks import BlockColumn
from ui.document import Document
from ui.forms.fields import CheckField, ChoiceField, numbers_field
from ui.widgets.message import Message
from ui.widgets.messages import Banner, ProgressRow
from ui.widgets.panes import Column, Page, Results
from ui.widgets.staleness import Staleness
from ui.widgets.text import Label, button, row, tooltip
from ui.workers import Worker

if TYPE_CHECKING:
    from core.report.planning.view import PlanningView
    from core.workflow.planning.past import Planning

_CHOOSE = "Choose an earlier study…"
_BEST = "best"
_OWN_DATA = "Use the files in the Data tab"
_INVITATION = (
    "The joint model is fitted to an earlier study's patients and biomarker samples. Its estimates, the assay's "
    "limit and the visits can then become the scenario. A single arm is enough.\n\n"
    "Choose a saved study or project, or load the earlier study's files in the Data tab and come back here."
)


class PlanningPage(Column):
    stress_requested = Signal()  # once the scenario holds the estimates

    def __init__(
        self,
        document: Document,
        take: Callable[[Scenario], None],
        sweep: Callable[[str, Sequence[float]], None],
    ) -> None:
        super().__init__()
        self.document, self._take, self._sweep = document, take, sweep
        self.worker = Worker(self)
        self.source: Path | Study | None = None
        self._view: PlanningView | None = None
        self._problem = ""
        self._scenario: Scenario | None = None
        self._suggested: dict[str, list[float]] = {}
        self._lay_out()
        self.worker.succeeded.connect(self._present)
        self.worker.refused.connect(self._refuse)
        self.worker.cancelled.connect(self._drop_view)
        self.worker.failed.connect(self._drop_view)
        self.knots.value_edited.connect(lambda _: self._start(400))
        self.trajectory.value_edited.connect(lambda _: self._start(0))
        for kept in (self.keep_effects, self.keep_visits):
            kept.value_edited.connect(lambda _: self._update())
        self.knots.problem_changed.connect(self._update)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        self._update()

    def choose(self) -> None:
        start = self.source if isinstance(self.source, Path) else self.document.path
        kinds = "JointEnrich study or project (*.toml *.jointenrich)"
        chosen, _ = QFileDialog.getOpenFileName(
            self, "Earlier study", str(start.parent if start else Path.home()), kinds
        )
        if chosen:
            self.fit(Path(chosen))

    def fit(self, source: Path | Study) -> None:
        self.source, self._view = source, None
        self.trajectory.offer({_BEST: "Best by AIC"}, _BEST)
        self.knots.set_value(None, force=True)
        self.name.setText(source.name if isinstance(source, Path) else "The Data tab's files")
        self._start(0)

    def use(self) -> None:
        if self._scenario is not None:
            self._take(self._scenario)

    def stress(self) -> None:
        if self.use_button.isEnabled():
            self.use()
        self.stress_requested.emit()

    def suggest(self) -> None:
        self._sweep(self.suggestion.value, self._suggested[self.suggestion.value])

    def _lay_out(self) -> None:
        self.name, self.knots = Label(role="strong"), numbers_field(optional=True)
        self.knots.setFixedWidth(140)
        self.knots.setAccessibleName("Knots of the fit")
        self.knots.setPlaceholderText("as in that study")
        self.knots.setToolTip(tooltip(TIPS["knots"]))
        self.trajectory = ChoiceField()
        self.trajectory.setAccessibleName("Trajectory of the fit")
        self.trajectory.setMinimumContentsLength(17)
        self.own_button = button(_OWN_DATA, lambda: self.fit(self.document.study))
        self._choose_button = button(_CHOOSE, self.choose)
        source = row(self._choose_button, self.name, self.own_button)
        trajectory, knots = Label("Trajectory", wrap=False), Label("Knots, years", wrap=False)
        self._settings = row(trajectory, self.trajectory, knots, self.knots, None)
        self._source = Column(source, self._settings, margins=(16, 10, 16, 6))

        tip = "Replaces the model, the limit and the visits on the left. Recruitment and dropout stay as they are."
        self.use_button = button("Use as the scenario", self.use, "primary", tip)
        tip = "Takes these estimates as the scenario, and runs the design in worlds made from it."
        self.stress_button = button("On to the stress test", self.stress, tip=tip)
        self.keep_effects, self.keep_visits = CheckField("Keep my effects"), CheckField("Keep my visits")
        self.keep_effects.setToolTip(
            tooltip("The fitted treatment effects are the earlier drug's, and not yours.")
        )
        self.keep_visits.setToolTip(tooltip("Otherwise the scenario takes the earlier study's visits."))
        self.state, self.suggestion = Message(role="muted"), ChoiceField()
        self.suggestion.setAccessibleName("Suggested sweep")
        actions = row(self.use_button, self.stress_button, self.keep_effects, self.keep_visits, None)
        self._using = Column(actions, self.state)
        self._offer = row(
            Label("Sweep over the 95% limits of", wrap=False),
            self.suggestion,
            button("Set up this sweep", self.suggest),
        )
        for line in (source, self._offer):
            line.layout().setStretch(1, 1)  # type: ignore[union-attr]
        self.banner, self.body = Banner(), BlockColumn()
        page = Page(self.banner, self._using, self._offer, self.body)
        self.results = Results(page)
        self.results.add_progress(ProgressRow(self.worker))
        self.box.setSpacing(0)
        self.box.addWidget(self._source)
        self.box.addWidget(self.results, 1)

    def _start(self, delay_ms: int) -> None:
        source, knots = self.source, self.knots.value
        trajectory = None if self.trajectory.value == _BEST else self.trajectory.value

        def work(progress: Progress) -> PlanningView:
            from core.report.planning.view import fit_and_show

            assert source is not None
            return fit_and_show(source, knots, trajectory, progress)

        self._problem = ""
        self.worker.start(work, delay_ms)
        self._update()

    def _present(self, view: PlanningView) -> None:
        # Both were loaded by the fit.
        from core.record.earlier import planning_seen
        from core.report.planning.words import trajectory_label

        self._view, planning = view, view.planning
        if isinstance(self.source, Study):
            self.document.log(planning_seen(self.document.project, self.source, planning))
        tried = {weeks: trajectory_label(weeks) for weeks in planning.candidates}
        self.trajectory.offer({_BEST: "Best by AIC", **tried}, _BEST)
        self.banner.say(view.answer.headline, view.answer.text, view.answer.tone)
        self.body.set_blocks(view.blocks)
        self._update()

    def _refuse(self, error: InputError) -> None:
        self._problem = error.message
        self._drop_view()

    def _drop_view(self) -> None:
        self._view = None
        self._update()

    def _forget(self) -> None:
        self.worker.discard()
        self.name.setText("")
        self.source, self._view, self._problem = None, None, ""

    def _update(self) -> None:
        # A locked trial's data are shown only by its looks.
        samples = self.document.study.samples
        has_own = bool(samples and samples.file) and self.document.project.plan is None
        self.own_button.setVisible(has_own)
        self._source.setVisible(self.source is not None or has_own)
        for widget in (self._settings, self._choose_button):
            widget.setVisible(self.source is not None)
        stale = Staleness(self.worker.busy, True, self.knots.accessibleName() if self.knots.problem else "")
        self.results.set_stale(stale)
        if self._view is not None:
            self._offer_scenario(self._view.planning, current=not stale)
            self.results.show_content()
        elif self.worker.busy:
            self.results.show_empty("", "Fitting…")
        elif self.source is not None:
            self.results.show_empty(
                "The study was not fitted", self._problem, "Try again", lambda: self._start(0)
            )
        else:
            self.results.show_empty("Plan from past data", _INVITATION, _CHOOSE, self.choose)

    def _offer_scenario(self, planning: Planning, current: bool) -> None:
        # The fit has loaded them.
        from core.workflow.planning.scenario import direction_notices, planned_scenario, suggested_sweep

        study = self.document.study
        try:
            self._scenario, self._suggested = (
                planned_scenario(planning, study, self.keep_effects.value, self.keep_visits.value),
                suggested_sweep(planning, study, self.keep_effects.value),
            )
            warnings = [notice.message for notice in direction_notices(self._scenario, study)]
            state = " ".join([*warnings, self._scenario.source])
        except InputError as error:
            self._scenario, self._suggested, state = None, {}, error.message
        used = self._scenario is not None and self._scenario == study.scenario
        source = study.scenario.source if study.scenario else ""
        taken = self._scenario is not None and source.startswith(self._scenario.source)
        recruits = self._scenario is not None and self._scenario.patients_per_week is not None
        if self._scenario is not None and not recruits:
            state += " Before the stress test, enter the recruitment (scenario.patients_per_week)."
        self.stress_button.setEnabled(current and recruits)
        self.state.setText(f"{'The scenario holds these estimates. ' * used}{state}")
        self.use_button.setEnabled(current and self._scenario is not None and not used)
        self._using.setVisible(planning.usable)
        sweeps = {
            key: f"{swept_label(key, study.design.subgroups)}: {'; '.join(plain(value, 4) for value in values)}"
            for key, values in self._suggested.items()
        }
        self.suggestion.offer(sweeps, next((key for key in sweeps if key.startswith("association")), None))
        self._offer.setVisible(current and taken)
