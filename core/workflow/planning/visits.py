"""The visit schedule that an earlier study's samples followed."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.units import SAME_TIME, YEARS_PER

# The schedule is read while this many patients, and this share of them, are still followed.
_FEWEST_FOLLOWED, _LEAST_SHARE = 5, 0.05
# Visits count as evenly spaced where none is further from its place than this share of the spacing.
_EVEN = 0.25
_FEWEST_EVEN_GAPS = 3


class Schedule(NamedTuple):
    """Under the scenario's names."""

    visit_weeks: tuple[float, ...]
    then_every_months: float | None
    last_visit_years: float | None


def schedule_of(cohort: Cohort) -> Schedule:
    """A schedule that gives a patient, for as long as they are followed, as many samples as these had.

    Real visits come early or late and some are missed, whereas the simulator keeps every visit. So the k-th
    visit is put where the mean number of samples so far, among patients still followed, passes k − ½.
    """
    ends = np.sort(cohort.time[np.diff(cohort.sample_start) > 0])
    fewest = min(max(_FEWEST_FOLLOWED, math.ceil(_LEAST_SHARE * len(ends))), (len(ends) + 1) // 2)
    seen_until, times = ends[-fewest], np.sort(cohort.sample_time)
    times = times[times <= max(seen_until + SAME_TIME, times[0])]
    so_far = np.cumsum(1 / (len(ends) - np.searchsorted(ends, times - SAME_TIME)))
    visits = times[np.searchsorted(so_far, np.arange(0.5, so_far[-1], 1))] if so_far[-1] > 0.5 else times[:1]

    even = _even_from(visits)
    spaced = visits[-_FEWEST_EVEN_GAPS - 1 :] if even is None else visits[even:]
    gap = (spaced[-1] - spaced[0]) / max(len(spaced) - 1, 1)
    months = max(float(f"{gap / YEARS_PER['months']:.2g}"), 0.15)
    # Sampling had not stopped if the next visit was not yet overdue when the follow-up ran out.
    goes_on = len(visits) > 1 and seen_until - visits[-1] < 2 * gap
    if even is None:
        return Schedule(_in_weeks(visits), months if goes_on else None, None)
    last = visits[even] + (len(spaced) - 1) * months * YEARS_PER["months"]
    until = math.ceil(100 * (last + YEARS_PER["weeks"] / 2)) / 100
    return Schedule(_in_weeks(visits[: even + 1]), months, None if goes_on else until)


def _even_from(visits: Floats) -> int | None:
    """The first visit from which the rest are evenly spaced."""
    for first in range(len(visits) - _FEWEST_EVEN_GAPS):
        places, gap = np.linspace(visits[first], visits[-1], len(visits) - first, retstep=True)
        if gap > 0 and np.abs(visits[first:] - places).max() <= _EVEN * gap:
            return first
    return None


def _in_weeks(visits: Floats) -> tuple[float, ...]:
    return tuple(float(round(visit / YEARS_PER["weeks"])) for visit in visits)
