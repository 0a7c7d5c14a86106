"""Columns of a wide table that look like visits, and that the mapping does not name."""

import math
import re
from itertools import chain

from core.data.account import Finding
from core.data.cells import Cell, listed, match_key, words_of
from core.data.dates import is_date
from core.data.numbers import any_number
from core.data.remedy import remedy
from core.data.result_words import is_not_detected
from core.data.samples.lab import Lab, sample_columns
from core.study.mapping import SamplesSource, Unit
from core.units import YEARS_PER

_VISIT = re.compile(r"(?<![a-z])(d|day|w|wk|week|m|month|y|year)s?[ _.]?(-?\d+(?:\.\d+)?)$", re.IGNORECASE)
_VISIT_UNITS: dict[str, Unit] = {"d": "days", "w": "weeks", "m": "months", "y": "years"}
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_CLOCK = re.compile(r"\b(date|time|days?|dt|dy)$")
_OCCASION = re.compile(
    r"\b(baseline|bl|screening|eot|eos|end of (treatment|study)|progression|relapse|follow ?up|fu|unscheduled|"
    r"(d|day|w|wk|week|m|month|y|year|v|visit|t|c|cycle)s? ?\d+( ?(d|day) ?\d+)?)\b"
)


def visit_in(name: str) -> tuple[float, Unit | None] | None:
    """The time that a wide table's column is named for, as in "Week 4" or "Baseline"."""
    if found := _VISIT.search(name):
        return float(found[2]), _VISIT_UNITS[found[1][0].lower()]
    return (0.0, None) if name.casefold().endswith("baseline") else None


def check_unmapped_visits(lab: Lab) -> None:
    source, table = lab.source, lab.rows.table
    if not source.visits:
        return
    known = set(map(match_key, (*sample_columns(source), *source.ignore, *lab.companions.names)))
    new = [
        name
        for index, name in enumerate(table.names)
        if match_key(name) not in known
        and not lab.patients.reads(name)
        and _is_named_like_a_visit(name, source)
        and any(map(_is_result, table.column(index).values))
    ]
    if not new:
        return
    times = {name: _time_of(name, source, table.names) for name in new}
    offers = [
        remedy(f"Add {listed(new, 3)}", source, visits=source.visits | times),
        remedy(f"Ignore {listed(new, 3)}", source, ignore=[*source.ignore, *new]),
    ]
    message = (
        f"{table.title} has values in {listed(new, 12)}, which samples.visits does not name, so they were not "
        "used. Add each that is a visit, or list it in samples.ignore."
    )
    lab.rows.findings.append(
        Finding("visits-unmapped", message, "warning", key="samples.visits", remedies=tuple(offers))
    )


def _is_named_like_a_visit(name: str, source: SamplesSource) -> bool:
    """By the closest likeness that tells a column of values from one of times."""
    clocks = [clock for clock in source.visits.values() if isinstance(clock, str)]
    for likeness in (_shape, _stem):
        if likeness(name) in map(likeness, source.visits):
            return True
        if likeness(name) in map(likeness, clocks):
            return False
    family = {words_of(own).partition(" ")[0] for own in (name, *source.visits)}
    return len(family) == 1 < len(source.visits) and not _CLOCK.search(words_of(name))


def _shape(name: str) -> str:
    return _NUMBER.sub("#", words_of(name))


def _stem(name: str) -> str:
    """What is left of a name without the visit that it stands for."""
    return " ".join(_NUMBER.sub(" ", _OCCASION.sub(" ", words_of(name))).split())


def _is_result(cell: Cell) -> bool:
    return is_not_detected(cell) or not (math.isnan(any_number(cell)) or is_date(cell))


def _time_of(name: str, source: SamplesSource, names: list[str]) -> float | str:
    """By analogy with the mapped visits, or "" if there is none."""
    numbers, spelled = _NUMBER.findall(name), {match_key(own): own for own in names}
    for visit, clock in source.visits.items():
        if isinstance(clock, str) and numbers and _NUMBER.findall(visit) == _NUMBER.findall(clock) != []:
            twin = "".join(chain(*zip(_NUMBER.split(clock), [*numbers, ""], strict=False)))
            if match_key(twin) in spelled:
                return spelled[match_key(twin)]
    if any(isinstance(clock, str) for clock in source.visits.values()) or source.unit is None:
        return ""
    if all(_named_time(visit, source.unit) in (None, clock) for visit, clock in source.visits.items()):
        time = _named_time(name, source.unit)
        if time is not None:
            return time
    numbered = all(
        list(map(float, _NUMBER.findall(visit))) == [clock] for visit, clock in source.visits.items()
    )
    return float(numbers[0]) if numbered and len(numbers) == 1 else ""


def _named_time(name: str, unit: Unit) -> float | None:
    named = visit_in(name)
    return named and round(named[0] * YEARS_PER[named[1] or unit] / YEARS_PER[unit], 9)
