"""The design at a glance: boundaries, selection, power, and where each value came from."""

from core.design.design import Design
from core.problems import Progress
from core.report.figure import Figure
from core.report.tables import Table
from ui.design.page import DesignPage
from ui.document import Document
from ui.plots.widget import Plot
from ui.widgets.table import TitledTable
from ui.widgets.text import row

_Shown = tuple[tuple[Figure, ...], tuple[Table, ...]]


class OverviewPage(DesignPage[Design, _Shown]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.boundary_plot, self.selection_plot, self.power_plot = Plot(), Plot(), Plot()
        self.boundaries, self.selection, self.assumptions = TitledTable(), TitledTable(), TitledTable()
        self.selection.setFixedWidth(290)
        self.page.add(row(self.boundary_plot, self.selection_plot), 1)
        self.page.add(self.boundaries)
        self.page.add(row(self.power_plot, self.selection), 1)
        self.page.add(self.assumptions)

    def question(self, design: Design) -> Design:
        return design

    @staticmethod
    def work(design: Design, progress: Progress) -> _Shown:
        from core.design.threshold.characteristics import power_curve
        from core.report.design.figures import boundary_figure, power_figure, selection_figure
        from core.report.design.tables import assumptions_table, boundaries_table, selection_table

        figures = (
            boundary_figure(design),
            selection_figure(design),
            power_figure(design, power_curve(design)),
        )
        return figures, (boundaries_table(design), selection_table(design), assumptions_table(design))

    def present(self, answer: _Shown) -> None:
        figures, tables = answer
        for plot, figure in zip(
            (self.boundary_plot, self.selection_plot, self.power_plot), figures, strict=True
        ):
            plot.set_figure(figure)
        for view, table in zip((self.boundaries, self.selection, self.assumptions), tables, strict=True):
            view.set_table(table)
