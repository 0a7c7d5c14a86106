"""Durations that were counted in days, then written in a longer unit and rounded.

Day 100 is 3.29 months, which is 100.14 days. Taken as written, an event on the day of a cutoff would
be censored; and where the rounding goes down, a sample from the day of the event would be lost.
"""

import numpy as np

from core.arrays import Floats
from core.units import DAYS_PER_YEAR, SAME_TIME

_MOST_ROUNDING = 0.4  # days; weeks with one decimal need 0.35
_CHANCE = 1e-6


def rounding_in(years: Floats) -> float:
    """How many days these times miss whole days by, if they are all too close for chance; or else 0."""
    days = np.unique(years) * DAYS_PER_YEAR
    worst = float(np.abs(days - np.round(days)).max())
    rounded = SAME_TIME * DAYS_PER_YEAR < worst < _MOST_ROUNDING and (2 * worst) ** len(days) < _CHANCE
    return worst if rounded else 0.0


def on_whole_days(years: Floats, rounding: float) -> Floats:
    """With each time that is within `rounding` of a whole day moved to that day."""
    whole = np.round(years * DAYS_PER_YEAR)
    return np.where(np.abs(years * DAYS_PER_YEAR - whole) <= rounding, whole / DAYS_PER_YEAR, years)
