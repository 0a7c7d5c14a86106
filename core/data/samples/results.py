"""A laboratory's results as numbers: not detected, percentages, and the transform."""

from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.cells import Cell, is_missing, listed, quoted
from core.data.numbers import is_number, read_numbers
from core.data.remedy import as_missing, remedy
from core.data.result_words import is_not_detected
from core.data.samples.detection import first_known, implied_limits, stated_limits, substitutes
from core.data.samples.lab import Lab
from core.data.stand_ins import stand_ins, warn_of_stand_ins
from core.data.table import Column
from core.problems import InputError

TRANSFORMS = {"none": np.positive, "log": np.log, "log10": np.log10, "sqrt": np.sqrt}
_PERCENT = {"fraction": "1% is 0.01", "number": "1% is 1"}


@dataclass(frozen=True)
class Results:
    """By row, before the transform."""

    value: Floats  # NaN until something stands in for a result that was not detected
    below: Bools
    limit: Floats  # NaN where detected, or not known

    def take(self, rows: Bools | Ints) -> "Results":
        return Results(self.value[rows], self.below[rows], self.limit[rows])


def read_results(lab: Lab) -> Results:
    rows, source, column = lab.rows, lab.source, lab.values()
    _check_settings(lab)
    # A blank that is still in use was called not detected by a column beside it.
    worded = column.says(lambda cell: is_not_detected(cell) or is_missing(cell))
    percent = column.map(lambda cell: isinstance(cell, str) and cell[-1:] == "%") & ~worded
    bare = column.blanked(worded, 0.0)
    if percent.any():
        bare = Column([_without_percent(cell) for cell in bare.values], bare.codes)
    values = _numbers(lab, bare)
    open_ = worded | ((values == 0) & (source.transform in ("log", "log10")))
    warn_of_stand_ins(rows, np.where(open_, np.nan, values), source.value, only_outside=False)
    per_cent = _per_cent(lab, column, percent, values, open_)
    values = np.where(percent, values * per_cent, values)
    _refuse_impossible(lab, column, values)

    below = open_ | lab.imputed()
    for name, marked in lab.called_below().items():
        below |= marked
        if name == source.text and source.not_detected is not None:
            message = (
                f'{{rows}} with a value that samples.not_detected replaces, since "{name}" says not detected.'
            )
            rows.note(marked & ~open_, "not-detected-valued", message)
            open_ |= marked
        else:
            _report_standing(lab, name, marked & ~open_, values)
    stated = stated_limits(lab, below, per_cent)
    limit = first_known(lab, stated, source.detection_limit, implied_limits(lab, values), source.not_detected)
    return Results(np.where(open_, np.nan, values), below, np.where(below, limit, np.nan))


def substituted(lab: Lab, results: Results, needed: Bools) -> Results:
    """With a value for each sample that was not detected, which the `needed` ones must be able to get."""
    rows, source, open_ = lab.rows, lab.source, np.isnan(results.value)
    if lab.censored:
        problem = "means not detected. Set samples.detection_limit to the limit that it lies below."
        unknown = needed & results.below & np.isnan(results.limit)
        rows.refuse_cells(unknown, lab.values(), source.value, "detection_limit", problem)
    if source.not_detected is not None:
        if open_.any():
            _refuse_untransformable(source.not_detected, source.transform)
        return replace(results, value=np.where(open_, source.not_detected, results.value))
    if not lab.censored and (needed & open_).any():
        problem = "means not detected. Set samples.not_detected to the value that should replace it."
        offers = substitutes(lab, results.below, results.value)
        rows.refuse_cells(needed & open_, lab.values(), source.value, "not_detected", problem, offers)
    message = (
        "{rows} not detected. The joint model takes each as below its limit; the plots and the other "
        "methods take the limit itself, unless samples.not_detected gives another value."
    )
    rows.note(needed & open_, "limit-as-value", message)
    return replace(results, value=np.where(open_, results.limit, results.value))


def _check_settings(lab: Lab) -> None:
    limit = lab.source.detection_limit
    if limit is not None and limit <= 0 and lab.source.transform != "none":
        raise InputError(
            f"samples.detection_limit is {limit:g}. Give the limit before the transform, which is above 0.",
            "samples.detection_limit",
        )


