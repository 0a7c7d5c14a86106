"""The pages of results: the overview, the biomarker, and the preview of the files."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QWidget

from core.data.account import Role
from core.data.survey import Preview, Survey
from core.report.data.look_contents import View
from core.report.figure import Figure
from core.words import counted
from ui.forms.fields import ChoiceField
from ui.plots.widget import Plot
from ui.widgets.panes import Column, Page
from ui.widgets.table import Table
from ui.widgets.text import Label, row

if TYPE_CHECKING:
    from core.design.design import Design

TABLE_NAMES: dict[Role, str] = {"patients": "Patients", "join": "Joined file", "samples": "Samples"}
_COUNT_TIPS = (
    *[""] * 4,
    "The Kaplan–Meier median; a dash until it is reached.",
    "Samples in use.",
    "Patients with samples at two times or more. The conditional score can use only these.",
)


class PlotGrid(QWidget):
    """Two plots to a row, drawn one at a time so that the window answers between them."""

    def __init__(self, height: int) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._height = height
        self._waiting: list[tuple[int, Figure]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        for column in range(2):
            self._grid.setColumnStretch(column, 1)
        self._timer = QTimer(self, singleShot=True, interval=1)
        self._timer.timeout.connect(self._draw_next)

    def set_figures(self, figures: Sequence[Figure]) -> None:
        for plot in self.plots[len(figures) :]:
            plot.set_figure(None)
            plot.hide()
        self._waiting = list(enumerate(figures))
        self._timer.start()

    def _draw_next(self) -> None:
        if not self._waiting:
            return
        index, figure = self._waiting.pop(0)
        if index == len(self.plots):
            self.plots.append(Plot(self._height))
            self._grid.addWidget(self.plots[index], *divmod(index, 2))
        self.plots[index].set_figure(figure)
        self.plots[index].show()
        self._timer.start()


class OverviewPage(Page):
    def __init__(self) -> None:
        self.counts, self.plan, self.curves = (
            Table("Patients and events"),
            Table("Events against the plan"),
            PlotGrid(290),
        )
        self._plan_title = Label("Events against the plan", "heading")
        super().__init__(self.counts, self.curves, self._plan_title, self.plan)
        self._view: View | None = None

    def show_view(self, view: View, design: "Design | None") -> None:
        if view is not self._view:
            self._view = view
            headers, counts = view.counts
            self.counts.set_rows(headers, counts, _COUNT_TIPS, strong=[len(counts) - 1])
            self.curves.set_figures(view.survival)
        planned = design.events if design and view.events else ()
        rows = [
            [f"Look {number}", name, seen, events, f"{seen / events:.0%}"]
            for number, events in enumerate(planned, 1)
            if number >= min(view.look_number, len(planned))
            for name, seen in list(view.events.items())[: 1 if number == 1 else None]
        ]
        tips = (
            "",
            "The first look counts events in the first subgroup; later ones, in the selected population.",
        )
        self.plan.set_rows(["Look", "Counted in", "Events so far", "Planned", "Reached"], rows, tips)
        for widget in (self._plan_title, self.plan):
            widget.setVisible(bool(rows))


class BiomarkerPage(Page):
    def __init__(self) -> None:
        self.message, self.paths = Label(role="muted"), PlotGrid(400)
        super().__init__(self.message, self.paths)

    def show_view(self, view: View) -> None:
        self.paths.set_figures(view.trajectories)
        cohort = view.data.cohort if view.data and view.trajectories else None
        if cohort is None:
            self.message.say("No samples are loaded. Map them under Samples, on the left.")
        else:
            below = int((~cohort.sample_detected).sum())
            replaced = f", of which {below:,} not detected and drawn at the value that replaces them"
            self.message.say(f"{counted(len(cohort.sample_time), 'sample')}{replaced if below else ''}.")


class PreviewPage(Column):
    def __init__(self) -> None:
        self.choice, self.caption, self.table = (
            ChoiceField(),
            Label(role="muted", wrap=False),
            Table("Preview", None),
        )
        super().__init__(row(self.choice, self.caption, None), self.table, margins=(16, 12, 16, 12))
        self.choice.setAccessibleName("Table to preview")
        self.choice.setMinimumWidth(380)
        self.choice.value_edited.connect(self._show)
        self._previews: dict[Role, Preview] = {}
        self._shown: Preview | None = None

    def show_survey(self, survey: Survey, role: Role | None) -> None:
        """Without a role, the table in view stays."""
        self._previews, role = survey.previews, role or self.choice.value
        self.choice.set_value(None)
        self.choice.set_choices(
            {each: f"{TABLE_NAMES[each]}: {own.title}" for each, own in survey.previews.items()}
        )
        self.choice.set_value(role if role in self._previews else next(iter(self._previews), None))
        self._show()

    def _show(self) -> None:
        preview = self._previews.get(self.choice.value)
        self.choice.setVisible(preview is not None)
        if preview is None:
            self.caption.setText("A preview needs the files themselves, and none could be read.")
            self.table.set_rows([], [])
        elif preview != self._shown:
            part = f"The first {len(preview.rows)} of " if len(preview.rows) < preview.total else ""
            self.caption.setText(
                f"{part}{counted(preview.total, 'row')}, {counted(len(preview.names), 'column')}"
            )
            labelled = any(preview.labels)
            headers = [
                f"{name}\n{label if len(label) <= 26 else label[:25] + '…'}" if labelled else name
                for name, label in zip(preview.names, preview.labels, strict=True)
            ]
            self.table.set_rows(["Row", *headers], preview.rows, ["", *preview.labels])
        self._shown = preview
