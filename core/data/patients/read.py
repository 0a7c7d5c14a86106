"""The steps from the patients' table to a cohort without samples."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np

from core.arrays import Floats
from core.data.account import DataError, Finding
from core.data.adam import unit_in
from core.data.cells import Cell, is_missing, is_spreadsheet_error, match_key
from core.data.cohort import Cohort
from core.data.dates import read_dates
from core.data.factors import read_factor
from core.data.fields import read_ids, read_years
from core.data.join import JoinedRows
from core.data.limits import MOST_PATIENTS
from core.data.patients import mapped_columns
from core.data.patients.codings import read_arms, read_events, read_subgroups
from core.data.patients.repeated import (
    gather_facts,
    gather_filters,
    gather_outcome,
    one_row_each,
    one_value_each,
    refuse_mixed_endpoints,
)
from core.data.remedy import remedy
from core.problems import InputError
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SubgroupCoding, Value
from core.units import DAYS_PER_YEAR


@dataclass(frozen=True)
class Patients:
    cohort: Cohort  # without samples, and in the order of the rows that remain in use
    filtered_ids: list[Cell]  # of patients whom `where` left out
    columns: frozenset[str]  # that were read, as match keys
    rounding: float = 0.0  # in days, where their times were moved back to whole days

    def reads(self, name: str) -> bool:
        """In a table that serves as both, such a column is about the patient and not about a sample."""
        return match_key(name) in self.columns


def read_patients(
    table: JoinedRows, subgroups: tuple[str, ...], groups_optional: bool, factor_keys: Mapping[str, str]
) -> Patients:
    """`factor_keys` are the plan's strata and covariates, each with the study key that names it."""
    rows, source = table.own, table.source
    if not len(rows):
        raise InputError(f"{rows.table.title} has a header but no patients.", "patients.file")
    everyone = read_ids(rows).values
    gather_filters(rows)
    table.filter()
    ids = read_ids(rows)
    nameless = ids.map(lambda cell: is_missing(cell) or is_spreadsheet_error(cell))
    rows.refuse_cells(nameless, ids, source.id, "id", "is no identifier. Fill it in.")
    if len(ids.values) > MOST_PATIENTS:
        raise InputError(
            f"{rows.table.title} has {len(ids.values):,} patients, and the limit is {MOST_PATIENTS:,}. "
            "Check that patients.id names the patient's identifier.",
            "patients.id",
        )
    mapped = [*mapped_columns(source), *factor_keys]
    refuse_mixed_endpoints(rows, source, mapped)
    gather_outcome(rows, source)
    facts = _facts(source) | dict.fromkeys(factor_keys, ())
    gather_facts(rows, facts)
    if table.lender is not None:
        gather_facts(table.lender, {name: known for name, known in facts.items() if table.is_lent(name)})
    fields = _all_of(
        entry=lambda: _dates(table, source.entry, "entry") if source.entry else np.zeros(len(rows)),
        time=lambda: _follow_up(table),
        event=lambda: read_events(table, source.event or EventCoding()),
        arm=lambda: read_arms(table, source.arm or ArmCoding(), groups_optional),
        subgroup=lambda: read_subgroups(table, source.subgroup or SubgroupCoding(), subgroups),
    )
    chosen = one_row_each(rows, source, ids, fields)
    factors = {
        name: one_value_each(rows, ids, read_factor(table, name, key), chosen, name, key)
        for name, key in factor_keys.items()
    }
    spare = np.ones(len(rows), bool)
    spare[chosen] = False
    rows.leave_out(spare, "not the patient's last row" if source.row else "repeats the patient's first row")
    cohort = Cohort(
        subgroups=subgroups,
        ids=np.array(ids.values, dtype=object)[ids.codes[chosen]],
        subgroup=fields["subgroup"][chosen],
        arm=fields["arm"][chosen],
        time=fields["time"][chosen],
        event=fields["event"][chosen] == 1,
        entry=fields["entry"][chosen] if source.entry else None,
        sample_start=np.zeros(len(chosen) + 1, np.int64),
        sample_time=np.empty(0),
        sample_value=np.empty(0),
        sample_detected=np.empty(0, bool),
        factors=factors,
    )
    kept = set(ids.values)
    return Patients(
        cohort,
        [cell for cell in everyone if cell not in kept and cell != ""],
        frozenset(map(match_key, mapped)),
    )


def _facts(source: PatientsSource) -> dict[str, Iterable[Value]]:
    """The columns that cannot change within a patient, each with the values that the mapping lists."""
    arm, subgroup = source.arm or ArmCoding(), source.subgroup or SubgroupCoding()
    facts = {
        source.entry: (),
        arm.column: (*arm.experimental, *arm.control),
        subgroup.column: tuple(chain(*subgroup.values.values())),
    }
    return {name: known for name, known in facts.items() if name}


def _all_of(**readers: Callable[[], np.ndarray]) -> dict[str, np.ndarray]:
    """Each reader's result; or all that they refuse at once, so that one round of corrections will do."""
    fields: dict[str, np.ndarray] = {}
    findings: list[Finding] = []
    for name, read in readers.items():
        try:
            fields[name] = read()
        except DataError as error:
            findings += error.findings
        except InputError as error:
            findings.append(Finding("mapping", error.message, "error", key=error.key))
    if findings:
        raise DataError(*dict.fromkeys(findings))
    return fields


def _dates(table: JoinedRows, name: str, setting: str) -> Floats:
    rows = table.holder(name)
    return table.spread(name, setting, read_dates(rows, rows.column(name, setting), name, setting))


def _follow_up(table: JoinedRows) -> Floats:
    source = table.source
    if source.time and source.end:
        raise InputError("Give either patients.time or patients.end, not both.", "patients.end")
    if source.end:
        if not source.entry:
            raise InputError("An end date needs the date of entry. Choose patients.entry.", "patients.entry")
        days = _dates(table, source.end, "end") - _dates(table, source.entry, "entry")
        if (days < 0).any():
            problem = f'the end lies before the entry in "{source.entry}". Correct the dates.'
            table.own.refuse(days < 0, "end-before-entry", problem, "end", source.end)
        return days / DAYS_PER_YEAR
    rows = table.holder(source.time)
    column = rows.column(source.time, "time")
    years = read_years(rows, column, source.time, "time")
    if match_key(source.time) == "aval" and rows.has("AVALU"):
        stated = rows.column("AVALU", "unit")
        other = stated.map(lambda cell: unit_in(cell) not in (None, source.unit))
        units = {unit_in(cell) for cell in stated.values} - {None}
        offers = [remedy(f"Read the times as {unit}", source, unit=unit) for unit in units if len(units) == 1]
        rows.refuse_cells(
            other, stated, "AVALU", "unit", f"is not {source.unit}. Change patients.unit.", offers
        )
    rows.refuse_cells(years < 0, column, source.time, "time", "is a negative time. Correct it.")
    return table.spread(source.time, "time", years + 0.0)
