"""A laboratory's results as numbers: not detected, percentages, and the transform."""

import re

import numpy as np

from core.arrays import Bools, Floats
from core.data.cells import Cell, quoted
from core.data.numbers import read_numbers
from core.data.rows import Rows
from core.data.table import Column
from core.problems import InputError
from core.study.mapping import SamplesSource

_NOT_DETECTED = re.compile(
    r"(?:<|≤).+|n\.?/?d\.?|b[ql]{2}|bl?lo[qd]|bdl|l?lo[qd]|neg(?:ative)?\.?|nmd|"
    r"(?:(?:ctdna |target |mutation )?no[tn]e?[-_ ]?|un)(?:detect|quantifi)(?:ed|able)|below .+",
    re.IGNORECASE,
)
_TRANSFORMS = {"none": np.positive, "log": np.log, "log10": np.log10, "sqrt": np.sqrt}


def is_not_detected(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and bool(_NOT_DETECTED.fullmatch(cell))


def read_results(rows: Rows, column: Column, source: SamplesSource) -> tuple[Floats, Bools]:
    """The values on the analysis scale, and which of them were detected."""
    name, logarithm = source.value, source.transform in ("log", "log10")
    below = column.map(is_not_detected)
    percent = column.map(lambda cell: isinstance(cell, str) and cell.endswith("%")) & ~below
    values = read_numbers(rows, Column([_bare(cell) for cell in column.values], column.codes), name, "value")
    if logarithm:
        below |= values == 0
    if percent.any():
        values = np.where(percent, values * _per_cent(rows, column, source, percent, values, below), values)
    if source.transform != "none":
        problem = f'is negative, so it has no "{source.transform}". Change samples.transform.'
        rows.refuse_cells(values < 0, column, name, "transform", problem)
    rows.refuse_cells(
        np.abs(values) > 1e100, column, name, "value", "is too large to be a result. Correct it."
    )

    if source.not_detected is None:
        problem = "means not detected. Set samples.not_detected to the value that should replace it."
        rows.refuse_cells(below, column, name, "not_detected", problem)
    elif below.any():
        if (logarithm and source.not_detected <= 0) or (
            source.transform == "sqrt" and source.not_detected < 0
        ):
            raise InputError(
                f'samples.not_detected is {source.not_detected:g}, which has no "{source.transform}". '
                "Give a small positive value, such as half the limit of detection.",
                "samples.not_detected",
            )
        values[below] = source.not_detected
        if not below.all() and source.not_detected > np.median(values[~below]):
            message = (
                f"The value for not detected, {source.not_detected:g}, is above most detected values. "
                "Give samples.not_detected in the unit of the file, before the transform."
            )
            rows.note(below, "not-detected-high", message, "warning")
    return _TRANSFORMS[source.transform](values), ~below


def _bare(cell: Cell) -> Cell:
    if isinstance(cell, str) and is_not_detected(cell):
        return 0.0
    return cell[:-1].rstrip() if isinstance(cell, str) and cell.endswith("%") else cell


def _per_cent(
    rows: Rows, column: Column, source: SamplesSource, percent: Bools, values: Floats, below: Bools
) -> float:
    """What 1% is worth. That only rescales the biomarker, unless plain numbers are on its scale too."""
    if source.percent is None and (below | (~percent & (values != 0))).any():
        cell = column[percent.argmax()]
        other = "samples.not_detected" if below.any() else "the numbers without a % sign"
        problem = (
            f"{quoted(cell)} could be on the scale of {other} in two ways. Set samples.percent to "
            '"fraction" (1% is 0.01) or "number" (1% is 1).'
        )
        rows.refuse(percent, "ambiguous-percent", problem, "percent", source.value)
    return 1.0 if source.percent == "number" else 0.01
