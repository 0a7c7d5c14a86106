"""Dates as people and programs write them, as days from 1970-01-01. A time of day is dropped."""

import datetime
import math
import re
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.data.account import Finding
from core.data.cells import Cell, is_missing, quoted, shown
from core.data.numbers import number
from core.data.remedy import remedy
from core.data.rows import Rows
from core.data.table import Column

_EPOCH = datetime.date(1970, 1, 1)
_ORIGINS = {"sas": -3653, "spreadsheet": -25569, "unix": 0}
# As SAS days these would lie after 2049, and as spreadsheet days they lie in 1990 to 2099.
_ONLY_SPREADSHEET = (32_874, 73_050)
_SECONDS_FROM = 1e8
_LATER_IN_1904 = 1462

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_TIME = r"(?:(?:[T:]|,? )\d\d?(?:[:.]\d\d){0,2}(?:[.,]\d+)? ?(?:[AP]M)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?)?"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_CERTAIN = [
    re.compile(_WEEKDAY + pattern + _TIME, re.IGNORECASE | re.ASCII)
    for pattern in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?|[a-z]{3})[-/.](?P<d>\d\d?)",
        r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)",
        r"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/. ]{0,2}(?P<m>[a-z]{3,9})[-/., ]{0,2}" + _YEAR,
        r"(?P<m>[a-z]{3,9})\.?[- ](?P<d>\d\d?)(?:st|nd|rd|th)?,?[- ]" + _YEAR,
    )
]
_EITHER_ORDER = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?" + _YEAR + _TIME, re.IGNORECASE | re.ASCII)
_PART = r"(?:\d\d?|[a-z]{3,9})"
_GAP = r"(?:unkn?|un|uk|uu|nk|xx+|na|00|\?\?|--?)"
_CENTURY = r"(?:19|20)\d\d"
_PARTIAL = re.compile(
    rf"unk(?:nown)?|not known|{_CENTURY}(?:[-/.]{_PART})?[-/.]*|{_PART}[-/. ]?{_CENTURY}|[a-z]{{3}}-\d\d|"
    rf"{_CENTURY}[-/.]?(?:{_PART}[-/.]?{_GAP}|{_GAP}(?:[-/.]?(?:{_PART}|{_GAP}))?){_TIME}|"
    rf"(?:{_GAP}[-/. ]?(?:{_PART}|{_GAP})|{_PART}[-/. ]?{_GAP})[-/. ]?(?:{_CENTURY}|\d\d|{_GAP})|--\d\d-\d\d",
    re.IGNORECASE | re.ASCII,
)


def day_of(date: datetime.date) -> int:
    return (date - _EPOCH).days


def date_of(day: float) -> datetime.date:
    return _EPOCH + datetime.timedelta(days=int(day))


def written_day(cell: Cell, order: str = "dmy") -> float:
    """The day that a cell spells out, or NaN."""
    text = shown(cell)
    if found := _EITHER_ORDER.fullmatch(text):
        day, month = (found[1], found[2]) if order == "dmy" else (found[2], found[1])
    elif found := next(filter(None, (pattern.fullmatch(text) for pattern in _CERTAIN)), None):
        day, month = found["d"], found["m"]
    else:
        return math.nan
    year = int(found["y"])
    if len(found["y"]) == 2:
        year += 2000 if year < 69 else 1900
    try:
        return day_of(datetime.date(year, _MONTHS.get(month.lower()) or int(month), int(day)))
    except ValueError:
        return math.nan


def is_date(cell: Cell) -> bool:
    return not (math.isnan(written_day(cell, "dmy")) and math.isnan(written_day(cell, "mdy")))


def is_partial_date(cell: Cell) -> bool:
    """Whether it lacks its day or more, as "2026-12", "UNDEC2026" and "unknown" do."""
    return is_missing(cell) or (bool(_PARTIAL.fullmatch(shown(cell))) and not is_date(cell))


def read_dates(rows: Rows, column: Column, name: str | None, setting: str) -> Floats:
    order = rows.source.date_order or _order(rows, column, name)
    days = column.map(lambda cell: written_day(cell, order), np.float64)
    _refuse_half_converted(rows, column, name, setting)
    if rows.source.date_order is None:
        _refuse_year_first(rows, column, name, days)
    serial = np.where(np.isnan(days), column.map(number, np.float64), np.nan)
    # A year alone is a partial date, not a count of days.
    serial[serial < 3000] = np.nan
    if not np.isnan(serial).all():
        days = np.where(np.isnan(days), _counted_days(rows, column, name, serial), days)
    rows.refuse_cells(
        column.map(is_missing), column, name, setting, "stands where a date is needed. Fill in the date."
    )
    bad = np.isnan(days)
    if bad.any() and is_date(column[bad.argmax()]):
        problem = f'is not a date in the order "{order}". Write all alike, or set {rows.key}.date_order.'
        rows.refuse_cells(bad, column, name, "date_order", problem)
    problem = "is not a complete date. Give its day, month and year, as in 2026-12-21."
    rows.refuse_cells(bad, column, name, setting, problem)
    unlikely = (days < day_of(datetime.date(1940, 1, 1))) | (days > day_of(datetime.date(2200, 1, 1)))
    rows.refuse_cells(unlikely, column, name, setting, "is not a date between 1940 and 2200. Correct it.")
    return days


