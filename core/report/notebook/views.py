"""What each result's `to_frame`, `repr` and `_repr_html_` give."""

from typing import TYPE_CHECKING

from core.design.design import Design
from core.report.blocks import Block, Callout, Grid, Plots
from core.report.design.figures import boundary_figure
from core.report.design.sentences import design_detail, design_headline
from core.report.design.tables import boundaries_table
from core.report.interim.overview import analysis_overview, fit_answer, fit_overview
from core.report.interim.sentences import analysis_answer
from core.report.simulation.figures import measure_figure
from core.report.simulation.tables import simulation_detail, simulation_headline, simulation_table
from core.simulation.results import Run
from core.words import counted
from core.workflow.results import Analysis, Fit

if TYPE_CHECKING:
    import pandas as pd

Result = Design | Fit | Analysis | Run


def frame_of(result: Result) -> "pd.DataFrame":
    from core.report.notebook import frames

    match result:
        case Design():
            return frames.design_frame(result)
        case Fit():
            return frames.fit_frame(result)
        case Analysis():
            return frames.analysis_frame(result)
        case Run():
            return frames.simulation_frame(result.simulation)


def repr_of(result: Result) -> str:
    """Warnings are counted and not quoted, since one may name a patient."""
    notices = result.simulation.notices if isinstance(result, Run) else result.notices
    warnings = sum(notice.prominent for notice in notices)
    told = f" ({counted(warnings, 'warning')})" if warnings else ""
    return f"<{type(result).__name__}: {_headline(result)}{told}>"


def html_of(result: Result) -> str:
    from core.report.drawing.html import fragment_html

    return fragment_html(_blocks(result))


def _headline(result: Result) -> str:
    match result:
        case Design():
            return design_headline(result)
        case Fit():
            return fit_answer(result).headline
        case Analysis():
            return (
                analysis_answer(result)[0] if result.looks or result.undecided else "No look has been taken."
            )
        case Run():
            return simulation_headline(result.simulation, result.study.analysis.method)


def _blocks(result: Result) -> list[Block]:
    match result:
        case Design():
            return [
                Callout(design_headline(result), design_detail(result), leading=True),
                *result.notices,
                Plots([boundary_figure(result)], 300),
                Grid(boundaries_table(result)),
            ]
        case Fit():
            return fit_overview(result)
        case Analysis():
            return (
                analysis_overview(result)
                if result.looks or result.undecided
                else [Callout(_headline(result))]
            )
        case Run():
            simulation = result.simulation
            return [
                Callout(_headline(result), simulation_detail(simulation)),
                *simulation.notices,
                Plots(
                    [measure_figure(simulation, key) for key in ("power", "fwer")],
                    110 + 40 * len(simulation.methods),
                ),
                Grid(simulation_table(simulation)),
            ]
