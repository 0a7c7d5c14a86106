"""The key `where`: which rows it keeps, and what it has to say about the others."""

import numpy as np

from core.arrays import Bools
from core.data.account import Finding
from core.data.cells import Cell, is_missing, is_spreadsheet_error, listed, match_key, quoted
from core.data.fields import read_ids
from core.data.labels import is_parameter
from core.data.likeness import nearly_matches
from core.data.remedy import Remedy, keeping, keeping_one, remedy
from core.data.result_words import is_below_limit, names_lower_limit
from core.data.rows import Rows
from core.data.table import Column
from core.study.mapping import Value
from core.words import counted

# Comparing each value that is left out with each that is kept is for codes, not for lists of patients.
_MOST_PAIRS = 5_000


def keep_where(rows: Rows, name: str, values: tuple[Value, ...]) -> None:
    rows.leave_out(~holds(rows, name, values), where_reason(name, values))


def where_reason(name: str, values: tuple[Value, ...]) -> str:
    return f"{name} is not {'one of ' if len(values) > 1 else ''}{listed(values)}"


def holds(rows: Rows, name: str, values: tuple[Value, ...]) -> Bools:
    """The rows that a filter keeps, of which there must be some."""
    column, keys = rows.column(name, "where"), set(map(match_key, values))
    kept = column.map(lambda cell: match_key(cell) in keys)
    if len(kept) and not kept.any():
        problem = f"no row has {listed(values)} in" if values else "choose which rows to keep by"
        message = f'{problem} column "{name}", which holds {listed(column.values)} ({rows.key}.where).'
        rows.refuse_mapping(message, "where", keeping_one(rows.source, name, column.values))
    problem = "is a formula's error, so the filter cannot tell whether to keep the row. Correct it."
    rows.refuse_cells(column.map(is_spreadsheet_error) & ~kept, column, name, "where", problem)
    for rule in (
        _unseen_values,
        _near_matches,
        _samples_left_out if rows.role == "samples" else _patients_left_out,
    ):
        rule(rows, name, column, kept)
    return kept


def _unseen_values(rows: Rows, name: str, column: Column, kept: Bools) -> None:
    seen = set(map(match_key, column.values))
    if unseen := [value for value in rows.source.where[name] if value != "" and match_key(value) not in seen]:
        message = f'{rows.table.title}: the filter on "{name}" lists {listed(unseen)}, which no row has.'
        rows.findings.append(Finding("filter-value-unseen", message, key=rows.key_of("where")))


def _near_matches(rows: Rows, name: str, column: Column, kept: Bools) -> None:
    values, dropped = rows.source.where[name], column.take(~kept)
    if len(values) * len(dropped.values) > _MOST_PAIRS or match_key(name) == match_key(rows.source.id):
        return
    rare = np.bincount(dropped.codes, minlength=len(dropped.values)) <= max(2, kept.sum() / 5)
    near = {
        cell: value
        for cell, is_rare in zip(dropped.values, rare.tolist(), strict=True)
        for value in values
        if nearly_matches(cell, value, is_rare)
    }
    message = (
        f'{{rows}} left out by the filter on "{name}" for having {listed(near)}, which nearly matches '
        f"{listed(near.values())}. If the same is meant, add it to {rows.key}.where."
    )
    rows.warn(
        column.map(near.__contains__), "filter-near-match", message, "where", [_keep_too(rows, name, [*near])]
    )


def _patients_left_out(rows: Rows, name: str, column: Column, kept: Bools) -> None:
    """Rows of other parameters are expected to go. A patient who loses every row is counted."""
    ids = read_ids(rows)
    lost = (np.bincount(ids.codes[kept], minlength=len(ids.values)) == 0)[ids.codes]
    lost &= ids.map(lambda cell: cell != "")
    if not lost.any():
        return
    pairs = np.unique(np.column_stack([ids.codes[lost], column.codes[lost]]), axis=0)
    message = (
        f'The filter on "{name}" leaves out {counted(len(np.unique(pairs[:, 0])), "patient")}: '
        f"{_tally(Column(column.values, pairs[:, 1]))}."
    )
    if blanks := [cell for cell in column.take(lost).values if is_missing(cell)]:
        message += f" A missing value does not say whether a patient belongs. To keep them, add it to {rows.key}.where."
        rows.warn(lost, "filter-left-out", message, "where", [_keep_too(rows, name, blanks)])
    elif is_parameter(name):
        message += f" They have no row for {listed(rows.source.where[name])}, so they are not analysed."
        rows.warn(lost, "filter-left-out", message, "where")
    else:
        rows.note(lost, "filter-left-out", message)


def _samples_left_out(rows: Rows, name: str, column: Column, kept: Bools) -> None:
    dropped = column.take(~kept)
    message = f'{{rows}} left out by the filter on "{name}": {_tally(dropped)}.'
    if match_key(name) == "dtype" and any(map(names_lower_limit, dropped.values)):
        message += " Such a row may be the only record of a sample that was not detected."
        others = {own: values for own, values in rows.source.where.items() if own != name}
        rows.warn(
            ~kept,
            "filter-left-out",
            message,
            "where",
            [remedy("Remove this filter", rows.source, where=others)],
        )
    elif below := [cell for cell in dropped.values if is_below_limit(cell)]:
        message += " A sample that was not detected is a result, and leaving it out biases the estimate."
        rows.warn(~kept, "filter-left-out", message, "where", [_keep_too(rows, name, below)])
    else:
        rows.note(~kept, "filter-left-out", message)


def _keep_too(rows: Rows, name: str, cells: list[Cell]) -> Remedy:
    return keeping(
        "Keep the blanks too" if cells == [""] else f"Keep {listed(cells, 3)} too",
        rows.source,
        name,
        [*rows.source.where[name], *cells],
    )


def _tally(column: Column, most: int = 8) -> str:
    """Such as: 2 with "Yes", 1 with a blank."""
    counts = np.bincount(column.codes, minlength=len(column.values))
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    parts = [f"{counts[code]:,} with {quoted(column.values[code])}" for code in order[:most].tolist()]
    return ", ".join(parts) + (
        f", {counts[order[most:]].sum():,} with other values" if len(order) > most else ""
    )
