"""The events per unit of information under a scenario; see "Calibrating m" in docs/methods.md."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar, cast

import numpy as np

from core.arrays import Floats
from core.design.kinds import solve_design
from core.estimation.fit import kernel_of
from core.estimation.inputs import options_of
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.simulation.estimator_pointers import with_estimators
from core.simulation.information import Cuts, information_at
from core.simulation.results import Calibration, SubgroupCalibration
from core.simulation.scenario import experimental_share, world_of
from core.simulation.threads import Batches, available_threads
from core.simulation.world import PATIENT
from core.study.methods import METHOD_NAMES, TRAITS, Method, is_ratio
from core.study.model import AnalysisPlan, Study
from core.study.plan import TrialPlan, plan_of

Found = TypeVar("Found")

_AROUND_FIRST = np.linspace(0.5, 2, 10)
# The last look's events are found with the first look's m, which is too small, so these lean above them.
_AROUND_LAST = np.array([0.95, 1.1, 1.25])
# The last look's events are rounded to a power of this, so that a small edit needs no new calibration.
_EVENTS_STEP = 1.1
_PILOT_TRIALS = 40
_MOST_TRIALS = 4_000
_MOST_FIRST_EVENTS = 5_000
_PROMISED_ERROR = 0.01

_remembered: dict[object, object] = {}
_locks: dict[object, threading.Lock] = {}


def calibrate(study: Study, method: Method, effect: float, progress: Progress = no_progress) -> Calibration:
    """Each subgroup's m for a method, in a design for the benefit `effect`.

    A hazard ratio is calibrated around the first look. The information on a difference in years grows
    more slowly than the events do, so it is calibrated around the last, where the power is decided.
    """
    plan, settings = plan_of(study), {key: getattr(study.analysis, key) for key in TRAITS[method].settings}
    job, shares = _Job(study, AnalysisPlan(method, **settings)), plan.prevalence
    setting = (study.scenario, experimental_share(study), plan.subgroups, shares, job.plan)
    pilot = part_of(progress, 0, 0.1)
    if plan.events:
        first = float(plan.events[0])
    else:
        information = plan.first_look_information(effect)
        first = _once((setting, information), pilot, lambda: job.first_events(information, pilot))
    last = None if is_ratio(method) else _last_events(job, plan, effect, first, pilot)

    def calibrated() -> Calibration:
        found, edges = {}, np.linspace(0.1, 1, len(shares) + 1)
        for j, name in enumerate(plan.subgroups):
            if last is None:
                cuts = _around_first(j, first * shares[j] / shares[0])
            else:
                cuts = Cuts(j, np.rint(_AROUND_LAST * last).astype(np.int64), math.ceil(first))
            found[name] = job.calibrated(cuts, part_of(progress, edges[j], edges[j + 1]))
        return Calibration(method, found, _notices(method, found))

    return _once((setting, first, last), progress, calibrated)


def _last_events(job: "_Job", plan: TrialPlan, effect: float, first: float, progress: Progress) -> float:
    if len(plan.events) == 2:
        return plan.events[1] / _AROUND_LAST[1]
    m = job.pilot(first, progress) if plan.events else first / plan.first_look_information(effect)
    last = solve_design(replace(plan, events_per_information=(m,) * len(plan.subgroups)), effect).events[-1]
    return float(_EVENTS_STEP ** round(math.log(last, _EVENTS_STEP)))


def _around_first(subgroup: int, events: float) -> Cuts:
    if events > _MOST_FIRST_EVENTS:
        raise InputError(
            f"The first look would need more than {_MOST_FIRST_EVENTS:,} events in a subgroup, too many to "
            "calibrate. Plan for a larger effect, or give the events per unit of information.",
            "design.events_per_information",
        )
    return Cuts(subgroup, np.rint(_AROUND_FIRST * max(events, 8)).astype(np.int64), 0)


def _once(key: object, progress: Progress, compute: Callable[[], Found]) -> Found:
    with _one_at_a_time(key, progress):
        if key not in _remembered:
            _remembered[key] = compute()
    return cast(Found, _remembered[key])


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
            events, earlier = self.pilot(events, progress) * information, events
            if abs(events / earlier - 1) < 0.1:
                break
        return events

    def pilot(self, events: float, progress: Progress) -> float:
        """A rough m of the first subgroup, around a first look with these events."""
        seen = self._simulated(_around_first(0, events), 0, _PILOT_TRIALS, progress)
        return self._fitted(0, seen).events_per_information

    def calibrated(self, cuts: Cuts, progress: Progress) -> SubgroupCalibration:
        # The joint model costs far more per fit, so it looks sooner, and stops just inside the promise.
        block, share = (40, 0.95) if TRAITS[self.plan.method].joint_model else (100, 0.6)
        seen, needed, goal = np.empty((0, len(cuts.events), 2)), float(block), _PROMISED_ERROR * share
        while True:
            watch = part_of(progress, len(seen) / needed, min((len(seen) + block) / needed, 1))
            seen = np.concatenate([seen, self._simulated(cuts, len(seen), block, watch)])
            found = self._fitted(cuts.subgroup, seen)
            needed = min(len(seen) * (found.se / found.events_per_information / goal) ** 2, _MOST_TRIALS)
            if len(seen) >= needed:
                return found

    def _simulated(self, cuts: Cuts, first: int, trials: int, progress: Progress) -> Floats:
        world, seen = world_of(self.study, int(cuts.events[-1])), np.empty((trials, len(cuts.events), 2))
        fill = with_estimators(
            information_at, (kernel_of(self.plan.method),), world, cuts, options_of(self.plan)
        )

        def work(start: int, stop: int) -> None:
            fill(first + start, np.empty(world.most_patients, PATIENT), seen[start:stop])

        doing = f"Calibrating {self.study.design.subgroups[cuts.subgroup]}"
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
            (seen[ok[:, cut], cut, 0], seen[ok[:, cut], cut, 1])
            for cut in range(seen.shape[1])
            if ok[:, cut].any()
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
