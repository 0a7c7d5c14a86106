"""What `Document.simulation` holds: the last run, sweep and stress test, each with the study behind it."""

from dataclasses import dataclass, replace

from core.simulation.results import Run, Stress, Sweep
from core.study.model import Study


@dataclass(frozen=True, eq=False)
class SweepRun:
    study: Study
    sweep: Sweep


@dataclass(frozen=True, eq=False)
class StressRun:
    study: Study
    stress: Stress


@dataclass(frozen=True, eq=False)
class Finished:
    """Each may be partial. A run restored from a project file has no single trials: `trials` is empty."""

    run: Run | None = None
    sweep: SweepRun | None = None
    stress: StressRun | None = None


def simulated_part(study: Study) -> Study:
    """All that a simulation depends on. A result is stale when this differs from its own study's."""
    scenario = study.scenario and replace(study.scenario, source="")
    return Study(design=study.design, analysis=study.analysis, scenario=scenario, simulation=study.simulation)
