"""The data as they stood on a date, and the date on which an event count was reached."""

import datetime
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.data.dates import day_of
from core.problems import InputError
from core.study.populations import members
from core.units import DAYS_PER_YEAR, SAME_TIME


def entry_days(cohort: Cohort) -> Floats:
    if cohort.entry is None:
        raise InputError(
            "A cutoff needs each patient's date of entry. Choose patients.entry.", "patients.entry"
        )
    return cohort.entry


def last_day(cohort: Cohort) -> int:
    """The day to which the data reach."""
    return round(float((entry_days(cohort) + cohort.time * DAYS_PER_YEAR).max()))


def cut_at(cohort: Cohort, cutoff: datetime.date) -> Cohort:
    """Leave out later entries and samples, and censor later events. What falls on the day counts."""
    allowed = (day_of(cutoff) - entry_days(cohort)) / DAYS_PER_YEAR
    ended = cohort.time <= allowed + SAME_TIME
    time = np.where(ended, cohort.time, allowed)
    end = time[cohort.sample_patient]
    censored = replace(
        cohort, time=time, event=cohort.event & ended, sample_time=np.minimum(cohort.sample_time, end)
    )
    return censored.keep(allowed >= 0, cohort.sample_time <= end + SAME_TIME)


def event_days(cohort: Cohort, population: int) -> Floats:
    """The first day whose cut holds each event of a population (a mask of subgroups), in order."""
    days = np.ceil(entry_days(cohort) + (cohort.time - SAME_TIME) * DAYS_PER_YEAR)
    return np.sort(days[cohort.event & np.isin(cohort.subgroup, members(population))])
