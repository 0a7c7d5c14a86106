"""Simulating a study over several values of its scenario."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.problems import Cancelled, InputError, Progress, no_progress, part_of
from core.simulation.results import Run, Simulation, Sweep, SweepPoint
from core.simulation.scenario import scenario_of, world_of
from core.study.model import Study
from core.study.presets import PAPER_KEYS, PAPER_SCENARIOS
from core.study.sweepable import PER_SUBGROUP_KEYS, SWEEP_KEYS
from core.words import nearest
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study, with_settled_design

MOST_POINTS = 400


def grid(axes: Mapping[str, Sequence[float]]) -> tuple[SweepPoint, ...]:
    """Every combination of the values of one or two scenario keys."""
    combinations = list(itertools.islice(itertools.product(*axes.values()), MOST_POINTS + 1))
    if not 1 <= len(axes) <= 2 or not 1 <= len(combinations) <= MOST_POINTS:
        raise InputError(
            f"A sweep takes one or two scenario keys, each with its values, and at most {MOST_POINTS} points."
        )
    return tuple(SweepPoint(dict(zip(axes, map(float, values), strict=True))) for values in combinations)


def paper_points() -> tuple[SweepPoint, ...]:
    """The ten scenarios of Burdon, Baird and Jaki, with their published events."""
    return tuple(
        SweepPoint(dict(zip(PAPER_KEYS, values, strict=True)), events) for values, events in PAPER_SCENARIOS
    )


def sweep_study(
    study: Study,
    points: Sequence[SweepPoint],
    recalibrate: bool = False,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Sweep], None] | None = None,
) -> Sweep:
    """Simulate each point with the same seed. Cancelling gives what is finished, marked as partial."""
    for point in points:
        try:
            world_of(study_at(study, point, recalibrate), 1)
        except InputError as error:
            raise InputError(f"At {point.label}: {error}", error.key) from error
    if not recalibrate and not all(point.events for point in points):
        study = with_settled_design(study, design_study(study, lambda share, doing: progress(0, doing)))
    results: list[Simulation] = []

    def so_far(*latest: Simulation) -> Sweep:
        return Sweep(tuple(points), recalibrate, (*results, *latest))

    def show(run: Run) -> None:
        if watch:
            watch(so_far(run.simulation))

    for index, point in enumerate(points):
        report = _titled(
            part_of(progress, index / len(points), (index + 1) / len(points)),
            f"Point {index + 1} of {len(points)}",
        )
        try:
            run = simulate_study(study_at(study, point, recalibrate), report, threads, watch and show)
        except (Cancelled, KeyboardInterrupt):
            if not results:
                raise
            break
        show(run)
        results.append(run.simulation)
        if run.simulation.partial:
            break
    return so_far()


def study_at(study: Study, point: SweepPoint, recalibrate: bool) -> Study:
    scenario, count = scenario_of(study), len(study.design.subgroups)
    for key, value in point.values.items():
        name, _, subgroup = key.removeprefix("scenario.").partition(".")
        if name not in SWEEP_KEYS:
            raise InputError(f'"{name}" cannot be swept. {nearest(name, SWEEP_KEYS)}')
        if name == "max_patients" and value != round(value):
            raise InputError("The most patients must be a whole number.", "scenario.max_patients")
        new: Any = round(value) if name == "max_patients" else value
        if subgroup:
            old = getattr(scenario, name)
            if name not in PER_SUBGROUP_KEYS or old is None or subgroup not in map(str, range(1, count + 1)):
                raise InputError(
                    f'"{key}" names no value of one subgroup. Subgroups are numbered from 1 to {count}.'
                )
            each = old if isinstance(old, tuple) else (old,) * count
            new = tuple(value if str(j) == subgroup else kept for j, kept in enumerate(each, 1))
        scenario = replace(scenario, **{name: new})
    inputs = study.design
    if recalibrate or point.events:
        inputs = replace(inputs, events_per_information=None, events=None if recalibrate else point.events)
    return replace(study, scenario=scenario, design=inputs)


def _titled(progress: Progress, title: str) -> Progress:
    return lambda share, doing: progress(share, f"{title}: {doing}")
