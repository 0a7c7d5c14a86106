"""The page that follows the scenario as it is typed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer

from core.problems import Progress
from core.report.figure import Figure
from core.report.tables import Table
from core.study.kinds import KINDS, MOST_SUBGROUPS_OF_ANY
from core.study.model import Study
from ui.document import Document
from ui.finished import simulated_part
from ui.live import Live
from ui.plots.widget import Plot
from ui.widgets.messages import Banner
from ui.widgets.panes import Page, Results
from ui.widgets.table import TitledTable
from ui.widgets.text import button, row

Shown = tuple[str, list[tuple[Figure, Figure]], Table]  # a sentence, each subgroup's figures, and a table

NO_SCENARIO = (
    "A scenario says what is true of the patients: the effect of treatment, the biomarker, survival and "
    "recruitment. Start from an example and change it, or fill in the fields on the left."
)


def live_preview(document: Document, parent: QObject) -> Live[Shown | None]:
    """It also finds what is wrong with a scenario."""
    return Live(document, _preview, _inputs, parent=parent)


class PreviewPage(Results):
    def __init__(
        self,
        document: Document,
        live: Live[Shown | None],
        use_base_case: Callable[[], None],
        use_ctdna_case: Callable[[], None],
        plan: Callable[[], object],
    ) -> None:
        self.page = Page()
        super().__init__(self.page)
        self._document, self._live = document, live
        self._examples = [("the paper's base case", use_base_case), ("realistic ctDNA", use_ctdna_case)]
        self.banner, self.table = Banner(), TitledTable()
        self.plots: list[tuple[Plot, Plot]] = []
        self._rows = [row() for _ in range(MOST_SUBGROUPS_OF_ANY)]
        for widget in (self.banner, *self._rows, self.table):
            self.page.add(widget, widget in self._rows)
        self.other_button = button("", lambda: self._offered()[1][1](), "link")
        self.plan_button = button("Or estimate it from an earlier study", plan, "link")
        layout: Any = self.empty.layout()
        for link in (self.other_button, self.plan_button):
            layout.insertWidget(layout.count() - 1, row(None, link, None))
        live.computed.connect(self._present)
        live.changed.connect(self._mark)
        document.changed.connect(self._mark)
        self._present(live.value)
        self._mark()

    def _present(self, preview: Shown | None) -> None:
        if preview is None:
            return
        sentence, figures, table = preview
        self.banner.say(sentence)
        self.table.set_table(table)
        if len(self.plots) < len(figures):
            layout = self._rows[len(self.plots)].layout()
            self.plots.append((Plot(215), Plot(215)))
            for plot in self.plots[-1]:
                layout.addWidget(plot)  # type: ignore[union-attr]
        if len(self.plots) < len(figures):
            # Making every subgroup's plots at once would hold up the window.
            QTimer.singleShot(15, self, lambda: self._present(self._live.value))
        for j, holder in enumerate(self._rows):
            holder.setVisible(j < len(figures))
        for plots, pair in zip(self.plots, figures, strict=False):
            for plot, figure in zip(plots, pair, strict=True):
                plot.set_figure(figure)

    def _offered(self) -> list[tuple[str, Callable[[], None]]]:
        """The example that suits the design comes first: a guided one has little to go on in the base case."""
        return (
            self._examples[::-1] if KINDS[self._document.study.design.kind].free_selection else self._examples
        )

    def _mark(self) -> None:
        live, missing = self._live, self._document.study.scenario is None
        self.plan_button.setVisible(missing)
        self.other_button.setVisible(missing)
        beside = bool(live.error and (live.error.key or "").startswith("scenario."))
        self.set_stale(replace(live.staleness, beside_field=beside))
        if missing:
            (first, start), (other, _) = self._offered()
            self.other_button.setText(f"Or start from {other}")
            self.show_empty("Describe the patients", NO_SCENARIO, f"Use {first}", start)
        elif live.value is not None:
            self.show_content()
        elif live.error:
            self.show_problem("The scenario cannot be simulated yet", live.error, beside)
        else:
            self.show_empty("", "Calculating…")


def _inputs(study: Study) -> tuple[object, ...]:
    design = study.design
    return simulated_part(study).scenario, design.subgroups, design.prevalence, study.analysis.horizon


def _preview(study: Study, progress: Progress) -> Shown | None:
    if study.scenario is None:
        return None
    from core.report.simulation.scenario_figures import (
        preview_sentence,
        preview_table,
        survival_figure,
        trajectory_figure,
    )
    from core.simulation.preview import preview

    found = preview(study)
    figures = [(survival_figure(*each), trajectory_figure(*each)) for each in found.items()]
    return preview_sentence(found), figures, preview_table(found, study.analysis.horizon)
