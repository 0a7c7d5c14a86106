"""Durations that were counted in days, then written in a longer unit and rounded.

Day 100 is 3.29 months, which is 100.14 days. Taken as written, an event on the day of a cutoff would
be censored; and where the rounding goes down, a sample from the day of the event would be lost.
"""

import numpy as np

from core.arrays import Floats
from core.units import DAYS_PER_YEAR, SAME_TIME, YEARS_PER

_MOST_ROUNDING = 0.4  # days; weeks with one decimal need 0.35
_CHANCE = 1e-6
# The days that other programs give a unit.
_OTHER_LENGTHS = {"months": (30.0, 30.4, 365 / 12, 30.5, 28.0), "years": (365.0, 360.0)}


def rounding_in(years: Floats) -> float:
    """How many days these times miss whole days by, if they are all too close for chance; or else 0."""
    days = np.unique(years) * DAYS_PER_YEAR
    worst = float(np.abs(days - np.round(days)).max())
    rounded = SAME_TIME * DAYS_PER_YEAR < worst < _MOST_ROUNDING and (2 * worst) ** len(days) < _CHANCE
    return worst if rounded else 0.0


def doubt_in(years: Floats, unit: str) -> Floats:
    """By how many days each time may be out, for being rounded coarsely or counted in a unit of another length."""
    days, length = years * DAYS_PER_YEAR, YEARS_PER[unit] * DAYS_PER_YEAR
    written, doubt = days / length, np.zeros(len(years))
    if np.abs(days - np.round(days)).max() < 1e-3:
        return doubt
    for step in (0.01, 0.1, 1.0):
        if np.allclose(written / step, np.round(written / step), 0, 1e-6):
            doubt[:] = step * length / 2
    for other in _OTHER_LENGTHS.get(unit, ()):
        counted = written * other
        if np.abs(counted - np.round(counted)).max() < 1e-3 or rounding_in(counted / DAYS_PER_YEAR):
            return doubt + np.abs(np.round(counted) - days)
    return doubt


def on_whole_days(years: Floats, rounding: float) -> Floats:
    """With each time that is within `rounding` of a whole day moved to that day."""
    whole = np.round(years * DAYS_PER_YEAR)
    return np.where(np.abs(years * DAYS_PER_YEAR - whole) <= rounding, whole / DAYS_PER_YEAR, years)
