"""All that a page shows of a run, a sweep or a stress test, put together once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.problems import Notice
from core.report.blocks import Callout
from core.report.figure import Figure
from core.report.simulation.figures import (
    can_err,
    leading_measures,
    measure_figure,
    paths_figure,
    selection_figure,
    settling_figure,
)
from core.report.simulation.labels import plan_left_out, swept_label
from core.report.simulation.sentences import simulation_detail, simulation_headline, sweep_headline
from core.report.simulation.stress import (
    further_notices,
    stress_answer,
    stress_figure,
    stress_table,
    worlds_paragraph,
)
from core.report.simulation.sweep_figures import Slice, is_paper_sweep, slices_of
from core.report.simulation.tables import simulation_table, sweep_table
from core.report.tables import Table
from core.simulation.results import Run, Simulation, Stress, Sweep
from core.study.methods import Method, is_ratio
from core.study.model import Study
from core.words import counted


@dataclass(frozen=True, eq=False)
class RunContents:
    answer: Callout
    paths: dict[Method, Figure]
    selection: Figure
    measures: tuple[Figure, ...]  # the two that matter most
    table: Table
    footnote: str


@dataclass(frozen=True, eq=False)
class SweepContents:
    answer: Callout
    slices: dict[str, list[Slice]]
    table: Table


@dataclass(frozen=True, eq=False)
class StressContents:
    answer: Callout
    notices: tuple[Notice, ...]  # those that the answer does not tell already
    figure: Figure
    table: Table
    footnote: str


def run_contents(run: Run, earlier: Sequence[Simulation] = ()) -> RunContents:
    """With the earlier moments of the run, the figures show how the estimates settled."""
    simulation, history = run.simulation, [*earlier, run.simulation]
    benefits = any(summary.overall_power.value for summary in simulation.methods.values())
    hint = "For the type I error, run the stress test." * (benefits or not can_err(simulation))
    detail = " ".join(filter(None, (simulation_detail(simulation), hint, plan_left_out(run.study))))
    return RunContents(
        Callout(simulation_headline(simulation, run.study.analysis.method), detail),
        {method: paths_figure(simulation.designs[method], trials) for method, trials in run.trials.items()},
        selection_figure(simulation),
        tuple(
            settling_figure(history, key) if earlier else measure_figure(simulation, key)
            for key in leading_measures(simulation)
        ),
        simulation_table(simulation),
        _footnote(simulation),
    )


def sweep_contents(study: Study, sweep: Sweep) -> SweepContents:
    table, keys = sweep_table(sweep), sweep.points[0].values
    header = [swept_label(name, study.design.subgroups) if name in keys else name for name in table.header]
    answer = Callout(sweep_headline(sweep, study.analysis.method), _sweep_detail(sweep))
    return SweepContents(answer, slices_of(sweep), replace(table, header=header))


def stress_contents(stress: Stress) -> StressContents:
    footnote = worlds_paragraph(stress).text
    return StressContents(
        stress_answer(stress),
        tuple(further_notices(stress)),
        stress_figure(stress),
        stress_table(stress),
        footnote,
    )


def _footnote(simulation: Simulation) -> str:
    ratios = {is_ratio(method) for method, summary in simulation.methods.items() if summary.naive}
    scales = ["in the log hazard ratio, where below 0 overstates a benefit"] * (True in ratios)
    scales += ["in years of RMST for the joint model, where above 0 overstates a benefit"] * (False in ratios)
    bias = f" Bias is {', and '.join(scales)}." * bool(scales)
    return f"Overall power counts rejections in any population that benefits.{bias}"


def _sweep_detail(sweep: Sweep) -> str:
    first, last = sweep.results[0], sweep.results[-1]
    done = f"{len(sweep.results)} of " * (len(sweep.results) < len(sweep.points))
    cut_short = f" (the last has {last.trials:,})" * last.partial
    design = "the paper's events at each" if is_paper_sweep(sweep) else "the design fixed"
    design = "the design recalibrated at each" if sweep.recalibrated else design
    return (
        f"{done}{counted(len(sweep.points), 'point')} of {counted(first.requested, 'trial')}{cut_short}, "
        f"with seed {first.seed} and {design}."
    )
