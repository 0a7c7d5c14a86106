"""The date on which a number of events will be reached; see docs/diagnostics.md. It never reads the arms."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.data.dates import date_of, day_of
from core.diagnostics.findings import Forecast
from core.diagnostics.hazards import Hazards, pooled_hazards
from core.diagnostics.recruitment import Pace, has_stopped, recent_pace
from core.problems import InputError, Progress, no_progress
from core.units import DAYS_PER_YEAR
from core.words import listed

FUTURES = 1000
FARTHEST_YEARS = 16
FEWEST_EVENTS = 3
FASTEST_PER_WEEK = 500
# A censored patient last seen longer ago than this is taken to be lost to follow-up.
SILENT_DAYS = 183


@dataclass(frozen=True)
class _Trial:
    """The counted subgroups as they stand. Days are counted from the day of the data."""

    hazards: Sequence[Hazards]
    entry: Sequence[Floats]  # of the patients still at risk, by subgroup
    followed: Sequence[Floats]  # their years so far
    recruited: Floats  # the patients so far in each of these subgroups, then in any that compete for recruits
    per_day: float
    rate_count: int | None  # the patients behind an estimated rate
    room: float  # how many more may enter

    def future(self, days: float, random: np.random.Generator) -> Floats:
        """The days of the events to come, rising; complete up to `days`."""
        per_day = self.per_day * (random.gamma(self.rate_count) / self.rate_count if self.rate_count else 1)
        arrivals = np.sort(random.uniform(0, days, random.poisson(per_day * days)))
        arrivals = arrivals[: int(min(len(arrivals), self.room))]
        shares = np.cumsum(random.gamma(self.recruited))
        subgroup = np.searchsorted(shares, shares[-1] * random.random(len(arrivals)))
        events = []
        for j, hazards in enumerate(self.hazards):
            new = arrivals[subgroup == j]
            years = hazards.years_to_event(np.append(self.followed[j], np.zeros(len(new))), random)
            events.append(np.append(self.entry[j], new) + years * DAYS_PER_YEAR)
        # An event since a patient was last seen is still to be reported.
        return np.sort(np.maximum(np.concatenate(events), 1e-9))


def forecast(
    cohort: Cohort,
    subgroups: Sequence[str],
    target: int,
    *,
    selected: bool = True,
    as_of: datetime.date | None = None,
    selected_on: datetime.date | None = None,
    patients_per_week: float | None = None,
    max_patients: int | None = None,
    seed: int = 1,
    progress: Progress = no_progress,
) -> Forecast:
    """When `subgroups` will have `target` events between them.

    If they are `selected`, they alone recruit; before the selection they get their share so far.
    `patients_per_week` is the rate of all who recruit. By default it is their own in the last year, or
    since `selected_on`, and 0 if they have stopped. `as_of` is the data's cutoff, by default their last date.
    """
    if cohort.entry is None or not len(cohort):
        raise InputError("A forecast needs each patient's date of entry. Map that column.", "patients.entry")
    if patients_per_week is not None and not 0 <= patients_per_week <= FASTEST_PER_WEEK:
        raise InputError(f"Give a recruitment rate from 0 to {FASTEST_PER_WEEK} patients a week.")
    if target < 1:
        raise InputError("Give a number of events of 1 or more to forecast.")
    ends = cohort.entry + cohort.time * DAYS_PER_YEAR
    today = max(float(ends.max()), day_of(as_of) if as_of else -math.inf)
    indices = [cohort.subgroups.index(name) for name in subgroups]
    inside, entry = np.isin(cohort.subgroup, indices), cohort.entry - today
    past = np.sort(ends[cohort.event & inside])
    recruits = entry[inside] if selected else entry
    # Until the selection, the whole trial can show a stop that a small subgroup alone could not.
    stopped = has_stopped(recruits) or (selected_on is None and has_stopped(entry))
    since = day_of(selected_on) - today if selected_on else None
    pace = Pace(0, 0.0) if stopped else recent_pace(recruits, since)
    rate, rate_count = (
        (pace.per_week, pace.patients) if patients_per_week is None else (patients_per_week, None)
    )

    if len(past) >= target:
        reached, grid, counts = np.full(1, past[target - 1] - today), np.zeros(0), np.zeros((1, 0))
    else:
        room = math.inf if max_patients is None else max(0, max_patients - len(cohort))
        trial = _trial(cohort, entry, indices, selected, rate / 7, rate_count, room)
        reached, grid, counts = _simulate(trial, target - len(past), seed, progress)

    def date_at(day: float) -> datetime.date:
        return date_of(math.floor(day + 1e-6))

    days = today + np.quantile(reached, (0.05, 0.5, 0.95), method="inverted_cdf")
    earliest, date, latest = (date_at(day) if math.isfinite(day) else None for day in days)
    lower, upper = len(past) + np.quantile(counts, (0.05, 0.95), axis=0)
    goal = f"{target:,} events in {listed(subgroups)}"
    assumed = f"At {rate:.3g} {'patient' if f'{rate:.3g}' == '1' else 'patients'} a week"
    assumed += "" if selected else " in the whole trial"
    return Forecast(
        subgroups=tuple(subgroups),
        target=target,
        events=len(past),
        as_of=date_at(today),
        date=date,
        earliest=earliest,
        latest=latest,
        patients_per_week=rate,
        rate_estimated=patients_per_week is None,
        answer=_answer(goal, len(past) >= target, earliest, date, latest, assumed if rate else ""),
        past_dates=tuple(map(date_at, past)),
        past_events=tuple(range(1, len(past) + 1)),
        dates=tuple(map(date_at, today + grid)),
        expected=tuple((len(past) + counts.mean(axis=0)).tolist()),
        lower=tuple(lower.tolist()),
        upper=tuple(upper.tolist()),
        selected=selected,
        rate_since=None if stopped else date_at(today - pace.days),
        stopped_on=date_at(today + recruits.max()) if stopped and len(recruits) else None,
    )


def _trial(
    cohort: Cohort,
    entry: Floats,
    indices: Sequence[int],
    selected: bool,
    per_day: float,
    rate_count: int | None,
    room: float,
) -> _Trial:
    lost = ~cohort.event & (entry + cohort.time * DAYS_PER_YEAR < -SILENT_DAYS)
    at_risk = ~cohort.event & ~lost
    members = [cohort.subgroup == index for index in indices]
    for index, own in zip(indices, members, strict=True):
        if cohort.event[own].sum() < FEWEST_EVENTS or cohort.time[own].max() <= 0:
            raise InputError(
                f"A forecast needs some follow-up and at least {FEWEST_EVENTS} events in "
                f"{cohort.subgroups[index]}, which has {cohort.event[own].sum()}. Wait for more."
            )
    recruited = [own.sum() for own in members]
    return _Trial(
        hazards=[pooled_hazards(cohort.time[own], cohort.event[own], lost[own]) for own in members],
        entry=[entry[own & at_risk] for own in members],
        followed=[cohort.time[own & at_risk] for own in members],
        recruited=np.array([*recruited, 0 if selected else len(cohort) - sum(recruited)], float),
        per_day=per_day,
        rate_count=rate_count,
        room=room,
    )


def _simulate(trial: _Trial, needed: int, seed: int, progress: Progress) -> tuple[Floats, Floats, Floats]:
    """Each future's day of the last event needed, a grid of days, and each future's events on it."""
    random = np.random.default_rng(seed)

    def day_reached(events: Floats, days: float) -> float:
        return events[needed - 1] if len(events) >= needed and events[needed - 1] <= days else math.inf

    # Look only as far ahead as nearly every future needs.
    days = DAYS_PER_YEAR / 8
    while days < FARTHEST_YEARS * DAYS_PER_YEAR and any(
        day_reached(trial.future(days, random), days) > days for _ in range(FUTURES // 5)
    ):
        days *= 2
    grid = np.unique(np.linspace(0, days, 241).round())
    reached, counts = np.empty(FUTURES), np.empty((FUTURES, len(grid)))
    for k in range(FUTURES):
        if k % 50 == 0:
            progress(k / FUTURES, "Forecasting events")
        events = trial.future(grid[-1], random)
        reached[k], counts[k] = day_reached(events, days), np.searchsorted(events, grid, "right")
    shown = grid <= max(30, 1.2 * np.quantile(reached, 0.95, method="inverted_cdf"))
    return reached, grid[shown], counts[:, shown]


def _answer(
    goal: str,
    done: bool,
    earliest: datetime.date | None,
    date: datetime.date | None,
    latest: datetime.date | None,
    pace: str,
) -> str:
    if done:
        return f"The {goal} were reached on {date}."
    pace = pace or "With no more recruitment"
    if date is None:
        return f"{pace}, {goal} are unlikely to be reached within {FARTHEST_YEARS} years."
    limits = f"{earliest} to {latest}" if latest else f"from {earliest}, and they may never be reached"
    return f"{pace}, {goal} are expected on {date} (90% interval: {limits})."
