"""Several rows for one patient: facts spread over them, rows that must agree, and endpoints that must not mix."""

import re
from collections.abc import Iterable

import numpy as np

from core.arrays import Bools, Ints
from core.data.cells import Cell, is_missing, listed, match_key, quoted, shown, words_of
from core.data.factors import Factor
from core.data.fields import read_ids
from core.data.labels import is_parameter, varies_within
from core.data.remedy import keeping_one, remedy
from core.data.rows import Rows
from core.data.table import Column
from core.study.mapping import PatientsSource, Value
from core.units import SAME_TIME

_ENDPOINT = re.compile(
    r"[a-z]?(os|pfs|dfs|efs|rfs|mfs|dss|ttp|ttf|dor)\d?|"
    r"(overall|.+ free|.+ specific) survival|time to .+|duration of .+"
)
_ASSESSOR = re.compile(r"parqual|parcat\d|[a-z]{0,2}eval|evaluator|assessor")


def gather_filters(rows: Rows) -> None:
    """In a REDCap export a blank is a field of another form. Elsewhere it is how a filter tells rows apart."""
    if rows.has("redcap_event_name") or rows.has("redcap_repeat_instrument"):
        own = [name for name in rows.source.where if not match_key(name).startswith("redcap_")]
        gather_facts(
            rows, {name: rows.source.where[name] for name in own if "" not in rows.source.where[name]}
        )


def gather_facts(rows: Rows, columns: dict[str, Iterable[Value]]) -> None:
    """A fact that one of a patient's rows states holds for those that leave it blank.

    Each column comes with the values that the mapping lists for it, since "NA" may be a region.
    """
    ids = read_ids(rows)
    if len(ids.values) == len(ids):
        return
    for name, known in columns.items():
        if rows.has(name):
            column = rows.column(name, "id")
            blank = _blank(column, known)
            _fill(rows, name, column, blank, _first(ids, ~blank))


def gather_outcome(rows: Rows, source: PatientsSource) -> None:
    """The same for the time and the event, which must not be paired wrongly."""
    ids, clock, coding = read_ids(rows), source.time or source.end, source.event
    if len(ids.values) == len(ids) or not (
        clock and coding and coding.column and rows.has(clock) and rows.has(coding.column)
    ):
        return
    time, event = rows.column(clock, "time"), rows.column(coding.column, "event")
    no_time, no_event = _blank(time, ()), _blank(event, (*coding.values, *(coding.censored or ())))
    several = np.r_[
        varies_within(ids.codes, time.blanked(no_time)), varies_within(ids.codes, event.blanked(no_event))
    ]
    single, whole = ~np.isin(ids.codes, several), _first(ids, ~no_time & ~no_event)
    for name, column, blank in ((clock, time, no_time), (coding.column, event, no_event)):
        _fill(
            rows,
            name,
            column,
            blank & (single | (no_time & no_event)),
            np.where(single, _first(ids, ~blank), whole),
        )


def _blank(column: Column, known: Iterable[Value]) -> Bools:
    keys = set(map(match_key, known)) - {""}
    return column.map(lambda cell: is_missing(cell) and match_key(cell) not in keys)


def _first(ids: Column, marked: Bools) -> Ints:
    """For each row, its patient's first marked row, or −1."""
    first = np.full(len(ids.values), -1)
    first[ids.codes[marked][::-1]] = np.flatnonzero(marked)[::-1]
    return first[ids.codes]


def _fill(rows: Rows, name: str, column: Column, blank: Bools, donor: Ints) -> None:
    filled = blank & (donor >= 0)
    if filled.any():
        rows.amend(name, Column(column.values, np.where(filled, column.codes[donor], column.codes)))
        message = f'{{rows}} with a blank "{name}" took it from another row of the same patient.'
        rows.note(filled, "facts-gathered", message)


