"""Rows that were computed and not measured, which ADaM marks with DTYPE."""

import re

import numpy as np

from core.arrays import Bools, Ints
from core.data.cells import is_missing, listed, match_key, shown
from core.data.fields import read_ids
from core.data.remedy import keeping
from core.data.samples.lab import Lab
from core.data.table import Column

_CARRIED = re.compile(r"[lwb]ocf|[lwb]ov|carried|endpoint|phantom|copy|interp|extrap", re.IGNORECASE)
_AT_UPPER_LIMIT = re.compile(r"ulo[dq]", re.IGNORECASE)


def leave_out_derived(lab: Lab) -> None:
    """They go, except where a limit in place of a result is the only usable record of that result."""
    rows, name = lab.rows, lab.companions.derivation
    if name is None or rows.is_filtered_on(name):
        return
    column = lab.beside(name)
    carried = _says(column, _CARRIED)
    low, high = lab.imputed() & ~carried, _says(column, _AT_UPPER_LIMIT) & ~carried
    derived = ~column.map(is_missing) if match_key(name) == "dtype" else low | high | carried
    if not derived.any():
        return
    draw, usable = _written_draws(lab), lab.has_result()
    alone = ~np.isin(draw, draw[~derived & usable])
    kept = _one_kind_each(
        draw, column, (high & alone) | (low & ~_has_original(lab, draw, low, ~derived & usable))
    )
    message = (
        f"{{rows}} kept with a limit in place of the result: {name} is {listed(column.take(kept).values)}."
    )
    rows.note(kept, "imputed-samples", message)

    doubtful = derived & alone & usable & ~(low | high | carried)
    kinds = column.take(doubtful).values
    message = (
        f"{{rows}} left out as derived ({name} is {listed(kinds)}), although no measured row has the same "
        f"patient and time. If they are results, keep them with a filter on {name} (samples.where)."
    )
    offer = keeping(
        f"Keep {listed(kinds, 3)}", lab.source, name, column.take(~derived | kept | doubtful).values
    )
    rows.warn(doubtful, "derived-only", message, "where", [offer])

    dropped = derived & ~kept
    kinds = column.take(dropped & ~doubtful).values
    message = f"{{rows}} left out as derived, not measured: {name} is {listed(kinds)}."
    rows.note(dropped & ~doubtful, "derived-samples", message)
    replaced = ~derived & ~usable & np.isin(draw, draw[kept])
    rows.leave_out(dropped, f"derived, not measured ({name})")
    rows.leave_out(replaced[~dropped], "its imputed row is used")


def _says(column: Column, pattern: re.Pattern[str]) -> Bools:
    return column.map(lambda cell: bool(pattern.search(shown(cell))))


def _has_original(lab: Lab, draw: Ints, imputed: Bools, measured: Bools) -> Bools:
    """Whether a draw has a measured row that is itself at the limit. A higher one is another replicate."""
    if not imputed.any():
        return imputed
    numbers, limit = lab.rough_numbers(), np.full(draw.max() + 1, -np.inf)
    # What is imputed is the limit or half of it.
    limit[draw[imputed]] = 2 * numbers[imputed]
    return np.isin(draw, draw[measured & ~(numbers > limit[draw])])


def _one_kind_each(draw: Ints, column: Column, kept: Bools) -> Bools:
    """Two imputations of one draw, as by half the limit and by the whole, are not two samples."""
    rank = np.argsort(np.argsort([match_key(cell) for cell in column.values]))[column.codes]
    first = np.full(draw.max() + 1, len(column.values))
    np.minimum.at(first, draw[kept], rank[kept])
    return kept & (rank == first[draw])


def _written_draws(lab: Lab) -> Ints:
    """A number for each patient and time as they are written, before any time has been checked."""
    clocks = lab.clocks()[0].matching()
    pairs = read_ids(lab.rows).codes.astype(np.int64) * len(clocks.values) + clocks.codes
    return np.unique(pairs, return_inverse=True)[1]
