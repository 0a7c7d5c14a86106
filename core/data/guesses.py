"""Likely columns of a table that follows no standard, from their names and their first rows.

What the values mean is never guessed: the event, the arms and the subgroups are the user's to say.
"""

import re
from collections.abc import Callable

from core.data.adam import unit_in
from core.data.cells import Cell, is_missing, match_key, shown, words_of
from core.data.dates import is_date
from core.data.numbers import is_number
from core.data.result_words import is_not_detected
from core.data.samples.visits import visit_in
from core.data.table import Table
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding

# Patterns for a name's words, the likeliest first.
_ID = (
    r"^usubjid$",
    r"^(patient|subject|subj|participant|pat|pt) ?(id|no|number|code)?$",
    r"^p?id$",
    r"\bid$",
)
_FOLLOW_UP = (
    r"\bos\b|overall",
    r"surv|follow|futime",
    r"^time$|^time (in )?(day|week|month|year)s$",
    r"time ?1",
    r"time|^(day|week|month|year)s$",
)
_ENTRY = (r"rand", r"entry|enrol|start")
_END = (r"\bend\b|last|exit", r"death|event|censor")
_EVENT = (r"^(event|status|cnsr)$", r"deceased|death|dead|died", r"event|status|state|censor|vital")
_ARM = (r"^(arm|trt|treatment)$", r"\barm\b|treatment|\btrt|drug|allocat")
_SUBGROUP = (r"sub ?group", r"strat(um|a)|cohort|subtype")
_SAMPLE_TIME = (
    r"obs ?time|(sample|visit) (time|day|week|month)",
    r"\b(day|week|month|year)s?\b",
    r"\btime\b",
)
_SAMPLE_DATE = (r"sampl|collect|draw|visit", r"date")
_VALUE = (r"ct ?dna|[vm]af\b|\bmtm\b", r"value|result|marker", r"conc|level|fraction|copies|size")


def guess_patients(table: Table) -> PatientsSource:
    time = _column(table, _FOLLOW_UP, _numbers)
    entry = _column(table, _ENTRY, _dates)
    event = _column(table, _EVENT, _classes)
    return PatientsSource(
        file=str(table.path),
        sheet=table.sheet,
        id=_column(table, _ID),
        time=time,
        unit=unit_in(time),
        entry=entry,
        end=_column(table, _END, _dates) if entry and not time else None,
        event=EventCoding(event, censored=()),
        arm=ArmCoding(_column(table, _ARM, _classes)),
        subgroup=SubgroupCoding(_column(table, _SUBGROUP, _classes)),
    )


def guess_samples(table: Table) -> SamplesSource:
    file, identifier = str(table.path), _column(table, _ID)
    visits = {name: visit for name in table.names if (visit := visit_in(name))}
    units = {unit for _, unit in visits.values() if unit}
    if len(visits) > 1 and len(units) == 1 and not repeats_ids(table, identifier):
        times: dict[str, float | str] = {name: time for name, (time, _) in visits.items()}
        if len(set(times.values())) == len(times):
            return SamplesSource(file=file, sheet=table.sheet, id=identifier, unit=units.pop(), visits=times)
    time = _column(table, _SAMPLE_TIME, _numbers)
    return SamplesSource(
        file=file,
        sheet=table.sheet,
        id=identifier,
        time=time,
        unit=unit_in(time),
        date=None if time else _column(table, _SAMPLE_DATE, _dates),
        value=_column(table, _VALUE, _results),
    )


def repeats_ids(table: Table, name: str | None) -> bool:
    return any(len(table.column(index).values) < len(table) for index in table.find(name or "")[:1])


def _column(table: Table, patterns: tuple[str, ...], fits: Callable[[list[Cell]], bool] = bool) -> str | None:
    words = [words_of(name) for name in table.names]
    for pattern in patterns:
        for index, own in enumerate(words):
            if re.search(pattern, own):
                cells = [row[index] for row in table.head if not is_missing(row[index])]
                if cells and fits(cells):
                    return table.names[index]
    return None


def _mostly(cells: list[Cell], test: Callable[[Cell], bool]) -> bool:
    return sum(map(test, cells)) >= 0.8 * len(cells)


def _numbers(cells: list[Cell]) -> bool:
    return _mostly(cells, is_number) and not _dates(cells) and len(set(cells)) > 2


def _dates(cells: list[Cell]) -> bool:
    return _mostly(cells, is_date)


def _results(cells: list[Cell]) -> bool:
    return _mostly(cells, lambda cell: is_number(shown(cell).rstrip("% ")) or is_not_detected(cell))


def _classes(cells: list[Cell]) -> bool:
    return len(set(map(match_key, cells))) <= 8 and not _dates(cells)
