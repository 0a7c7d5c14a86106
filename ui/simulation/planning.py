"""The page that estimates a scenario from an earlier study."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QGridLayout, QWidget

from core.problems import InputError, Progress
from core.report.numbers import plain
from core.report.simulation.labels import TIPS, swept_label
from core.study.scenario import Scenario
from ui.document import Document
from ui.forms.fields import ChoiceField, numbers_field
from ui.plots.widget import Plot
from ui.widgets.messages import Banner, Notices, ProgressRow
from ui.widgets.panes import Column, Page, Results
from ui.widgets.staleness import Staleness
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, button, row, tooltip
from ui.workers import Worker

if TYPE_CHECKING:
    from core.report.planning.figures import PlanningView
    from core.workflow.planning import Planning

_CHOOSE = "Choose an earlier study…"
_INVITATION = (
    "The joint model is fitted to an earlier study's patients and biomarker samples, and its estimates "
    "can become the scenario. A single arm is enough.\n\n"
    "To make a study from data files: save your present work, choose File > New, load the files in the "
    "Data tab and save that study. Then open your present study again and choose the saved one here."
)


class PlanningPage(Column):
    def __init__(
        self,
        document: Document,
        take: Callable[[Scenario], None],
        sweep: Callable[[str, Sequence[float]], None],
    ) -> None:
        super().__init__()
        self.document, self._take, self._sweep = document, take, sweep
        self.worker = Worker(self)
        self.path: Path | None = None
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
        self.knots.problem_changed.connect(self._update)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        self._update()

    def choose(self) -> None:
        start = self.path or self.document.path
        kinds = "JointEnrich study or project (*.toml *.jointenrich)"
        chosen, _ = QFileDialog.getOpenFileName(
            self, "Earlier study", str(start.parent if start else Path.home()), kinds
        )
        if chosen:
            self.fit(Path(chosen))

    def fit(self, path: Path) -> None:
        self.path, self._view = path, None
        self.knots.set_value(None, force=True)
        self.name.setText(path.name)
        self._start(0)

    def use(self) -> None:
        if self._scenario is not None:
            self._take(self._scenario)

    def suggest(self) -> None:
        self._sweep(self.suggestion.value, self._suggested[self.suggestion.value])

    def _lay_out(self) -> None:
        self.name, self.knots = Label(role="strong"), numbers_field(optional=True)
        self.knots.setFixedWidth(140)
        self.knots.setAccessibleName("Knots of the fit")
        self.knots.setPlaceholderText("as in that study")
        self.knots.setToolTip(tooltip(TIPS["knots"]))
        source = row(button(_CHOOSE, self.choose), self.name, Label("Knots, years", wrap=False), self.knots)
        self._source = Column(source, margins=(16, 10, 16, 0))
        self.banner, self.notices, self.table = Banner(), Notices(), TitledTable()
        tip = "Replaces the model on the left. Recruitment, dropout and visits stay as they are."
        self.use_button = button("Use as the scenario", self.use, "primary", tip)
        self.state, self.suggestion = Label(role="muted"), ChoiceField()
        self.suggestion.setAccessibleName("Suggested sweep")
        self._using = row(self.use_button, self.state)
        self._offer = row(
            Label("Sweep over the 95% limits of", wrap=False),
            self.suggestion,
            button("Set up this sweep", self.suggest),
        )
        for line in (source, self._using, self._offer):
            line.layout().setStretch(1, 1)  # type: ignore[union-attr]
        self.plots: list[Plot] = []
        self._figures = QWidget()
        self._grid = QGridLayout(self._figures)
        self._grid.setContentsMargins(0, 0, 0, 0)
        page = Page(self.banner, self._using, self._offer, self._figures, self.notices, self.table)
        self.results = Results(page)
        self.results.add_progress(ProgressRow(self.worker))
        self.box.setSpacing(0)
        self.box.addWidget(self._source)
        self.box.addWidget(self.results, 1)

    def _start(self, delay_ms: int) -> None:
        path, knots = self.path, self.knots.value

        def work(progress: Progress) -> PlanningView:
            from core.report.planning.figures import fit_and_show

            assert path is not None
            return fit_and_show(path, knots, progress)

        self._problem = ""
        self.worker.start(work, delay_ms)
        self._update()

    def _present(self, view: PlanningView) -> None:
        self._view, planning = view, view.planning
        self.banner.say(view.headline, planning.origin, "neutral" if planning.usable else "warning")
        self.notices.set_notices(planning.notices)
        self.table.set_table(view.table)
        while (place := len(self.plots)) < len(view.figures):
            self.plots.append(Plot(230))
            self._grid.addWidget(self.plots[-1], *divmod(place, 3))
        for place, plot in enumerate(self.plots):
            plot.set_figure(view.figures[place] if place < len(view.figures) else None)
            plot.setVisible(place < len(view.figures))
        self._update()

    def _refuse(self, error: InputError) -> None:
        self._problem = error.message
        self._drop_view()

    def _drop_view(self) -> None:
        self._view = None
        self._update()

    def _forget(self) -> None:
        self.worker.discard()
        self.path, self._view, self._problem = None, None, ""

    def _update(self) -> None:
        self._source.setVisible(self.path is not None)
        stale = Staleness(self.worker.busy, True, self.knots.accessibleName() if self.knots.problem else "")
        self.results.set_stale(stale)
        if self._view is not None:
            self._offer_scenario(self._view.planning, current=not stale)
            self.results.show_content()
        elif self.worker.busy:
            self.results.show_empty("", "Fitting…")
        elif self.path is not None:
            self.results.show_empty(
                "The study was not fitted", self._problem, "Try again", lambda: self._start(0)
            )
        else:
            self.results.show_empty("Plan from past data", _INVITATION, _CHOOSE, self.choose)

    def _offer_scenario(self, planning: Planning, current: bool) -> None:
        from core.workflow.planning import planned_scenario, suggested_sweep  # loaded by the fit

        study = self.document.study
        try:
            self._scenario, self._suggested = (
                planned_scenario(planning, study),
                suggested_sweep(planning, study),
            )
            state = self._scenario.source
        except InputError as error:
            self._scenario, self._suggested, state = None, {}, error.message
        used = self._scenario is not None and self._scenario == study.scenario
        source = study.scenario.source if study.scenario else ""
        taken = self._scenario is not None and source.startswith(self._scenario.source)
        if used and study.scenario and study.scenario.patients_per_week is None:
            state = "Now enter the recruitment and the visits on the left."
        self.state.setText(f"{'The scenario holds these estimates. ' * used}{state}")
        self.use_button.setEnabled(current and self._scenario is not None and not used)
        self._using.setVisible(planning.usable)
        chosen = self.suggestion.value
        self.suggestion.set_value(None)
        self.suggestion.set_choices(
            {
                key: f"{swept_label(key, study.design.subgroups)}: {'; '.join(map(plain, values))}"
                for key, values in self._suggested.items()
            }
        )
        preferred = (chosen, "association", "association.1")
        self.suggestion.set_value(next((key for key in preferred if key in self._suggested), None))
        self._offer.setVisible(current and taken)