def refuse_mixed_endpoints(rows: Rows, source: PatientsSource, mapped: list[str]) -> None:
    """Whatever `row` says: the last of a patient's endpoints in time is no endpoint at all."""
    ids = read_ids(rows)
    clocks = [
        name
        for name in (source.time or source.end, source.event and source.event.column)
        if name and rows.has(name)
    ]
    disagreeing = [varies_within(ids.codes, rows.column(name, "time")) for name in clocks]
    # A long table that also holds the samples has parameters too, but one outcome on all their rows.
    suspects = np.isin(ids.codes, np.concatenate([np.empty(0, np.int64), *disagreeing]))
    if not suspects.any():
        return
    for name, column in rows.other_columns(
        [name for name in mapped if name not in source.where], _names_endpoints
    ):
        cells = column.take(suspects).matching().values
        if _names_endpoints(name) or sum(map(_is_endpoint, cells[:50])) > 1:
            mixed = np.isin(ids.codes, varies_within(ids.codes[suspects], column.take(suspects)))
            if mixed.any():
                problem = (
                    f"patient {quoted(ids[mixed.argmax()])} has rows for different endpoints, {listed(cells)}. "
                    f"Keep one with a filter on {name} (patients.where)."
                )
                rows.refuse(
                    mixed, "mixed-endpoints", problem, "where", name, keeping_one(source, name, cells)
                )


def _names_endpoints(name: str) -> bool:
    return bool(
        (re.match(r"param|endpoint", words_of(name)) and is_parameter(name))
        or _ASSESSOR.fullmatch(words_of(name))
    )


def _is_endpoint(cell: Cell) -> bool:
    return bool(_ENDPOINT.fullmatch(words_of(shown(cell).lower())))


def one_row_each(rows: Rows, source: PatientsSource, ids: Column, fields: dict[str, np.ndarray]) -> Ints:
    """The row that stands for each patient, once it is clear that their rows agree."""
    last = source.row == "last"
    order = np.lexsort((-fields["time"], ids.codes)) if last else np.argsort(ids.codes, kind="stable")
    chosen = order[np.diff(ids.codes[order], prepend=-1) > 0]
    own = chosen[ids.codes]
    differs = {name: np.abs(values - values[own]) > SAME_TIME for name, values in fields.items()}
    if last:
        earlier = differs.pop("time")
        differs["event"] &= ~earlier
        message = (
            "{rows} with an event before the patient's last row, which is the one that was used. If the rows are "
            "different endpoints, keep one with patients.where."
        )
        rows.warn(earlier & (fields["event"] == 1), "event-before-last-row", message, "where")
    advice = 'Correct the file, keep one row with patients.where, or take the "last" with patients.row.'
    for name, what in (
        ("arm", "is in both arms. Correct the file."),
        ("subgroup", "is in two subgroups. Correct the file."),
        ("time", f"has rows with different times. {advice}"),
        ("event", "is both censored and an event at the same time. Correct the file."),
        ("entry", "has two dates of entry. Correct the file."),
    ):
        if name in differs and differs[name].any():
            marked = np.isin(ids.codes, ids.codes[differs[name]])
            problem = f"patient {quoted(ids[marked.argmax()])} {what}"
            offers = [remedy("Take each patient's last row", source, row="last")] if name == "time" else []
            rows.refuse(
                marked, "conflicting-duplicates", problem, "row" if name == "time" else name, None, offers
            )
    return np.sort(chosen)


def one_value_each(rows: Rows, ids: Column, factor: Factor, chosen: Ints, name: str, key: str) -> np.ndarray:
    own = np.empty(len(ids.values), np.int64)
    own[ids.codes[chosen]] = factor.codes[chosen]
    differs = factor.codes != own[ids.codes]
    if differs.any():
        marked = np.isin(ids.codes, ids.codes[differs])
        first = ids.codes == ids.codes[marked.argmax()]
        problem = (
            f"patient {quoted(ids[marked.argmax()])} has the values {listed(factor.levels[factor.codes[first]])}. "
            f"A stratum or covariate has one value for each patient: name a column of baseline values in {key}."
        )
        rows.refuse(marked, "conflicting-duplicates", problem, key, name)
    return factor.levels[factor.codes[chosen]]
