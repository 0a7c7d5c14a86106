"""The pages of results: the overview, the biomarker, and the preview of the files."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGridLayout, QWidget

from core.data.account import Role
from core.data.survey import Preview, Survey
from core.report.data.checks import TABLE_NAMES
from core.report.data.look_contents import View
from core.report.data.status import COUNT_TIPS, plan_table, samples_sentence
from core.report.figure import Figure
from core.words import counted
from ui.forms.fields import ChoiceField
from ui.plots.widget import Plot
from ui.widgets.message import Message
from ui.widgets.panes import Column, Page
from ui.widgets.table import Table
from ui.widgets.text import Label, row

if TYPE_CHECKING:
    from core.design.design import Design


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
        self.counts, self.plan = Table("Patients and events"), Table("Events against the plan")
        self.curves, self._plan_title = PlotGrid(290), Label(role="heading")
        super().__init__(self.counts, self.curves, self._plan_title, self.plan)
        self._view: View | None = None

    def show_view(self, view: View, design: "Design | None") -> None:
        if view is not self._view:
            self._view = view
            headers, counts = view.counts
            self.counts.set_rows(headers, counts, _tips(headers), strong=[len(counts) - 1])
            self.curves.set_figures(view.survival)
        plan = plan_table(view, design)
        self._plan_title.say(plan.title if plan.rows else "")
        self.plan.set_rows(plan.header, plan.rows, _tips(plan.header), text_columns=plan.text_columns)
        self.plan.setVisible(bool(plan.rows))


def _tips(headers: Sequence[str]) -> list[str]:
    return [COUNT_TIPS.get(header, "") for header in headers]


class BiomarkerPage(Page):
    def __init__(self) -> None:
        self.message, self.paths = Label(role="muted"), PlotGrid(400)
        super().__init__(self.message, self.paths)

    def show_view(self, view: View) -> None:
        self.paths.set_figures(view.trajectories)
        self.message.say(samples_sentence(view))


class ChangesPage(Column):
    """How the patients differ from those of the look before."""

    def __init__(self) -> None:
        self.message, self.table = Message(), Table("Differences from the look before", None)
        super().__init__(self.message, self.table, margins=(16, 12, 16, 12))

    def show_view(self, view: View) -> None:
        if view.continuity is None or view.blind:
            self.table.set_rows((), ())
            return
        from core.report.record.continuity import agreement_sentence, differences_table

        found = differences_table(view.continuity)
        self.message.say(agreement_sentence(view.continuity))
        self.table.set_rows(found.header, found.rows, text_columns=found.text_columns)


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
