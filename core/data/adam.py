"""Recognising CDISC ADaM data sets, and the mapping that the standard implies."""

import math
import re
from dataclasses import replace
from typing import Literal

from core.data.cells import Cell, is_missing, match_key, shown
from core.data.dates import written_day
from core.data.numbers import number
from core.data.table import Table
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, Unit, Value
from core.units import DAYS_PER_YEAR, YEARS_PER

_UNITS: dict[Unit, re.Pattern[str]] = {
    "days": re.compile(r"(?<![a-z])days?(?![a-z])|\(d\)", re.IGNORECASE),
    "weeks": re.compile(r"(?<![a-z])(week|wk)s?(?![a-z])", re.IGNORECASE),
    "months": re.compile(r"(?<![a-z])(month|mth|mo)s?(?![a-z])", re.IGNORECASE),
    "years": re.compile(r"(?<![a-z])(year|yr)s?(?![a-z])", re.IGNORECASE),
}


def unit_in(text: Cell | None) -> Unit | None:
    """The unit of time that a name or a label mentions, if just one."""
    found = [unit for unit, pattern in _UNITS.items() if pattern.search(shown(text or ""))]
    return found[0] if len(found) == 1 else None


def adam_kind(table: Table) -> Literal["ADSL", "ADTTE", "ADLB"] | None:
    if not table.find("USUBJID"):
        return None
    if not table.find("AVAL"):
        return "ADSL" if _first([table], "TRT01P", "ARM") and not table.find("CNSR") else None
    if table.find("CNSR"):
        return "ADTTE"
    return "ADLB" if _first([table], "ADY", "ADT", "ADTM") else None


def adam_patients(adtte: Table, adsl: Table | None) -> tuple[PatientsSource, list[str]]:
    """The mapping, and what the user should know about it."""
    both = [adtte] if adsl is None else [adtte, adsl]
    where, notes = _parameter(adtte), []
    if flag := _first(both, "ITTFL", "FASFL", "RANDFL"):
        where[flag] = ("Y",)
    else:
        notes.append("No intention-to-treat flag was found, so all patients are kept.")
    source = PatientsSource(
        file=str(adtte.path),
        sheet=adtte.sheet,
        join=str(adsl.path) if adsl is not None else None,
        join_sheet=adsl.sheet if adsl is not None else None,
        where=where,
        id=_first(both, "USUBJID"),
        time=_first(both, "AVAL"),
        entry=_first(both, "STARTDT", "STARTDTM", "RANDDT"),
        event=cnsr_coding(_first(both, "CNSR"), _values(adtte, "CNSR")),
        arm=ArmCoding(_first(both, "TRTP", "TRT01P", "ARM")),
    )
    if unit := _unit_counting_first_day(adtte, source):
        notes.append("AVAL counts the day of entry as day 1, so one day is taken off, as it is from ADY.")
        return replace(source, unit=unit, study_day=True), notes
    units = {unit_in(cell) for cell in _values(adtte, "AVALU")} - {None}
    units = units or {unit_in(cell) for cell in _values(adtte, "PARAM")} - {None}
    return replace(source, unit=units.pop() if len(units) == 1 else None), notes


def adam_samples(adlb: Table) -> tuple[SamplesSource, list[str]]:
    source = SamplesSource(
        file=str(adlb.path),
        sheet=adlb.sheet,
        where=_parameter(adlb),
        id=_first([adlb], "USUBJID"),
        value=_first([adlb], "AVAL"),
        text=_first([adlb], "AVALC"),
    )
    notes = (
        ["Derived rows, which have a DTYPE, are left out, unless one stands for a result beyond a limit."]
        if adlb.find("DTYPE")
        else []
    )
    if not adlb.find("ADY"):
        return replace(source, date=_first([adlb], "ADT", "ADTM")), notes
    has_zero = "0" in map(match_key, _values(adlb, "ADY"))
    if has_zero:
        notes.append("ADY has a day 0, which ADaM does not allow, so it is taken as days since entry.")
    notes.append("If ADY counts from the first dose and survival from randomisation, use the samples' dates.")
    return replace(source, time=_first([adlb], "ADY"), unit="days", study_day=not has_zero), notes


def cnsr_coding(column: str | None, values: list[Cell]) -> EventCoding:
    """0 is the event; each positive whole number is a reason for censoring."""
    seen = {int(code) for code in map(number, values) if code > 0 and code.is_integer()}
    return EventCoding(column, (0,), tuple(sorted(seen | {1, 2, 3})))


def _unit_counting_first_day(table: Table, source: PatientsSource) -> Unit | None:
    """The unit in which the first rows have time = ADT − entry + 1 day, as is usual in ADTTE."""
    found = [table.find(name or "") for name in (source.time, source.entry, "ADT")]
    if not (source.time and source.entry and all(found)):
        return None
    time, entry, end = (indices[0] for indices in found)
    pairs = [(number(row[time]), written_day(row[end]) - written_day(row[entry])) for row in table.head]
    pairs = [pair for pair in pairs if not math.isnan(sum(pair))]
    for unit in _UNITS:
        if {round(time * YEARS_PER[unit] * DAYS_PER_YEAR - days) for time, days in pairs} == {1}:
            return unit
    return None


def _first(tables: list[Table], *names: str) -> str | None:
    """The first of these columns that exists, as its table spells it."""
    return next((table.names[i] for name in names for table in tables for i in table.find(name)), None)


def _values(table: Table, name: str) -> list[Cell]:
    return [
        cell for index in table.find(name)[:1] for cell in table.column(index).values if not is_missing(cell)
    ]


def _parameter(table: Table) -> dict[str, tuple[Value, ...]]:
    """A filter on PARAMCD, left empty for the user where there is a choice."""
    name, codes = _first([table], "PARAMCD"), _values(table, "PARAMCD")
    return {name: tuple(codes) if len(codes) == 1 else ()} if name else {}
