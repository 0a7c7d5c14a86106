"""Rules for samples that can be analysed but look wrong; see "Checks" in docs/data.md."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.cells import is_missing, listed, match_key
from core.data.labels import is_parameter
from core.data.numbers import any_number
from core.data.remedy import Remedy, keeping, keeping_one, remedy
from core.data.samples.detection import substitutes
from core.data.samples.draws import declares_replicates, shares_draw, telling_column
from core.data.samples.lab import Lab
from core.data.samples.results import Results
from core.data.stand_ins import coded_times
from core.data.table import Column
from core.units import SAME_TIME, YEARS_PER

COMBINATIONS = {"max": "the highest", "mean": "the mean", "sum": "the sum"}
_UNIT_REMEDY = "Check the units of both tables' times."


@dataclass(frozen=True)
class Samples:
    """The rows in use, before those of a draw are combined."""

    lab: Lab
    draw: Ints
    results: Results
    telling: tuple[str, Column] | None

    @staticmethod
    def of(lab: Lab, draw: Ints, results: Results) -> "Samples":
        return Samples(lab, draw, results, telling_column(lab, draw))


def check_times(lab: Lab, time: Floats, end: Floats) -> None:
    """`end` is that of the follow-up of each sample's patient."""
    rows, after_entry, late = lab.rows, time > SAME_TIME, time > end + SAME_TIME
    # Baseline samples fit any unit, so they say nothing about it.
    if late.sum() > after_entry.sum() / 2:
        message = f"{{rows}} left out, most of those after entry, for lying after follow-up. {_UNIT_REMEDY}"
        rows.warn(late, "unit-looks-wrong", message, "unit", _fitting_unit(lab, time, end))
    else:
        rows.note(late, "samples-after-follow-up", "{rows} left out for lying after the end of follow-up.")
    if after_entry.any() and time.max() < lab.patients.cohort.time.max() / 100:
        message = f"All samples lie within the first hundredth of the follow-up. {_UNIT_REMEDY}"
        rows.warn(after_entry, "unit-looks-wrong", message, "unit", _fitting_unit(lab, time, end))
    message = "{rows} from more than a year before entry. They count; check their dates."
    rows.warn(time < -1, "samples-long-before-entry", message, "date" if lab.source.date else "time")
    if lab.source.time and lab.source.unit:
        written = lab.clocks()[0].map(any_number, np.float64)
        codes = coded_times(written)
        message = (
            f'{{rows}} with {listed(codes)} in "{lab.source.time}", which looks like a code for a missing value '
            "but was used as the time. If it is a code, fill in the time or blank it."
        )
        rows.warn(np.isin(written, codes), "missing-value-code", message, "time")


def _fitting_unit(lab: Lab, time: Floats, end: Floats) -> list[Remedy]:
    """The longest unit in which nearly all samples lie within follow-up."""
    if lab.dated or lab.source.unit is None:
        return []
    written = time / YEARS_PER[lab.source.unit]
    fitting = [unit for unit, years in YEARS_PER.items() if (written * years > end + SAME_TIME).mean() < 0.1]
    offered = [unit for unit in fitting[-1:] if unit != lab.source.unit]
    return [remedy(f"Read the samples' times as {unit}", lab.source, unit=unit) for unit in offered]


def _several_rows_for_a_draw(samples: Samples) -> None:
    lab, shared = samples.lab, shares_draw(samples.draw)
    rows, source = lab.rows, lab.source
    if not shared.any():
        return
    differing = ""
    offers = [remedy(f"Take {words}", source, combine=how) for how, words in COMBINATIONS.items()]
    if samples.telling:
        name, column = samples.telling
        differing = f' They differ in "{name}": {listed(column.values, 4)}.'
        offers += keeping_one(source, name, column.values) if len(column.matching().values) <= 4 else []
    start = "{rows} with the patient and time of another."
    if source.combine in COMBINATIONS:
        rows.note(
            shared,
            "combined-rows",
            f"{start}{differing} Each draw counts once, with {COMBINATIONS[source.combine]}.",
        )
    elif source.combine is None and (
        samples.telling
        or (shared.mean() > 0.5 and not declares_replicates(lab) and not _are_copies(samples).any())
    ):
        message = (
            f"{start}{differing} They were taken as replicates of one measurement. If they are variants or "
            "analytes, make one sample of each draw with samples.combine, or keep one with samples.where."
        )
        offers.append(remedy("They are replicates", source, combine="none"))
        rows.warn(shared, "several-rows-per-draw", message, "combine", offers)
    else:
        rows.note(shared, "replicates", f"{start} Each counts as a replicate.")


def _are_copies(samples: Samples) -> Bools:
    """The rows that repeat another's draw and value, if there are too many for chance."""
    # Replicates that were not detected are bound to be equal.
    value = np.where(samples.results.below, np.nan, samples.results.value)
    copy = np.zeros(len(value), bool)
    if shares_draw(samples.draw).any():
        order = np.lexsort((value, samples.draw))
        copy[order[1:][(np.diff(samples.draw[order]) == 0) & (np.diff(value[order]) == 0)]] = True
    return copy & (copy.sum() > len(copy) / 20)


