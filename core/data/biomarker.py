"""A laboratory's results as numbers: not detected, percentages, and the transform."""

import re

import numpy as np

from core.arrays import Bools, Floats
from core.data.cells import Cell, quoted
from core.data.numbers import number, read_numbers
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


def read_results(
    rows: Rows, column: Column, source: SamplesSource, censored: bool
) -> tuple[Floats, Bools, Floats]:
    """The values on the analysis scale, which of them were detected, and the limits of the others."""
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

    limits = _limits(rows, column, source, below)
    if source.not_detected is None:
        problem = "means not detected. Set samples.not_detected to the value that should replace it."
        if censored:
            problem = "means not detected. Set samples.detection_limit to the limit that it lies below."
        unknown = below & np.isnan(limits) if censored else below
        rows.refuse_cells(unknown, column, name, "detection_limit" if censored else "not_detected", problem)
        values[below] = limits[below]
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
    transform = _TRANSFORMS[source.transform]
    return transform(values), ~below, transform(limits)


def _limits(rows: Rows, column: Column, source: SamplesSource, below: Bools) -> Floats:
    """The cell's own limit, or else its row's, or else the mapping's. NaN where a sample was detected."""
    lowest = -np.inf if source.transform == "none" else 0.0
    if source.detection_limit is not None and source.detection_limit <= lowest:
        raise InputError(
            "samples.detection_limit must be above 0, before the transform.", "samples.detection_limit"
        )
    limits = np.full(len(column), np.nan)
    if not below.any():
        return limits
    mark = source.decimal or "."
    stated = [column, *(rows.column(name, "value") for name in ("LBLLOQ", "LLOQ", "LOD") if rows.has(name))]
    candidates = [
        each.map(lambda cell: number(cell.lstrip("<≤= ") if isinstance(cell, str) else cell, mark), float)
        for each in stated
    ]
    for given in (*candidates, source.detection_limit, source.not_detected):
        if given is not None:
            limits = np.where(below & np.isnan(limits) & (given > lowest), given, limits)
    return limits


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
