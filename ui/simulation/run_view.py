"""A run in words, figures and a table. All of this is done on a worker."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.report.figure import Figure
from core.report.simulation.figures import measure_figure, paths_figure, selection_figure, settling_figure
from core.report.simulation.labels import plan_left_out
from core.report.simulation.tables import simulation_detail, simulation_headline, simulation_table
from core.report.tables import Table
from core.simulation.results import Run, Simulation
from core.simulation.scenario import subgroup_models
from core.study.methods import Method
from core.study.model import Study
from core.workflow.simulate import simulate_study
from ui.simulation.running import Pace, with_time_left
from ui.workers import Task

_MOST_MOMENTS = 120
_NOT_THE_NULL = " For the type I error, set the true effects to 0."


@dataclass(frozen=True, eq=False)
class RunView:
    run: Run
    headline: str
    detail: str
    paths: dict[Method, Figure]
    selection: Figure
    power: Figure
    error: Figure
    table: Table


def simulate_and_show(study: Study, task: Task) -> RunView:
    """Publishes views of the results so far, and gives the last. After a cancel, that one is partial."""
    history: list[Simulation] = []
    pace = Pace()

    def watch(run: Run) -> None:
        if pace.due():
            if len(history) >= _MOST_MOMENTS:
                del history[1::2]
            task.publish(view_of(run, history))
            history.append(run.simulation)

    return view_of(simulate_study(study, with_time_left(task), watch=watch), history)


def view_of(run: Run, earlier: Sequence[Simulation] = ()) -> RunView:
    """With the earlier moments of the run, the figures show how the estimates settled."""
    simulation, history = run.simulation, [*earlier, run.simulation]
    power, error = (
        settling_figure(history, key) if earlier else measure_figure(simulation, key)
        for key in ("power", "fwer")
    )
    return RunView(
        run,
        simulation_headline(simulation, run.study.analysis.method),
        f"{simulation_detail(simulation)}{_NOT_THE_NULL * _has_effect(run.study)} {plan_left_out(run.study)}".strip(),
        {method: paths_figure(simulation.designs[method], trials) for method, trials in run.trials.items()},
        selection_figure(simulation),
        power,
        error,
        simulation_table(simulation),
    )


def _has_effect(study: Study) -> bool:
    return any(model.log_hazard_ratio or model.treatment_slope for model in subgroup_models(study))
