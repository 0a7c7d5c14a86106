"""Between the window's finished simulations and those that a project stores."""

from collections.abc import Sequence

from core.record.project import StoredSimulation
from core.simulation.results import Run
from ui.finished import Finished, StressRun, SweepRun


def stored_simulations(finished: Finished | None) -> tuple[StoredSimulation, ...]:
    run, sweep, stress = (finished.run, finished.sweep, finished.stress) if finished else (None, None, None)
    stored = (
        StoredSimulation(run.study, run.simulation) if run else None,
        StoredSimulation(sweep.study, sweep=sweep.sweep) if sweep else None,
        StoredSimulation(stress.study, stress=stress.stress) if stress else None,
    )
    return tuple(filter(None, stored))


def finished_simulations(stored: Sequence[StoredSimulation]) -> Finished | None:
    if not stored:
        return None
    return Finished(
        next((Run(one.study, one.simulation, {}) for one in stored if one.simulation), None),
        next((SweepRun(one.study, one.sweep) for one in stored if one.sweep), None),
        next((StressRun(one.study, one.stress) for one in stored if one.stress), None),
    )
