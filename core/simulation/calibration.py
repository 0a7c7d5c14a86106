"""The events per unit of information under a scenario; see "Calibrating m" in docs/methods.md."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.fit import kernel_of
from core.estimation.inputs import options_of
from core.estimation.signature import OK, SE, STATUS, Estimator
from core.literals import any_int
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.simulation.cut import cut_at
from core.simulation.estimator_pointers import with_estimators
from core.simulation.patients import recruit
from core.simulation.random import branch
from core.simulation.results import Calibration, SubgroupCalibration
from core.simulation.scenario import experimental_share, world_of
from core.simulation.threads import Batches, available_threads
from core.simulation.world import PATIENT, Records, World
from core.study.methods import METHOD_NAMES, TRAITS, Method
from core.study.model import AnalysisPlan, Study
from core.study.plan import plan_of

# No simulation has a negative seed, so a design is never tested on the trials that calibrated it.
_SEED = -1
_CUTS = 10
_PILOT_TRIALS = 40
_BLOCK = 100
_MOST_TRIALS = 4_000
_MOST_FIRST_EVENTS = 5_000
_PROMISED_ERROR = 0.01

_remembered: dict[object, Calibration] = {}
_locks: dict[object, threading.Lock] = {}


def calibrate(study: Study, method: Method, effect: float, progress: Progress = no_progress) -> Calibration:
    """Each subgroup's m for a method, around the first look of a design for the benefit `effect`."""
    inputs, settings = study.design, {key: getattr(study.analysis, key) for key in TRAITS[method].settings}
    plan = AnalysisPlan(method, **settings)
    planned = plan_of(study)
    prevalence, fixed = planned.prevalence, planned.events
    information = None if fixed else planned.first_look_information(effect)
    key = (
        study.scenario,
        experimental_share(study),
        inputs.subgroups,
        prevalence,
        plan,
        fixed[:1],
        information,
    )
    with _one_at_a_time(key, progress):
        if key not in _remembered:
            job = _Job(study, plan)
            first = (
                fixed[0] if information is None else job.first_events(information, part_of(progress, 0, 0.1))
            )
            edges = np.linspace(0.1, 1, len(prevalence) + 1)
            found = {
                name: job.calibrated(
                    j, first * prevalence[j] / prevalence[0], part_of(progress, edges[j], edges[j + 1])
                )
                for j, name in enumerate(inputs.subgroups)
            }
            _remembered[key] = Calibration(method, found, _notices(method, found))
    return _remembered[key]


@contextmanager
def _one_at_a_time(key: object, progress: Progress) -> Iterator[None]:
    """A second thread waits for the first one's result, and can be cancelled while it does."""
    lock = _locks.setdefault(key, threading.Lock())
    while not lock.acquire(timeout=0.05):
        progress(0, "Calibrating")
    try:
        yield
    finally:
        lock.release()