def _refuse_untransformable(value: float, transform: str) -> None:
    if transform != "none" and (value < 0 or (value == 0 and transform != "sqrt")):
        raise InputError(
            f'samples.not_detected is {value:g}, which has no "{transform}". '
            "Give a small positive value, such as half the limit of detection.",
            "samples.not_detected",
        )


def _without_percent(cell: Cell) -> Cell:
    return cell.removesuffix("%").rstrip() if isinstance(cell, str) else cell


def _numbers(lab: Lab, column: Column) -> Floats:
    def is_word(cell: Cell) -> bool:
        return isinstance(cell, str) and cell[:1].isalpha() and not is_number(cell)

    words = column.says(is_word)
    problem = "is not a number. Correct the file, or list it in samples.missing if it means no result."
    if words.any():
        offers = [] if words.all() else [as_missing(lab.source, column.take(words).values)]
        lab.rows.refuse_cells(words, column, lab.source.value, "value", problem, offers)
    return read_numbers(lab.rows, column, lab.source.value, "value")


def _refuse_impossible(lab: Lab, column: Column, values: Floats) -> None:
    rows, source = lab.rows, lab.source
    if source.transform != "none" and (values < 0).any():
        codes = [code for code in stand_ins(values, only_outside=True) if code < 0]
        problem = (
            f'is negative, so it has no "{source.transform}". Change samples.transform, or list it in '
            "samples.missing if it is a code for no result."
        )
        offer = as_missing(source, codes) if codes else remedy("Use no transform", source, transform="none")
        rows.refuse_cells(values < 0, column, source.value, "transform", problem, [offer])
    problem = "is too large to be a result. Correct it."
    rows.refuse_cells(np.abs(values) > 1e100, column, source.value, "value", problem)


def _report_standing(lab: Lab, name: str, marked: Bools, values: Floats) -> None:
    """A number beside "not detected" is somebody's substitute, and may not be the mapping's."""
    source = lab.source
    message = (
        f'{{rows}} with a value although "{name}" says {listed(lab.beside(name).take(marked).values, 3)}. '
    )
    message += "They count as not detected, and their values are used as they stand"
    if source.not_detected is None or np.allclose(values[marked], source.not_detected):
        lab.rows.note(marked, "not-detected-valued", message + ".")
    else:
        message += ". To replace them by samples.not_detected, name that column in samples.text."
        offers = [
            remedy(f"Replace them by {source.not_detected:g}", source, text=name),
            remedy(f'Ignore "{name}"', source, ignore=[*source.ignore, name]),
        ]
        lab.rows.warn(marked, "not-detected-valued", message, "text", offers)


def _per_cent(lab: Lab, column: Column, percent: Bools, values: Floats, open_: Bools) -> float:
    """What 1% is worth. That only rescales the biomarker, unless plain numbers are on its scale too."""
    source, plain = lab.source, ~percent & (values != 0)
    if not percent.any():
        return 0.01 if source.percent == "fraction" else 1.0
    offers = {key: remedy(label, source, percent=key) for key, label in _PERCENT.items()}
    if source.percent is None and (open_ | plain).any():
        other = "samples.not_detected" if open_.any() else "the numbers without a % sign"
        problem = (
            f"{quoted(column[percent.argmax()])} could be on the scale of {other} in two ways. Set "
            'samples.percent to "fraction" (1% is 0.01) or "number" (1% is 1).'
        )
        lab.rows.refuse(percent, "ambiguous-percent", problem, "percent", source.value, [*offers.values()])
    worth = 1.0 if source.percent == "number" else 0.01
    signed = percent & (values != 0)
    if plain.any() and signed.any():
        ratio = np.median(np.abs(values[plain])) / np.median(np.abs(values[signed]) * worth)
        if ratio < 1 / 20 if source.percent == "number" else ratio > 20:
            message = (
                f"{{rows}} without a % sign, and about {max(ratio, 1 / ratio):.0f} times "
                f"{'smaller' if ratio < 1 else 'larger'} than those with one. Check samples.percent."
            )
            offers.pop(source.percent or "fraction")
            lab.rows.warn(plain, "percent-scales", message, "percent", [*offers.values()])
    return worth
