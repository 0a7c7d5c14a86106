"""The patients and the years that a design needs under its scenario; see docs/simulation.md.

These are expected values, worked out from the survival curves, so they can follow the inputs at once.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from core.arrays import Floats
from core.design.design import Design
from core.estimation.joint.curves import JointParameters, survival
from core.problems import Notice
from core.simulation.models import untreated
from core.simulation.scenario import LONGEST_YEARS, allocation_notices, scenario_of, subgroup_models, world_of
from core.simulation.summary import selectable
from core.simulation.world import World
from core.study.model import Study
from core.study.populations import FULL, NONE, members
from core.words import listed

_AGES = np.concatenate([[0], np.geomspace(0.005, LONGEST_YEARS, 28)])
_FINE_AGES = np.concatenate([[0], np.geomspace(0.0005, LONGEST_YEARS, 600)])
_CURVE_POINTS = 121
_FAR_YEARS = 10_000.0


@dataclass(frozen=True, eq=False)
class Course:
    """The trial that follows one selection. Tuples run over its looks."""

    years: tuple[float | None, ...]  # from the start; None if the events are not expected ever to come
    patients: tuple[float | None, ...]  # who have entered, a dropped subgroup's among them
    events: tuple[int, ...]  # as planned: in the first subgroup, then in the selected population
    times: Floats
    recruited: Floats  # at each of `times`
    observed: Floats  # events in the selected population, or in the first subgroup if none is selected


@dataclass(frozen=True, eq=False)
class Timeline:
    courses: dict[str, Course]  # by selected population, and "none"
    notices: tuple[Notice, ...]


def timeline_of(study: Study, design: Design) -> Timeline:
    world, cap = world_of(study, 1), scenario_of(study).max_patients or math.inf
    deaths = np.array([_events_by_age(world, j, model) for j, model in enumerate(subgroup_models(study))])
    first = _Flow(world, deaths, cap, 2 ** len(deaths) - 1, math.inf).time_of(1, design.events[0])
    courses, barely = {}, []
    for name, mask in (selectable(design) | {NONE: 0}).items():
        flow = _Flow(world, deaths, cap, mask or 2 ** len(deaths) - 1, first)
        later = [max(flow.time_of(mask, events), first) for events in design.events[1:]] if mask else []
        courses[name] = _course(flow, mask or 1, [first, *later], design.events)
        # Near the end of the events, chance alone stretches the wait by years, and the mean with it.
        last = courses[name].events[-1]
        if courses[name].years[-1] is not None and flow.events(mask or 1, _FAR_YEARS) < last + 2 * math.sqrt(
            last
        ):
            barely.append(name)
    return Timeline(courses, (*allocation_notices(study), *_notices(courses, barely)))


class _Flow:
    """Expected entries and events over calendar time, when the subgroups in `kept` go on after `selected_at`."""

    def __init__(self, world: World, deaths: Floats, cap: float, kept: int, selected_at: float) -> None:
        prevalence = world.models["prevalence"]
        edges = np.union1d([0, *world.recruitment_knots, min(selected_at, _FAR_YEARS)], [_FAR_YEARS])
        rate = world.patients_per_year[np.searchsorted(world.recruitment_knots, edges[:-1], side="right")]
        later = np.where(kept >> np.arange(len(prevalence)) & 1, prevalence, 0.0)
        later *= (1.0 if later.all() else world.enriched_rate) / later.sum()
        rates = rate[:, None] * np.where(edges[:-1, None] < selected_at, prevalence, later)
        entered = np.vstack([np.zeros(len(prevalence)), np.cumsum(rates * np.diff(edges)[:, None], axis=0)])
        self._closes = float(np.interp(cap, entered.sum(axis=1), edges))
        self._edges, self._entered, self._deaths = edges, entered, deaths

    def recruited(self, time: float) -> float:
        return float(np.interp(min(time, self._closes), self._edges, self._entered.sum(axis=1)))

    def events(self, mask: int, time: float) -> float:
        # Whoever has the event at some age has had it by now if they entered that long ago.
        latest = np.minimum(time - (_FINE_AGES[1:] + _FINE_AGES[:-1]) / 2, self._closes)
        return sum(
            float(self._deaths[j] @ np.interp(latest, self._edges, self._entered[:, j]))
            for j in members(mask)
        )

    def time_of(self, mask: int, events: int) -> float:
        if self.events(mask, _FAR_YEARS) <= events:
            return math.inf
        return float(brentq(lambda time: self.events(mask, time) - events, 0, _FAR_YEARS, xtol=1e-6))


def _events_by_age(world: World, subgroup: int, model: JointParameters) -> Floats:
    """The chance that an entrant's event is seen, in each interval between the fine ages."""
    control, share = untreated(model), world.experimental_share
    alive = (1 - share) * _alive(control, 0) + share * (
        _alive(control, 0) if model == control else _alive(model, 1)
    )
    followed = np.exp(-world.models[subgroup]["dropout"] * (_FINE_AGES[1:] + _FINE_AGES[:-1]) / 2)
    return -np.diff(alive) * followed


@lru_cache(maxsize=32)
def _alive(model: JointParameters, arm: int) -> Floats:
    """Each point of a curve is a triple integral, so a few are worked out, and the rest are interpolated."""
    ages = np.union1d(_AGES, [knot for knot in model.knots if knot < LONGEST_YEARS])
    return PchipInterpolator(ages, survival(model, arm, ages))(_FINE_AGES)


def _course(flow: _Flow, counted: int, years: list[float], events: tuple[int, ...]) -> Course:
    reached = [time for time in years if time < math.inf]
    end = reached[-1] if len(reached) == len(years) else max(2 * max(reached, default=0), 10)
    times = np.union1d(np.linspace(0, end, _CURVE_POINTS), reached)
    return Course(
        years=tuple(time if time < math.inf else None for time in years),
        patients=tuple(flow.recruited(time) if time < math.inf else None for time in years),
        events=events[: len(years)],
        times=times,
        recruited=np.array([flow.recruited(time) for time in times]),
        observed=np.array([flow.events(counted, time) for time in times]),
    )


def _notices(courses: dict[str, Course], barely: list[str]) -> list[Notice]:
    short = [name for name, course in courses.items() if course.years[-1] is None]
    cases = (
        ("events-out-of-reach", short, "are not expected to have enough events for the {}."),
        (
            "events-barely-in-reach",
            barely,
            "are expected to have barely enough events for the {}. Its time is then very uncertain, and often "
            "far later than shown.",
        ),
    )
    notices = []
    for code, names, finding in cases:
        if names:
            look = "first look" if NONE in names else f"last look, if the selection is {listed(names, 'or')}"
            message = (
                f"The patients who enter {finding.format(look)} Recruit more patients, or plan fewer events."
            )
            notices.append(Notice(code, message, prominent=bool({FULL, next(iter(courses))} & set(names))))
    return notices