@dataclass(frozen=True)
class _Job:
    study: Study
    plan: AnalysisPlan

    def first_events(self, information: float, progress: Progress) -> float:
        """The first look's events depend on m, which depends a little on them: a few pilots settle both."""
        events = 50.0 if TRAITS[self.plan.method].joint_model else 5 * information
        for _ in range(6):
            pilot = self._fitted(0, self._simulated(0, events, 0, _PILOT_TRIALS, progress))
            events, earlier = pilot.events_per_information * information, events
            if abs(events / earlier - 1) < 0.1:
                break
        return events

    def calibrated(self, subgroup: int, events: float, progress: Progress) -> SubgroupCalibration:
        # The joint model costs far more per fit, so it stops just inside the promise.
        goal = _PROMISED_ERROR * (0.95 if TRAITS[self.plan.method].joint_model else 0.6)
        seen, needed = np.empty((0, _CUTS, 2)), float(_BLOCK)
        while True:
            watch = part_of(progress, len(seen) / needed, min((len(seen) + _BLOCK) / needed, 1))
            seen = np.concatenate([seen, self._simulated(subgroup, events, len(seen), _BLOCK, watch)])
            found = self._fitted(subgroup, seen)
            needed = min(len(seen) * (found.se / found.events_per_information / goal) ** 2, _MOST_TRIALS)
            if len(seen) >= needed:
                return found

    def _simulated(self, subgroup: int, events: float, first: int, trials: int, progress: Progress) -> Floats:
        if events > _MOST_FIRST_EVENTS:
            raise InputError(
                f"The first look would need more than {_MOST_FIRST_EVENTS:,} events in a subgroup, too many to "
                "calibrate. Plan for a larger effect, or give the events per unit of information.",
                "design.events_per_information",
            )
        counts = np.rint(np.linspace(0.5, 2, _CUTS) * max(events, 8)).astype(np.int64)
        world, options = world_of(self.study, int(counts[-1])), options_of(self.plan)
        seen, estimators = np.empty((trials, _CUTS, 2)), (kernel_of(self.plan.method),)
        fill = with_estimators(_information_at, estimators, world, subgroup, counts, options)

        def work(start: int, stop: int) -> None:
            fill(first + start, np.empty(world.most_patients, PATIENT), seen[start:stop])

        doing = f"Calibrating {self.study.design.subgroups[subgroup]}"
        progress(0, doing)
        Batches(work, trials, available_threads()).run(lambda done: progress(done / trials, doing))
        return seen

    def _fitted(self, subgroup: int, seen: Floats) -> SubgroupCalibration:
        """Least squares through the origin, with a standard error that treats each trial as a unit."""
        ok = np.isfinite(seen[..., 1])
        events, information = (np.where(ok, seen[..., place], 0.0) for place in (0, 1))
        if ok.mean() < 0.2:
            raise InputError(
                f"{METHOD_NAMES[self.plan.method]} has no estimate in most simulated trials of "
                f"{self.study.design.subgroups[subgroup]}, so it cannot be calibrated. Check the scenario's visits, "
                "variances and most patients, or plan a later first look or another method.",
                "design.events_per_information",
            )
        products, squares = (events * information).sum(axis=1), (events**2).sum(axis=1)
        m = squares.sum() / products.sum()
        se = (squares - m * products).std(ddof=1) / math.sqrt(len(seen)) / products.mean()
        shown = [
            (seen[ok[:, cut], cut, 0], seen[ok[:, cut], cut, 1]) for cut in range(_CUTS) if ok[:, cut].any()
        ]
        return SubgroupCalibration(
            events_per_information=float(m),
            se=float(se),
            trials=len(seen),
            events=tuple(float(x.mean()) for x, _ in shown),
            information=tuple(float(y.mean()) for _, y in shown),
            information_sd=tuple(float(y.std()) for _, y in shown),
            failed_fits=float(1 - ok.mean()),
        )


@kernel
def _information_at(
    estimators: tuple[Estimator],
    world: World,
    subgroup: int,
    counts: Ints,
    options: Floats,
    first: int,
    patients: Records,
    seen: Floats,
) -> None:
    """Fill `seen[trial, cut]` with the events and the information, which is nan where the fit fails."""
    everyone = (1 << len(world.models)) - 1
    for row in range(len(seen)):
        trial, count = branch(branch(branch(0, _SEED), subgroup), first + row), any_int(0)
        for cut in range(len(counts)):
            count, when, reached = recruit(
                world, trial, patients, count, everyone, 1 << subgroup, counts[cut], math.inf
            )
            data, _ = cut_at(world, patients, count, subgroup, when, len(world.visits))
            found = estimators[0](data, options)
            seen[row, cut, 0] = counts[cut]
            seen[row, cut, 1] = found[SE] ** -2 if reached and found[STATUS] == OK else math.nan


def _notices(method: Method, subgroups: dict[str, SubgroupCalibration]) -> tuple[Notice, ...]:
    notices = []
    for name, found in subgroups.items():
        if (error := found.se / found.events_per_information) > _PROMISED_ERROR:
            message = f"The calibrated m of {name} has a standard error of {error:.1%} after {found.trials:,} trials."
            notices.append(Notice("calibration-imprecise", message))
        if found.failed_fits > 0.05:
            message = (
                f"{METHOD_NAMES[method]} had no estimate in {found.failed_fits:.0%} of the calibration fits of {name}. "
                "Its m comes from the others; simulate to see how often the first look fails."
            )
            notices.append(Notice("calibration-failed-fits", message))
    return tuple(notices)
