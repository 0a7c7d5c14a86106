"""Describing a cohort: counts, Kaplan–Meier curves, and the biomarker over time."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.data.cohort import Cohort
from core.study.populations import members, populations
from core.units import SAME_TIME


@dataclass(frozen=True)
class Counts:
    patients: int
    events: int
    samples: int
    with_two_samples: int  # patients sampled at two times or more
    median_survival: float | None  # years; None until it is reached


@dataclass(frozen=True, eq=False)
class Survival:
    """A step function: `share[k]` holds from `time[k]` on. It runs from 0 to the last follow-up."""

    time: Floats
    share: Floats
    censored: Ints  # the steps at which someone was censored

    @property
    def median(self) -> float | None:
        below = np.flatnonzero(self.share <= 0.5 + 1e-12)
        return float(self.time[below[0]]) if len(below) else None


def group(cohort: Cohort, population: int, arm: int | None = None) -> Cohort:
    """The patients of a population (a mask of subgroups), in one arm or both."""
    member = np.isin(cohort.subgroup, members(population))
    return cohort.keep(member if arm is None else member & (cohort.arm == arm))


def counts(cohort: Cohort) -> Counts:
    first, end = cohort.sample_start[:-1], cohort.sample_start[1:]
    sampled = end > first
    span = cohort.sample_time[end[sampled] - 1] - cohort.sample_time[first[sampled]]
    return Counts(
        patients=len(cohort),
        events=int(cohort.event.sum()),
        samples=len(cohort.sample_time),
        with_two_samples=int((span > SAME_TIME).sum()),
        median_survival=kaplan_meier(cohort).median,
    )


def events_by_population(cohort: Cohort) -> dict[str, int]:
    events = np.bincount(cohort.subgroup[cohort.event], minlength=len(cohort.subgroups))
    return {name: int(events[members(mask)].sum()) for name, mask in populations(cohort.subgroups).items()}


def kaplan_meier(cohort: Cohort) -> Survival:
    order = np.argsort(cohort.time)
    time, event = cohort.time[order], cohort.event[order]
    new = np.diff(time, prepend=-np.inf) > SAME_TIME
    first, step = np.flatnonzero(new), np.cumsum(new) - 1
    deaths = np.bincount(step[event], minlength=len(first))
    share = np.cumprod(1 - deaths / (len(time) - first))
    return Survival(np.r_[0.0, time[first]], np.r_[1.0, share], np.unique(step[~event]) + 1)


def numbers_at_risk(cohort: Cohort, times: Floats) -> Ints:
    return len(cohort) - np.searchsorted(np.sort(cohort.time), times - SAME_TIME)


def trajectories(cohort: Cohort, most_samples: int) -> tuple[Floats, Floats, int]:
    """Patients' samples as one path broken by NaN, and their number: evenly spaced ones, if there are many."""
    sampled = np.flatnonzero(np.diff(cohort.sample_start))
    chosen = np.zeros(len(cohort), bool)
    chosen[sampled[:: max(1, -(-len(cohort.sample_time) // most_samples))]] = True
    shown = cohort.keep(chosen)
    breaks = shown.sample_start[1:]
    return (
        np.insert(shown.sample_time, breaks, np.nan),
        np.insert(shown.sample_value, breaks, np.nan),
        len(shown),
    )


def median_trajectory(cohort: Cohort, most_bins: int = 10, fewest: int = 10) -> tuple[Floats, Floats]:
    """The median time and value in stretches of time with about as many samples each."""
    time, value = cohort.sample_time, cohort.sample_value
    if len(time) < fewest:
        return np.empty(0), np.empty(0)
    bins = min(most_bins, max(2, len(time) // fewest))  # One point alone would draw no line.
    stretch = np.searchsorted(np.quantile(time, np.arange(1, bins) / bins), time)
    parts = [stretch == each for each in np.unique(stretch)]
    return np.array([np.median(time[p]) for p in parts]), np.array([np.median(value[p]) for p in parts])
