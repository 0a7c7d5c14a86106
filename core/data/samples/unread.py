"""Blank values beside a cell that nothing has read, and that may say why they are blank."""

import numpy as np

from core.arrays import Bools
from core.data.cells import is_missing, listed
from core.data.remedy import as_missing, remedy
from core.data.result_words import is_failed, remarks_below
from core.data.samples.draws import is_occasion
from core.data.samples.lab import Lab, sample_columns
from core.data.table import Column

# A status has a few values, and each recurs.
_FEWEST_BLANKS, _MOST_STATES = 3, 3


def report_unread(lab: Lab, blank: Bools) -> None:
    rows, source, text = lab.rows, lab.source, lab.companions.text
    if not blank.any():
        return
    if text and not source.visits:
        _result_as_text(lab, text, blank)
    others = rows.other_columns([*lab.remarks(), *source.visits, *source.ignore])
    told = [_called_below(lab, name, column, blank) for name, column in others]
    if not (any(told) or source.visits):
        _set_apart(lab, blank)


def _result_as_text(lab: Lab, text: str, blank: Bools) -> None:
    rows, source = lab.rows, lab.source
    column = lab.beside(text)
    lost = blank & ~column.without_value(source.missing)
    cells = column.take(lost).values
    message = (
        f'{{rows}} left out for a blank "{source.value}", although "{text}" has {listed(cells, 4)}. '
        "Fill in their values, or list these in samples.missing if they are no results."
    )
    rows.warn(lost, "result-in-text", message, "missing", [as_missing(source, cells)])


def _called_below(lab: Lab, name: str, column: Column, blank: Bools) -> bool:
    """Whether a column of any name says "not detected" of a blank."""
    rows, source = lab.rows, lab.source
    marked = column.says(remarks_below)
    if not (marked & blank).any():
        return False
    valued = marked & (lab.rough_numbers() > 0)
    # In a wide table such a column is about one visit, and is no use for the others.
    lost = marked & blank & ~np.isin(rows.visit, rows.visit[valued])
    message = (
        f'{{rows}} left out for a blank value, although "{name}" says {listed(column.take(lost).values, 3)}. '
        + (
            "Write that in the visit's own column."
            if source.visits
            else "If it is about the value, name it in samples.text."
        )
    )
    offers = [] if source.visits else [remedy(f'Read "{name}" with the value', source, text=name)]
    offers.append(remedy(f'Ignore "{name}"', source, ignore=[*source.ignore, name]))
    rows.warn(lost, "not-detected-blank", message, "text", offers)
    return bool(lost.any())


def _set_apart(lab: Lab, blank: Bools) -> None:
    """No list of words is complete. A word that stands beside blanks alone is their reason, whatever it means."""
    rows, source = lab.rows, lab.source
    blank, valued = blank & ~lab.clocks()[0].says(is_missing), ~lab.blank()
    if blank.sum() < _FEWEST_BLANKS or valued.sum() < _FEWEST_BLANKS:
        return
    companions = lab.companions
    known = [
        *sample_columns(source),
        *source.ignore,
        *companions.limits,
        *companions.units,
        *companions.verdicts,
    ]
    known += filter(None, (companions.text, companions.derivation))
    for name, column in rows.other_columns(known, lab.remarks().__contains__):
        if is_occasion(name) or lab.patients.reads(name):
            continue
        apart = blank & ~np.isin(column.codes, column.codes[valued])
        apart &= ~column.without_value(source.missing) & ~column.says(is_failed)
        cells = column.take(apart).values
        if apart.sum() >= max(_FEWEST_BLANKS * len(cells), blank.sum() / 2) and len(cells) <= _MOST_STATES:
            message = (
                f'{{rows}} left out for a blank "{source.value}". Beside them, and beside no value, "{name}" says '
                f'{listed(cells)}. If that means not detected, write "ND" in the blank cells: leaving out such '
                "samples biases the estimate."
            )
            offer = remedy("They have no result", source, ignore=[*source.ignore, name])
            rows.warn(apart, "not-detected-blank", message, "ignore", [offer])
            return
