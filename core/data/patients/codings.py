"""The columns whose values the mapping gives a meaning: the event, the arm and the subgroup."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Ints
from core.data.cells import is_missing, is_spreadsheet_error, listed, match_key, quoted
from core.data.join import JoinedRows
from core.data.likeness import nearly_matches
from core.data.remedy import Remedy, distinct_values, keeping, remedy
from core.data.rows import Rows
from core.data.table import Column
from core.problems import InputError
from core.study.mapping import ArmCoding, EventCoding, SubgroupCoding, Value

EVERYONE = "All patients"


def _classes(column: Column, classes: Sequence[tuple[Value, ...]], setting: str) -> Ints:
    """The index of the class that lists each cell, or −1."""
    index: dict[str, int] = {}
    for number, values in enumerate(classes):
        for value in values:
            if index.setdefault(match_key(value), number) != number:
                key = f"patients.{setting}"
                raise InputError(f"{key} lists {quoted(value)} twice. Give it one meaning.", key)
    return column.map(lambda cell: index.get(match_key(cell), -1), np.int64)


def read_events(table: JoinedRows, coding: EventCoding) -> Ints:
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "event")
    if not coding.values and not coding.censored:
        raise InputError(
            f'Say which values of "{name}" mean the event: {listed(column.values)}.', "patients.event"
        )
    event = _classes(column, [coding.censored or (), coding.values], "event")
    unknown = column.map(lambda cell: is_missing(cell) or is_spreadsheet_error(cell))
    blank = column.map(lambda cell: cell == "") | (unknown & (event < 0))
    rows.refuse_cells(blank, column, name, "event", "says neither event nor censored. Fill it in.")
    if coding.censored is not None:
        problem = "is listed neither as the event nor as censored. Say which it is in patients.event."
        rows.refuse_cells(event < 0, column, name, "event", problem)
    else:
        _report_unlisted(rows, coding, column, event)
    if match_key(name) == "cnsr" and "0" not in map(match_key, coding.values):
        message = "In ADaM, CNSR = 0 marks the event, but patients.event takes it as censored."
        others = [cell for cell in column.values if match_key(cell) != "0"]
        rows.warn(
            event == 1,
            "cnsr-reversed",
            message,
            "event",
            [_recoded("Take 0 as the event", rows, name, [0], others)],
        )
    return table.spread(name, "event", np.maximum(event, 0))


def _report_unlisted(rows: Rows, coding: EventCoding, column: Column, event: Ints) -> None:
    """With no `censored`, every value that is not the event is censored, and so is a slip for it."""
    others, name = distinct_values(column.take(event < 0).values), coding.column
    near = [cell for cell in others if any(nearly_matches(cell, value, rare=True) for value in coding.values)]
    if len(others) < 2 and not near:
        return
    offers = [_recoded("Confirm as censored", rows, name, coding.values, others)]
    if near:
        rest = [cell for cell in others if cell not in near]
        offers.insert(
            0, _recoded(f"Take {listed(near, 3)} as the event", rows, name, [*coding.values, *near], rest)
        )
    message = (
        f'{listed(others, 20)} in column "{name}" {"were all" if len(others) > 1 else "was"} taken as censored. '
        "List the values that mean censoring in patients.event.censored to confirm it."
    )
    rows.warn(event < 0, "censoring-values", message, "event", offers)


def _recoded(
    label: str, rows: Rows, name: str | None, events: Sequence[Value], censored: Sequence[Value]
) -> Remedy:
    coding = {"column": name, "values": distinct_values(events), "censored": distinct_values(censored)}
    return remedy(label, rows.source, event=coding)


def read_arms(table: JoinedRows, coding: ArmCoding, optional: bool) -> Ints:
    if optional and not coding.column:
        return np.zeros(len(table.own), np.int64)
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "arm")
    if not (any if optional else all)((coding.experimental, coding.control)):
        raise InputError(
            f'Say which values of "{name}" are the experimental arm and which the control: '
            f"{listed(column.values)}.",
            "patients.arm",
        )
    arm = _classes(column, [coding.control, coding.experimental], "arm")
    problem = "is in neither arm. Add it to patients.arm, or leave these patients out with patients.where."
    rows.refuse_cells(arm < 0, column, name, "arm", problem, _leave_out(rows, name, column, arm))
    return table.spread(name, "arm", arm)


def read_subgroups(table: JoinedRows, coding: SubgroupCoding, subgroups: tuple[str, ...]) -> Ints:
    if subgroups == (EVERYONE,):
        return np.zeros(len(table.own), np.int64)
    rows, name = table.holder(coding.column), coding.column
    column = rows.column(name, "subgroup")
    given = {match_key(group): values for group, values in coding.values.items()}
    if strangers := [group for group in coding.values if match_key(group) not in map(match_key, subgroups)]:
        raise InputError(
            f"patients.subgroup names {listed(strangers)}, but the design's subgroups are {listed(subgroups)}. "
            "Use the same names in both.",
            "patients.subgroup",
        )
    if not any(given.values()):
        raise InputError(
            f'Say which subgroup each value of "{name}" belongs to: {listed(column.values)}.',
            "patients.subgroup",
        )
    subgroup = _classes(column, [given.get(match_key(group), ()) for group in subgroups], "subgroup")
    problem = "is in no subgroup. Add it to patients.subgroup, or leave it out with patients.where."
    rows.refuse_cells(
        subgroup < 0, column, name, "subgroup", problem, _leave_out(rows, name, column, subgroup)
    )
    return table.spread(name, "subgroup", subgroup)


def _leave_out(rows: Rows, name: str | None, column: Column, classes: Ints) -> list[Remedy]:
    if not name or (classes < 0).all() or (classes >= 0).all():
        return []
    label = f"Leave out {listed(column.take(classes < 0).values, 3)}"
    return [keeping(label, rows.source, name, column.take(classes >= 0).values)]
