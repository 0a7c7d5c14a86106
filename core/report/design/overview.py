"""A design of either kind as blocks, for the window, the command, the design report and notebooks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from core.design.design import Design
from core.design.threshold.characteristics import power_curve
from core.report.blocks import Block, Callout, Grid, Plots
from core.report.design.candidates import candidates_table, own_power_figure
from core.report.design.figures import boundary_figure, power_figure, selection_figure
from core.report.design.sentences import design_detail, design_headline
from core.report.design.tables import assumptions_table, boundaries_table, selection_table
from core.report.simulation.timeline import timeline_figure, timeline_sentence, timeline_table
from core.report.tables import Table

if TYPE_CHECKING:
    from core.workflow.timeline import Timeline


def design_answer(design: Design) -> list[Block]:
    return [Callout(design_headline(design), design_detail(design), leading=True), *design.notices]


def design_tables(design: Design) -> tuple[Table, Table, Table]:
    """The boundaries, the populations and the assumptions."""
    by_population = selection_table(design) if design.traits.exact else candidates_table(design)
    return boundaries_table(design), by_population, assumptions_table(design)


def looks_blocks(design: Design, height: int = 260) -> list[Block]:
    """The boundaries, the selection and the power."""
    boundaries, by_population, _ = design_tables(design)
    if not design.traits.exact:
        figures = [boundary_figure(design), own_power_figure(design)]
        return [Plots(figures, height), Grid(boundaries), Grid(by_population)]
    return [
        Plots([boundary_figure(design), selection_figure(design)], height),
        Grid(boundaries),
        Plots([power_figure(design, power_curve(design))], height),
        Grid(by_population),
    ]


def overview_blocks(design: Design) -> list[Block]:
    """All that follows the answer."""
    return [*looks_blocks(design), Grid(assumptions_table(design))]


def timeline_blocks(timeline: Timeline, population: str | None = None) -> list[Block]:
    """The patients and the years, with the course of one selection drawn."""
    return [
        Callout(timeline_sentence(timeline), tone="quiet"),
        *timeline.notices,
        Plots([timeline_figure(timeline, population)], 260),
        Grid(timeline_table(timeline)),
    ]
