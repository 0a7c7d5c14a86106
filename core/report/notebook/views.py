"""What each result's `to_frame`, `repr` and `_repr_html_` give."""

from typing import TYPE_CHECKING

from core.design.design import Design
from core.report.blocks import Block, Callout, Grid, Plots
from core.report.design.overview import design_answer, overview_blocks
from core.report.design.sentences import design_headline
from core.report.interim.overview import analysis_overview, fit_answer, fit_overview
from core.report.interim.sentences import analysis_answer
from core.report.simulation.figures import leading_measures, measure_figure
from core.report.simulation.sentences import simulation_detail, simulation_headline
from core.report.simulation.stress import stress_answer, stress_blocks
from core.report.simulation.tables import simulation_table
from core.simulation.results import Run, Simulation, Stress
from core.words import counted
from core.workflow.results import Analysis, Fit

if TYPE_CHECKING:
    import pandas as pd

Result = Design | Fit | Analysis | Run | Simulation | Stress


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
        case Simulation():
            return frames.simulation_frame(result)
        case Stress():
            return frames.stress_frame(result)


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
        case Simulation():
            return simulation_headline(result, next(iter(result.methods)))
        case Stress():
            return stress_answer(result).headline


def _blocks(result: Result) -> list[Block]:
    match result:
        case Design():
            return [*design_answer(result), *overview_blocks(result)]
        case Fit():
            return fit_overview(result)
        case Analysis():
            return (
                analysis_overview(result)
                if result.looks or result.undecided
                else [Callout(_headline(result))]
            )
        case Run() | Simulation():
            simulation = result.simulation if isinstance(result, Run) else result
            figures = [measure_figure(simulation, key) for key in leading_measures(simulation)]
            return [
                Callout(_headline(result), simulation_detail(simulation)),
                *simulation.notices,
                Plots(figures, 110 + 40 * len(simulation.methods)),
                Grid(simulation_table(simulation)),
            ]
        case Stress():
            return stress_blocks(result)
