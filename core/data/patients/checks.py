"""Rules for patients who can be analysed but look wrong; see "Checks" in docs/data.md.

Each rule is given the rows in use, of which there is one for each patient.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from core.arrays import Floats
from core.data.cells import is_missing, listed, match_key, without_zeros
from core.data.cohort import Cohort
from core.data.cut import entry_days
from core.data.dates import is_date, written_day
from core.data.fields import read_ids
from core.data.remedy import keeping_one, remedy
from core.data.rows import Rows
from core.data.stand_ins import coded_times
from core.data.table import Column
from core.data.whole_days import doubt_in
from core.study.mapping import PatientsSource
from core.units import DAYS_PER_YEAR, YEARS_PER

# A month of 30 days in place of 30.4375 is off by 1.5%.
_MOST_DRIFT = 0.02


def _similar_identifiers(rows: Rows, source: PatientsSource, cohort: Cohort) -> None:
    ids = read_ids(rows)
    folded = Column.of(without_zeros(cell).casefold().replace(" ", "") for cell in ids.values)
    alike = (np.bincount(folded.codes) > 1)[folded.codes][ids.codes]
    message = (
        f"Identifiers such as {listed(ids.take(alike).values, 4)} differ only in letter case, spaces or "
        "zeros that a number would lose. They were taken as different patients."
    )
    rows.warn(alike, "similar-identifiers", message, "id")


def _unlikely_unit(rows: Rows, source: PatientsSource, cohort: Cohort) -> None:
    longest = cohort.time.max()
    if longest > 40:
        marked, message = cohort.time > 40, f"Follow-up runs to {longest:,.0f} years."
    elif len(cohort) >= 10 and longest * DAYS_PER_YEAR < 14:
        marked, message = (
            cohort.time <= longest,
            f"No patient is followed beyond {longest * DAYS_PER_YEAR:.3g} days.",
        )
    else:
        return
    written = longest / YEARS_PER[source.unit] if source.time and source.unit else np.nan
    likely = [unit for unit, years in YEARS_PER.items() if 0.25 < written * years < 20]
    offers = [remedy(f"Read the follow-up as {unit}", source, unit=unit) for unit in likely]
    rows.warn(marked, "unit-looks-wrong", f"{message} Check patients.unit.", "unit", offers)


def _coded_follow_up(rows: Rows, source: PatientsSource, cohort: Cohort) -> None:
    if not (source.time and source.unit):
        return
    written = np.round((cohort.time + source.study_day / DAYS_PER_YEAR) / YEARS_PER[source.unit], 6)
    codes = coded_times(written)
    message = (
        f'{{rows}} with {listed(codes)} in "{source.time}", which looks like a code for a missing value but '
        "was used as the follow-up. If it is a code, fill in the time."
    )
    rows.warn(np.isin(written, codes), "missing-value-code", message, "time")


def _endpoints_between_patients(rows: Rows, source: PatientsSource, cohort: Cohort) -> None:
    if not (rows.has("PARAMCD") and rows.has("CNSR")):
        return
    column = rows.column("PARAMCD", "where").matching()
    if len(column.values) > 1 and not rows.is_filtered_on("PARAMCD"):
        message = (
            f"The patients' rows are for different endpoints, {listed(column.values)}. Keep one with a filter "
            "on PARAMCD (patients.where)."
        )
        rare = column.codes != np.bincount(column.codes).argmax()
        rows.warn(rare, "mixed-endpoints", message, "where", keeping_one(source, "PARAMCD", column.values))


PATIENT_CHECKS = (_similar_identifiers, _unlikely_unit, _coded_follow_up, _endpoints_between_patients)


def check_against_dates(rows: Rows, source: PatientsSource, cohort: Cohort, cutoff_day: int) -> None:
    """At a cutoff, entry plus follow-up must be the very day of the event. A column of end dates can tell."""
    if not source.time:
        return
    days = cohort.time * DAYS_PER_YEAR
    candidates = [(name, days - span) for name, span in _spans(rows, source, cohort)]
    # Dates that are blank, such as those of death for the living, agree with anything.
    fitting = [
        (n, extra) for n, extra in candidates if (np.abs(extra) > 2 + _MOST_DRIFT * days).mean() <= 0.05
    ]
    if not fitting:
        _events_near_the_cutoff(rows, source, cohort, cutoff_day)
        return
    name, extra = min(fitting, key=lambda pair: np.nanmedian(np.abs(pair[1])))
    known = extra[~np.isnan(extra)]
    by_dates = [remedy(f'Use the dates in "{name}"', source, time=None, end=name, study_day=False)]
    by_dates = by_dates if len(known) == len(extra) else []
    if not source.study_day and (np.abs(known - 1) < 0.01).mean() >= 0.9:
        message = (
            f'"{source.time}" counts the day of entry as day 1, so an event on the day of the cutoff looks '
            "later and is censored. Turn patients.study_day on."
        )
        offers = [remedy("Entry is day 1", source, study_day=True), *by_dates]
        rows.warn(extra > 0.5, "first-day-counted", message, "study_day", offers)
    elif (np.abs(known) > 0.01).mean() > 0.1:
        message = (
            f'Entry plus "{source.time}" misses the date in "{name}" by about {np.median(np.abs(known)):.2g} days, '
            "so an event near the cutoff may fall on its wrong side. Give the dates as patients.end instead."
        )
        code = (
            "first-day-counted" if np.median(known) > 0.5 and not source.study_day else "follow-up-off-dates"
        )
        rows.warn(np.abs(extra) > 0.01, code, message, "end", by_dates)


def _events_near_the_cutoff(rows: Rows, source: PatientsSource, cohort: Cohort, cutoff_day: int) -> None:
    """With no dates to go by, a time in a long unit may not say on which side of the cutoff an event fell."""
    if source.unit in (None, "days"):
        return
    after = entry_days(cohort) + cohort.time * DAYS_PER_YEAR - cutoff_day
    doubt, first_day = doubt_in(cohort.time, source.unit), not source.study_day
    near = cohort.event & (after > 1e-3 - doubt) & (after <= doubt + first_day + 1e-3)
    start = f"{{rows}} with an event so near the cutoff that a time in {source.unit} cannot tell on which side it fell."
    if doubt.any():
        rows.warn(near, "event-near-cutoff", f"{start} Give the dates as patients.end instead.", "end")
    else:
        advice = "If the times count the day of entry as day 1, turn patients.study_day on."
        rows.note(near & (np.abs(after - 1) < 1e-3), "event-near-cutoff", f"{start} {advice}")


def _spans(rows: Rows, source: PatientsSource, cohort: Cohort) -> Iterator[tuple[str, Floats]]:
    """For each column of dates, the days from entry."""
    table = rows.table

    def holds_dates(name: str) -> bool:
        index = table.find(name)[0]
        cells = [row[index] for row in table.head[:20] if not is_missing(row[index])]
        return bool(cells) and all(map(is_date, cells)) and match_key(name) != match_key(source.entry)

    for name, column in rows.other_columns((), holds_dates, named_only=True):
        for order in (source.date_order,) if source.date_order else ("dmy", "mdy"):
            days = column.map(partial(written_day, order=order), np.float64)
            if (np.isnan(days) == column.map(is_missing)).all() and (~np.isnan(days)).sum() >= min(
                3, len(days)
            ):
                yield name, days - entry_days(cohort)
