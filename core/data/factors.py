"""The plan's strata and covariates: columns of the patients' table, or of the one joined to it."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Ints
from core.data.cells import Cell, is_spreadsheet_error, listed, match_key, no_value, shown
from core.data.join import JoinedRows
from core.data.numbers import any_number, is_number, read_numbers
from core.data.remedy import as_missing, remedy
from core.data.rows import Rows
from core.data.stand_ins import warn_of_stand_ins
from core.data.table import Column
from core.problems import InputError
from core.study.mapping import PatientsSource
from core.study.methods import TRAITS
from core.study.model import AnalysisPlan

STRATA, COVARIATES = "analysis.strata", "analysis.covariates"
_MOST_LEVELS = 100
_FEW_CODES = 5


@dataclass(frozen=True)
class Factor:
    """Row i has `levels[codes[i]]`. Equal values share a code, missing ones too, so rows can be compared."""

    levels: np.ndarray
    codes: Ints


def planned_factors(plan: AnalysisPlan) -> dict[str, str]:
    """Each column that the planned method reads, with the study key that names it."""
    read = TRAITS[plan.method].settings
    strata = dict.fromkeys(plan.strata if "strata" in read else (), STRATA)
    return strata | dict.fromkeys(plan.covariates if "covariates" in read else (), COVARIATES)


def read_factor(table: JoinedRows, name: str, key: str) -> Factor:
    """Numbers, with NaN where one is missing; or text, with ""."""
    source, rows = table.source, table.holder(name)
    column = rows.column(name, key)
    _refuse_outcome(source, name, key)
    missing = column.map(no_value(source.missing))
    broken = column.map(is_spreadsheet_error) & ~missing
    rows.refuse_cells(broken, column, name, key, "is a formula's error. Correct it, or leave the cell blank.")
    if all(shown(cell).endswith("%") for cell in column.take(~missing & ~column.map(_is_word)).values):
        column = Column([shown(cell).removesuffix("%").rstrip() for cell in column.values], column.codes)
    numeric = column.map(is_number) & ~missing
    words = ~numeric & ~missing
    declared = match_key(name) in map(match_key, source.categorical)
    # Many different numbers are a measurement, however many patients have "unknown" in its place.
    mostly_words = words.sum() > numeric.sum() and len(column.take(numeric).values) <= _FEW_CODES
    if declared or mostly_words or (words.any() and key == STRATA):
        values = _texts(column, missing)
    else:
        problem = (
            "is not a number, though other values of this covariate are. Correct it; or list it in "
            "patients.missing if it means no value; or list the column in patients.categorical."
        )
        offers = [
            as_missing(source, column.take(words).values),
            remedy("Take its values as categories", source, categorical=[*source.categorical, name]),
        ]
        rows.refuse_cells(words, column, name, key, problem, offers)
        values = _numbers(rows, column.blanked(missing, 0.0), name, key)
        values[missing] = np.nan
        if key == COVARIATES:
            warn_of_stand_ins(rows, values, name, only_outside=True)
    levels, codes = np.unique(values, return_inverse=True)
    if key == COVARIATES and levels.dtype == object and len(levels) > _MOST_LEVELS:
        raise InputError(
            f'{rows.table.title}: the covariate "{name}" has {len(levels):,} different texts, such as '
            f"{listed(levels[1:], 3)}, and each would need a term of its own. Group them, or remove it from {key}.",
            key,
        )
    return Factor(levels, table.spread(name, key, codes))


def _is_word(cell: Cell) -> bool:
    return math.isnan(any_number(cell))


def _refuse_outcome(source: PatientsSource, name: str, key: str) -> None:
    taken = {
        "the arm": source.arm and source.arm.column,
        "the event": source.event and source.event.column,
        "the follow-up": source.time or source.end,
        "the identifier": source.id,
    }
    for what, column in taken.items():
        if column and match_key(column) == match_key(name):
            raise InputError(
                f'"{name}" holds {what}, so the test cannot be adjusted for it. Remove it from {key}, and '
                "name only what was known of a patient before randomisation.",
                key,
            )


def _numbers(rows: Rows, column: Column, name: str, key: str) -> np.ndarray:
    values = read_numbers(rows, column, name, key)
    rows.refuse_cells(np.abs(values) > 1e100, column, name, key, "is too large to be a value. Correct it.")
    return values


def _texts(column: Column, missing: np.ndarray) -> np.ndarray:
    """Spellings that match are one level, under the same name whatever the order of the rows."""
    spelling: dict[str, str] = {}
    for text in sorted(map(shown, column.values)):
        spelling.setdefault(match_key(text), text)

    def level(cell: Cell) -> str:
        return spelling[match_key(shown(cell))]

    return np.where(missing, "", column.map(level, object))