def _copies(samples: Samples) -> None:
    source = samples.lab.source
    if source.combine in ("max", "mean"):
        return
    harm = (
        "Added up, copies count twice"
        if source.combine == "sum"
        else "As replicates, copies make the measurement error look too small"
    )
    message = (
        f"{{rows}} with the patient, time and value of another. {harm}. Remove them, keep one set with "
        "samples.where, or take each draw's mean with samples.combine."
    )
    offer = remedy("Count each draw once", source, combine="mean")
    samples.lab.rows.warn(_are_copies(samples), "copied-samples", message, "combine", [offer])


def _mixed_parameters(samples: Samples) -> None:
    """Two analytes that were never measured on the same day share no draw."""
    lab = samples.lab
    rows, source = lab.rows, lab.source
    names = [name for name in rows.table.names if is_parameter(name)]
    if any(map(rows.is_filtered_on, names)) or samples.telling:
        return
    for name, whole in rows.other_columns(
        [source.value or "", *source.visits, *source.ignore], is_parameter, named_only=True
    ):
        column = whole.matching()
        found = [cell for cell in column.values if not is_missing(cell)]
        if 1 < len(found) <= max(2, len(column) / 10):
            message = (
                f'The samples are of several kinds, {listed(found)} (column "{name}"), and were analysed as one '
                "biomarker. Keep the biomarker's with a filter on that column (samples.where)."
            )
            offers = [
                *keeping_one(source, name, found),
                keeping("They are one biomarker", source, name, column.values),
            ]
            rows.warn(_uncommon(column), "mixed-parameters", message, "where", offers)
            return


def _mixed_units(samples: Samples) -> None:
    lab = samples.lab
    for name in lab.companions.units:
        column = lab.beside(name).matching()
        stated = ~column.map(is_missing)
        units, blanks = column.take(stated).values, column.take(~stated).values
        if len({match_key(unit).replace(" ", "") for unit in units}) > 1:
            message = (
                f'The samples come in several units, {listed(units)} (column "{name}"), and were not converted. '
                "Convert them in the file, or keep one unit with samples.where."
            )
            offers = [
                keeping(f"Keep only {listed([unit])}", lab.source, name, [unit, *blanks])
                for unit in units[:3]
            ]
            offers.append(remedy("They are the same unit", lab.source, ignore=[*lab.source.ignore, name]))
            marked = stated.copy()
            marked[stated] = _uncommon(column.take(stated))
            lab.rows.warn(marked, "mixed-units", message, "where", offers)


def _uncommon(column: Column) -> Bools:
    return column.codes != np.bincount(column.codes).argmax()


def _high_substitute(samples: Samples) -> None:
    lab, results = samples.lab, samples.results
    if results.below.all() or not results.below.any():
        return
    middle, given = np.median(results.value[~results.below]), lab.source.not_detected
    if given is not None and given > middle:
        message = (
            f"The value for not detected, {given:g}, is above most detected values. "
            "Give samples.not_detected in the unit of the file, before the transform."
        )
        offers = substitutes(lab, results.below, results.value)
        lab.rows.warn(results.below, "not-detected-high", message, "not_detected", offers)
    elif lab.censored:
        message = (
            "{rows} not detected at a limit above most detected values. Check that the limits, and "
            "samples.detection_limit, are in the unit of the values and before the transform."
        )
        lab.rows.warn(results.limit > middle, "not-detected-high", message, "detection_limit")


def _numbers_below_the_limit(samples: Samples) -> None:
    lab, results = samples.lab, samples.results
    if lab.censored and (limit := lab.source.detection_limit) is not None:
        message = (
            f"{{rows}} with a number below samples.detection_limit, {limit:g}, used as measured. If they were not "
            'detected, write "ND" in their cells, or name a column that says so in samples.text.'
        )
        lab.rows.warn(
            ~results.below & (results.value < limit), "value-below-limit", message, "detection_limit"
        )


def is_skewed(values: Floats) -> bool:
    """Far longer above the median than below it, and over more than an order of magnitude."""
    positive = values[values > 0]
    if len(positive) < 10 or (values < 0).any():
        return False
    low, middle, high = np.quantile(positive, [0.05, 0.5, 0.95])
    return bool(high > 20 * low and high - middle > 5 * (middle - low))


def _raw_concentrations(samples: Samples) -> None:
    lab, value = samples.lab, samples.results.value
    if lab.source.transform == "none" and is_skewed(value):
        middle, high = np.quantile(value[value > 0], [0.5, 0.95])
        message = (
            f"The values look like raw concentrations: their median is {_about(middle)} and they reach "
            f"{_about(np.nanmax(value))}. The model takes them to be normal, so consider the logarithm "
            "(samples.transform)."
        )
        offer = remedy("Take the logarithm", lab.source, transform="log")
        lab.rows.warn(value >= high, "needs-logarithm", message, "transform", [offer])


def _about(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.12g}"


CHECKS = (
    _several_rows_for_a_draw,
    _copies,
    _mixed_parameters,
    _mixed_units,
    _high_substitute,
    _numbers_below_the_limit,
    _raw_concentrations,
)
