"""The limit that a sample which was not detected lies below, before the transform."""

import math
import re

import numpy as np

from core.arrays import Bools, Floats
from core.data.cells import Cell, match_key, shown
from core.data.numbers import number, table_mark
from core.data.remedy import Remedy, remedy
from core.data.result_words import is_not_detected
from core.data.samples.companions import is_quantitation
from core.data.samples.lab import Lab
from core.data.table import Column

_STATED = re.compile(r"(?<![\w.,])([.,]?\d[\d.,]*(?:e[-+]?\d+)?)(?![\d/])\s*(%?)", re.IGNORECASE)
_HALF = re.compile(r"half|/ ?2\b", re.IGNORECASE)


def stated_limits(lab: Lab, below: Bools, per_cent: float) -> Floats:
    """The limit in the sample's own cell, or else in its text, or else in its row; or NaN."""
    limits = np.full(len(below), np.nan)
    if not below.any():
        return limits
    companions, values = lab.companions, lab.values()
    mark = lab.source.decimal or table_mark(lab.rows, values)
    # The original result is in another unit than the standard one.
    texts = [lab.beside(name) for name in lab.called_below() if not match_key(name).endswith("orres")]
    words = [column.take(below) for column in (values, *texts)]

    def read(column: Column, worded: bool) -> Floats:
        def limit(cell: Cell) -> float:
            return _number_in(cell, mark, per_cent) if not worded or is_not_detected(cell) else math.nan

        return column.map(limit, np.float64)

    own = [read(column, True) for column in words]
    columns = {name: read(lab.rows.column(name, "limit").take(below), False) for name in companions.limits}
    if companions.derivation:
        words.append(lab.beside(companions.derivation).take(below))
    quantitation = np.logical_or.reduce([column.map(is_quantitation) for column in words])
    named = [
        np.where(quantitation, given, np.nan) for name, given in columns.items() if is_quantitation(name)
    ]
    limits[below] = first_known(lab, *own, *named, *columns.values())
    return limits


def implied_limits(lab: Lab, values: Floats) -> Floats:
    """Where a value was imputed as its limit, or as half of it."""
    name = lab.companions.derivation
    if name is None:
        return np.full(len(values), np.nan)
    halved = lab.beside(name).map(lambda cell: bool(_HALF.search(shown(cell))))
    return np.where(lab.imputed(), np.where(halved, 2 * values, values), np.nan)


def first_known(lab: Lab, first: Floats, *others: Floats | float | None) -> Floats:
    """For each sample, the first of these limits that is given and that the transform can take."""
    lowest = -np.inf if lab.source.transform == "none" else 0.0
    limits = np.full(len(first), np.nan)
    for given in (first, *others):
        if given is not None:
            limits = np.where(np.isnan(limits) & (given > lowest), given, limits)
    return limits


def substitutes(lab: Lab, below: Bools, values: Floats, **settings: str) -> list[Remedy]:
    """The usual value for not detected: half the limit, or with none known, half the smallest result."""
    per_cent = 0.01 if lab.source.percent == "fraction" else 1.0
    limits = first_known(lab, stated_limits(lab, below, per_cent), lab.source.detection_limit)[below]
    for known, what in ((limits, "limit"), (values[~below], "smallest result")):
        if (known > 0).any():
            half = float(f"{known[known > 0].min() / 2:.3g}")
            if half == lab.source.not_detected:
                continue
            return [remedy(f"Use {half:g}, half the {what}", lab.source, not_detected=half, **settings)]
    return []


def _number_in(cell: Cell, mark: str, per_cent: float) -> float:
    if not isinstance(cell, str):
        return cell
    if not (found := _STATED.search(cell)):
        return math.nan
    value = number(found[1], mark)
    if math.isnan(value):
        value = number(found[1], "," if mark == "." else ".")
    sign = -1 if cell[: found.start()].endswith(("-", "−")) else 1
    return sign * value * (per_cent if found[2] else 1.0)