def _proven_orders(cells: Iterable[Cell]) -> list[str]:
    """The orders that some cell needs, in the order of their first proof."""
    parts = (found for cell in cells if isinstance(cell, str) and (found := _EITHER_ORDER.fullmatch(cell)))
    proofs = ("dmy" if int(p[1]) > 12 else "mdy" for p in parts if (int(p[1]) > 12) != (int(p[2]) > 12))
    return list(dict.fromkeys(proofs))


def _order(rows: Rows, column: Column, name: str | None) -> str:
    if orders := _proven_orders(column.values):
        return orders[0]
    doubtful = column.map(lambda cell: abs(written_day(cell, "dmy") - written_day(cell, "mdy")) > 0)
    if not doubtful.any():
        return "dmy"
    if len(orders := _proven_orders(cell for row in rows.table.head for cell in row)) == 1:
        return orders[0]
    problem = (
        f"{quoted(column[doubtful.argmax()])} could have the day or the month first. "
        f'Say in {rows.key}.date_order whether it is the day ("dmy") or the month ("mdy").'
    )
    firsts = {"dmy": "The day is first", "mdy": "The month is first"}
    offers = [remedy(label, rows.source, date_order=order) for order, label in firsts.items()]
    rows.refuse(doubtful, "ambiguous-date", problem, "date_order", name, offers)


def _refuse_half_converted(rows: Rows, column: Column, name: str | None, setting: str) -> None:
    """A spreadsheet of the other convention swaps day and month where it can, and leaves the rest as text."""
    texts = [cell for cell in column.values if isinstance(cell, str)]
    left = [found for text in texts if (found := _EITHER_ORDER.fullmatch(text))]
    stored = {text: int(found["d"]) for text in texts if (found := _CERTAIN[0].fullmatch(text))}
    # With fewer dates than these, chance alone could sort them so.
    if len(left) < 3 or len(stored) < 4 or max(stored.values()) > 12:
        return
    if all(max(int(found[1]), int(found[2])) > 12 for found in left):
        problem = (
            "may have had its day and month swapped by a spreadsheet: only the dates after the 12th are "
            f"still written like {quoted(left[0][0])}. Export the dates again, all as in 2026-12-21."
        )
        rows.refuse_cells(column.map(stored.__contains__), column, name, setting, problem)


def _refuse_year_first(rows: Rows, column: Column, name: str | None, days: Floats) -> None:
    """With its day taken for the year, a column of dates such as 26-12-21 is scattered over decades."""

    def year_first(cell: Cell) -> float:
        found = _EITHER_ORDER.fullmatch(shown(cell))
        return written_day(f"20{found[1]}-{found[2]}-{found[3]}") if found else math.nan

    if not len(days) or not np.ptp(days) > 5 * 366:
        return
    other = column.map(year_first, np.float64)
    if np.ptp(other) < np.ptp(days) / 2:
        problem = (
            "seems to have the year first. Write years with four digits, as in 2026-12-21; or, if the "
            f"year is last, set {rows.key}.date_order."
        )
        rows.refuse_cells(other != days, column, name, "date_order", problem)


def _counted_days(rows: Rows, column: Column, name: str | None, serial: Floats) -> Floats:
    """Dates that are numbers of days, or of seconds, from some program's first day."""
    given = ~np.isnan(serial)
    origin, later = rows.source.date_origin, _LATER_IN_1904 if rows.table.from_1904 else 0
    if origin is None:
        low, high = (day - later for day in _ONLY_SPREADSHEET)
        if rows.table.kind == "sas":
            origin = "sas"
        elif low <= serial[given].min() and serial[given].max() <= high:
            origin = "spreadsheet"
        else:
            problem = (
                f"{quoted(column[given.argmax()])} is a number, and programs count dates differently. "
                f'Set {rows.key}.date_origin to "sas", "spreadsheet" or "unix".'
            )
            first = serial[given][0] / (86_400 if serial[given][0] >= _SECONDS_FROM else 1)
            days = {own: first + zero + later * (own == "spreadsheet") for own, zero in _ORIGINS.items()}
            offers = [
                remedy(f"It is {date_of(day)}", rows.source, date_origin=own)
                for own, day in days.items()
                if day < 84_000
            ]
            rows.refuse(given, "ambiguous-date", problem, "date_origin", name, offers)
        kind = (
            "SAS dates" if origin == "sas" else f"spreadsheet dates, counted from {1904 if later else 1900}"
        )
        message = f'{rows.table.title}: the numbers in column "{name}" were read as {kind}.'
        rows.findings.append(Finding("date-origin-assumed", message, key=f"{rows.key}.date_origin"))
    zero = _ORIGINS[origin] + (later if origin == "spreadsheet" else 0)
    return np.floor(np.where(serial >= _SECONDS_FROM, serial / 86_400, serial)) + zero
