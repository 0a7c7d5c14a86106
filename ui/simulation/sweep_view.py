"""A sweep in words and a table. All of this is done on a worker."""

from dataclasses import dataclass, replace

from core.report.numbers import percent
from core.report.simulation.labels import swept_label
from core.report.simulation.sweep_figures import Slice, is_paper_sweep, slices_of
from core.report.simulation.tables import sweep_table
from core.report.tables import Table
from core.simulation.results import Sweep
from core.study.methods import METHOD_NAMES
from core.study.model import Study
from core.workflow.sweep import grid, paper_points, sweep_study
from ui.finished import SweepRun
from ui.simulation.running import Pace, with_time_left
from ui.simulation.sweep_inputs import Question
from ui.workers import Task


@dataclass(frozen=True, eq=False)
class SweepView:
    run: SweepRun
    headline: str
    detail: str
    slices: dict[str, list[Slice]]
    table: Table


def sweep_and_show(study: Study, question: Question, task: Task) -> SweepView:
    """Publishes views of the points so far, and gives the last. After a cancel, that one is partial."""
    points = grid(dict(question.axes)) if question.axes else paper_points()
    pace = Pace()

    def watch(sweep: Sweep) -> None:
        if pace.due():
            task.publish(view_of(SweepRun(study, sweep)))

    sweep = sweep_study(study, points, question.recalibrate, with_time_left(task), watch=watch)
    return view_of(SweepRun(study, sweep))


def view_of(run: SweepRun) -> SweepView:
    sweep, table = run.sweep, sweep_table(run.sweep)
    keys = sweep.points[0].values
    header = [
        swept_label(name, run.study.design.subgroups) if name in keys else name for name in table.header
    ]
    return SweepView(run, _headline(run), _detail(sweep), slices_of(sweep), replace(table, header=header))


def _headline(run: SweepRun) -> str:
    results, planned = run.sweep.results, run.study.analysis.method
    method = planned if planned in results[0].methods else next(iter(results[0].methods))
    summaries = [result.methods[method] for result in results]
    error = f"the highest family-wise error is {percent(max(each.fwer.value or 0 for each in summaries), 2)}"
    powers = [each.power.value for each in summaries if each.power.value is not None]
    if not powers or not any(each.overall_power.value for each in summaries):
        return f"{METHOD_NAMES[method]}: {error}, and no trial rejects in a population that benefits."
    span = " to ".join(dict.fromkeys((percent(min(powers)), percent(max(powers)))))
    first = run.study.design.subgroups[0]
    return f"{METHOD_NAMES[method]} rejects in {span} of the trials that select {first} alone; {error}."


def _detail(sweep: Sweep) -> str:
    first, last = sweep.results[0], sweep.results[-1]
    points = f"{len(sweep.results)} of " * (len(sweep.results) < len(sweep.points)) + f"{len(sweep.points)}"
    cut_short = f" (the last has {last.trials:,})" * last.partial
    design = "the paper's events at each" if is_paper_sweep(sweep) else "the design fixed"
    design = "the design recalibrated at each" if sweep.recalibrated else design
    return (
        f"{points} point{'s' * (len(sweep.points) > 1)} of {first.requested:,} trials{cut_short}, "
        f"with seed {first.seed} and {design}."
    )
