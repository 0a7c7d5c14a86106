"""Several rows for one draw of blood: replicates of one measurement, or a row for each variant or analyte."""

import re

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.cells import is_missing, words_of
from core.data.dates import is_date
from core.data.labels import is_label, varies_within
from core.data.samples.lab import Lab, sample_columns
from core.data.samples.results import Results
from core.data.table import Column
from core.units import SAME_TIME

_REPEAT = re.compile(r"\b(rep|replicate|duplicate|aliquot|tube|well|rerun)s?\d*\b")
# These differ between two samples of one day too.
_OCCASION = re.compile(
    r"visit|time ?point|tpt|seq\b|fl$|\b(run|plate|batch|repeat|cycle|event|time|date|day|row|record)\b|[ad]tm$|dtc$"
)


def draws_of(patient: Ints, time: Floats) -> Ints:
    """A number for each patient and time, in that order."""
    order = np.lexsort((time, patient))
    new = (np.diff(patient[order], prepend=-1) != 0) | (np.diff(time[order], prepend=-np.inf) > SAME_TIME)
    draw = np.empty(len(order), np.int64)
    draw[order] = np.cumsum(new) - 1
    return draw


def is_occasion(name: str) -> bool:
    """Whether a column says when a sample was taken or run, and not what it measures."""
    return bool(_OCCASION.search(words_of(name)))


def shares_draw(draw: Ints) -> Bools:
    return (np.bincount(draw) > 1)[draw]


def telling_column(lab: Lab, draw: Ints) -> tuple[str, Column] | None:
    """The column that says what each of a draw's rows is about, if any does."""
    shared = shares_draw(draw)
    count = len(np.unique(draw[shared]))
    if not count:
        return None
    unfiltered = [name for name in sample_columns(lab.source) if name not in lab.source.where]
    others = lab.rows.other_columns([*unfiltered, *lab.companions.names, *lab.source.ignore], is_label)
    found = []
    for name, whole in others:
        words, column = words_of(name), whole.take(shared)
        if _REPEAT.search(words) or is_occasion(name) or not _holds_labels(column, is_label(name)):
            continue
        varying = len(varies_within(draw[shared], column))
        if varying and (is_label(name) or (count >= 3 and varying >= 0.8 * count)):
            found.append((not is_label(name), -varying, len(column.values), name, column))
    return min(found, key=lambda each: each[:4])[3:] if found else None


def declares_replicates(lab: Lab) -> bool:
    return any(_REPEAT.search(words_of(name)) for name in lab.rows.table.names)


def _holds_labels(column: Column, named: bool) -> bool:
    """Labels are words, or a few numbers. A barcode is another on every row, and a measurement on most."""
    cells = [cell for cell in column.values[:200] if not is_missing(cell)]
    if not cells or is_date(cells[0]):
        return False
    worded = sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in cells) > len(cells) / 2
    recurring = len(column.values) <= len(column) / 2
    return (worded and (named or recurring)) or (named and recurring and len(column.values) <= 20)


def needs_substitute(draw: Ints, results: Results, how: str | None) -> Bools:
    """A row that was not detected adds nothing to the maximum or the sum of a draw with a detected one."""
    detected = (np.bincount(draw, ~results.below) > 0)[draw]
    return ~detected if how in ("max", "sum") else np.ones(len(draw), bool)


def combined(draw: Ints, results: Results, how: str) -> Results:
    """One result for each draw, which is detected if any of its rows is."""
    # In order of value, so that the order of the rows cannot even change a sum's rounding.
    order = np.lexsort((results.value, draw))
    starts = np.flatnonzero(np.diff(draw[order], prepend=-1))
    value, below, limit = results.value[order], results.below[order], results.limit[order]
    none = np.logical_and.reduceat(below, starts)
    if how == "mean":
        size = np.diff(starts, append=len(order))
        total, bound = np.add.reduceat(value, starts) / size, np.add.reduceat(limit, starts) / size
    else:
        join, nothing = (np.add, 0.0) if how == "sum" else (np.maximum, -np.inf)
        total = np.where(
            none, np.maximum.reduceat(value, starts), join.reduceat(np.where(below, nothing, value), starts)
        )
        bound = np.maximum.reduceat(limit, starts)
    return Results(total, none, np.where(none, bound, np.nan))
