"""A run, a sweep and a stress test on a worker. Each publishes its results so far, and gives the last.

After a cancel, the last is partial. Only workers import this module, since it loads the simulator.
"""

from collections.abc import Sequence

from core.report.simulation.contents import (
    RunContents,
    StressContents,
    SweepContents,
    run_contents,
    stress_contents,
    sweep_contents,
)
from core.simulation.results import Run, Simulation, Stress, Sweep
from core.study.model import Study
from core.workflow.simulate import simulate_study
from core.workflow.stress import stress_study
from core.workflow.sweep import grid, paper_points, sweep_study
from ui.finished import StressRun, SweepRun
from ui.simulation.job import Shown
from ui.simulation.running import Pace, named, with_time_left
from ui.simulation.sweep_inputs import Question
from ui.workers import Task

_MOST_MOMENTS = 120


def simulate_and_show(study: Study, task: Task) -> Shown[Run, RunContents]:
    history: list[Simulation] = []
    pace = Pace()

    def watch(run: Run) -> None:
        if pace.due():
            if len(history) >= _MOST_MOMENTS:
                del history[1::2]
            task.publish(shown_run(run, history))
            history.append(run.simulation)

    return shown_run(simulate_study(study, with_time_left(named(task, "Simulation")), watch=watch), history)


def sweep_and_show(study: Study, question: Question, task: Task) -> Shown[SweepRun, SweepContents]:
    points, pace = grid(dict(question.axes)) if question.axes else paper_points(), Pace()

    def watch(sweep: Sweep) -> None:
        if pace.due():
            task.publish(shown_sweep(SweepRun(study, sweep)))

    sweep = sweep_study(
        study, points, question.recalibrate, with_time_left(named(task, "Sweep")), watch=watch
    )
    return shown_sweep(SweepRun(study, sweep))


def stress_and_show(study: Study, both_kinds: bool, task: Task) -> Shown[StressRun, StressContents]:
    pace = Pace()

    def watch(stress: Stress) -> None:
        if pace.due():
            task.publish(shown_stress(StressRun(study, stress)))

    stress = stress_study(
        study, with_time_left(named(task, "Stress test")), watch=watch, both_kinds=both_kinds
    )
    return shown_stress(StressRun(study, stress))


def shown_run(run: Run, earlier: Sequence[Simulation] = ()) -> Shown[Run, RunContents]:
    return Shown(run, run_contents(run, earlier))


def shown_sweep(run: SweepRun) -> Shown[SweepRun, SweepContents]:
    return Shown(run, sweep_contents(run.study, run.sweep))


def shown_stress(run: StressRun) -> Shown[StressRun, StressContents]:
    return Shown(run, stress_contents(run.stress))
