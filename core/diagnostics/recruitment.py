"""The pace of recruitment that dates of entry show. Days count from the day of the data, so are at most 0."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.units import DAYS_PER_YEAR

# Recruitment has stopped if the time since the last entry is both this long and this unlikely at the
# earlier pace. A shorter pause can be a holiday, or a delay in entering data.
SHORTEST_STOP_DAYS = 60
STOP_CHANCE = 0.01
# A shorter time since the selection says too little about the pace since then.
SHORTEST_WINDOW_DAYS = 90


@dataclass(frozen=True)
class Pace:
    patients: int
    days: float  # in which they entered, up to the day of the data

    @property
    def per_week(self) -> float:
        return 7 * self.patients / self.days if self.patients else 0.0


def recent_pace(entry: Floats, since: float | None = None) -> Pace:
    """Over the last year, or `since` the pace could change, or since the first, who only starts the clock."""
    days = min(DAYS_PER_YEAR, -float(entry.min(initial=0)))
    if since is not None and -since >= SHORTEST_WINDOW_DAYS:
        days = min(days, -since)
    return Pace(int(np.sum(entry > -days)), days)


def has_stopped(entry: Floats) -> bool:
    """The chance is that of no arrival in a Poisson process, whose rate is as uncertain as its count."""
    pause = -float(entry.max(initial=-np.inf))
    if not SHORTEST_STOP_DAYS <= pause < DAYS_PER_YEAR:
        return pause >= DAYS_PER_YEAR
    before = recent_pace(entry + pause)
    return before.patients > 0 and (1 + pause / before.days) ** -before.patients < STOP_CHANCE
