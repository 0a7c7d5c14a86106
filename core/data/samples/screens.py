"""The rules that decide which rows are samples. Each leaves rows out under a reason, and says so."""

import numpy as np

from core.arrays import Bools
from core.data.cells import Cell, is_missing, listed, no_value, shown
from core.data.dates import is_partial_date
from core.data.fields import read_ids
from core.data.remedy import as_missing, keeping, keeping_one, remedy
from core.data.result_words import is_bare_nd, is_failed, is_not_detected
from core.data.samples.derived import leave_out_derived
from core.data.samples.detection import substitutes
from core.data.samples.lab import Lab
from core.data.samples.strangers import leave_out_strangers
from core.data.samples.unread import report_unread


def leave_out_failed(lab: Lab) -> None:
    rows, values = lab.rows, lab.values()
    is_listed = no_value(lab.source.missing)
    failed = values.says(lambda cell: is_failed(cell) and not is_listed(cell))
    words = values.take(failed).values
    message = (
        f"{{rows}} left out for having no result: {listed(words)}. They were not taken as not detected. "
        "List these words in samples.missing to confirm it."
    )
    rows.warn(failed, "samples-not-done", message, "missing", [as_missing(lab.source, words)])
    rows.leave_out(failed, "not done, or failed")
    for name in dict.fromkeys([*lab.remarks(), *(() if lab.source.visits else lab.companions.verdicts)]):
        _leave_out_called_failed(lab, name)


def _leave_out_called_failed(lab: Lab, name: str) -> None:
    rows, column = lab.rows, lab.beside(name)
    failed = lab.says_failed(name)
    if not failed.any():
        return
    empty = failed & (lab.blank() | lab.values().says(is_bare_nd))
    valued = failed & ~empty & (not rows.is_filtered_on(name) and not lab.patients.reads(name))
    message = (
        f'{{rows}} used although "{name}" says {listed(column.take(valued).values)}. If their values are no '
        f"results, leave them out with a filter on {name} (samples.where)."
    )
    leave = keeping("Leave them out", lab.source, name, column.take(~failed).values)
    rows.warn(valued, "failed-with-value", message, "where", [leave])
    message = f'{{rows}} left out for having no result: "{name}" says {listed(column.take(empty).values)}.'
    rows.note(empty, "samples-not-done", message)
    rows.leave_out(empty, "not done, or failed")


def question_bare_nd(lab: Lab) -> None:
    """A laboratory that has another word for not detected may well mean "not done" by "ND"."""
    rows, values, is_listed = lab.rows, lab.values(), no_value(lab.source.missing)
    bare = values.says(lambda cell: is_bare_nd(cell) and not is_listed(cell))
    if not bare.any() or not (others := values.says(is_not_detected) & ~values.says(is_bare_nd)).any():
        return
    words = values.take(bare).values
    message = (
        f"{{rows}} with {listed(words)} taken as not detected, although the file also writes that as "
        f"{listed(values.take(others).values, 2)}. If it means not done, list it in samples.missing."
    )
    if any("/" in shown(word) for word in words):  # The usual way to shorten "not done".
        rows.warn(bare, "nd-ambiguous", message, "missing", [as_missing(lab.source, words)])
    else:
        rows.note(bare, "nd-ambiguous", message)


def leave_out_blanks(lab: Lab) -> None:
    rows, blank = lab.rows, lab.blank()
    if not blank.any():
        return
    empty, used = lab.values().says(is_missing), lab.has_result()
    explained = np.zeros(len(rows), bool)
    for name, marked in lab.called_below().items():
        _report_below(lab, name, marked & empty & ~explained)
        explained |= marked & empty
    report_unread(lab, empty & ~explained)
    if not lab.source.visits:
        rows.note(~used & empty & ~explained, "samples-without-value", "{rows} left out for having no value.")
    words = listed(lab.values().take(blank & ~empty).values)
    rows.note(blank & ~empty, "samples-without-value", f"{{rows}} left out for {words}, listed as no value.")
    rows.leave_out(~used, "no value")


def _report_below(lab: Lab, name: str, marked: Bools) -> None:
    source, said = lab.source, f'"{name}" says {listed(lab.beside(name).take(marked).values, 3)}'
    if source.not_detected is None and not lab.censored:
        message = (
            f'{{rows}} left out for a blank "{source.value}", although {said}. A sample that was not '
            "detected is a result: to use them, set samples.not_detected."
        )
        offers = substitutes(lab, marked, lab.rough_numbers(), text=name)
        lab.rows.warn(marked, "not-detected-blank", message, "not_detected", offers)
    elif name == source.text:
        lab.rows.note(
            marked, "not-detected-blank", f"{{rows}} with a blank value taken as not detected: {said}."
        )
    else:
        message = (
            f'{{rows}} with a blank "{source.value}" taken as not detected, since {said}. Name that column '
            "in samples.text to confirm it, or in samples.ignore if it is about something else."
        )
        offers = [
            remedy("Confirm", source, text=name),
            remedy(f'Ignore "{name}"', source, ignore=[*source.ignore, name]),
        ]
        lab.rows.warn(marked, "not-detected-blank", message, "text", offers)


def leave_out_undated(lab: Lab) -> None:
    rows, (column, name, setting) = lab.rows, lab.clocks()
    is_listed = no_value(lab.source.missing)

    def is_undated(cell: Cell) -> bool:
        # A number that stands for a missing result, such as 999, may well be a real day.
        unknown = isinstance(cell, str) and not cell.lstrip("-")[:1].isdigit() and is_listed(cell)
        return unknown or (is_partial_date(cell) and (lab.dated or not shown(cell)[:1].isdigit()))

    undated, what = column.map(is_undated), "date" if lab.dated else "time"
    if lab.source.undated is None:
        problem = (
            f"{'is not a complete date' if lab.dated else 'is not a number'}. Fill in the {what}, or have "
            'samples.undated leave such samples out ("leave-out").'
        )
        leave = remedy(f"Leave out samples with no {what}", lab.source, undated="leave-out")
        rows.refuse_cells(undated, column, name, setting, problem, [leave])
    whose = listed(read_ids(rows).take(undated).values, 10)
    rows.note(
        undated, "samples-without-date", f"{{rows}} left out for a blank or partial {what}, of {whose}."
    )
    rows.leave_out(undated, f"no complete {what}")


def refuse_mixed_parameters(lab: Lab) -> None:
    rows = lab.rows
    name = next(filter(rows.has, ("PARAMCD", "LBTESTCD")), None)
    if name is None or rows.is_filtered_on(name):
        return
    found = rows.column(name, "where").matching().values
    if len(found) > 1:
        problem = (
            f"it mixes the parameters {listed(found)}. Keep the biomarker's with a filter on {name} "
            "(samples.where)."
        )
        rows.refuse_mapping(problem, "where", keeping_one(lab.source, name, found))


SCREENS = (
    leave_out_strangers,
    leave_out_derived,
    leave_out_failed,
    question_bare_nd,
    leave_out_blanks,
    refuse_mixed_parameters,
    leave_out_undated,
)
