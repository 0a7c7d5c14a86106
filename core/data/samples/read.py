"""The steps from a table of samples to a cohort: screen the rows, read them, check them, combine them."""

from dataclasses import replace

import numpy as np

from core.arrays import Floats, Ints
from core.data.cells import listed
from core.data.cohort import Cohort
from core.data.dates import read_dates
from core.data.fields import read_ids, read_years
from core.data.filters import keep_where
from core.data.join import positions
from core.data.samples.checks import CHECKS, COMBINATIONS, Samples, check_times
from core.data.samples.draws import combined, draws_of, needs_substitute
from core.data.samples.lab import Lab, sample_columns
from core.data.samples.results import TRANSFORMS, read_results, substituted
from core.data.samples.screens import SCREENS
from core.data.samples.visits import check_unmapped_visits
from core.data.whole_days import on_whole_days
from core.problems import InputError, Progress, part_of
from core.study.mapping import SamplesSource
from core.units import DAYS_PER_YEAR, SAME_TIME


def add_samples(lab: Lab, cutoff_day: int | None, progress: Progress) -> Cohort:
    """The patients with their samples. Those after a cutoff are left out; the patients are not yet cut."""
    rows, source, cohort = lab.rows, lab.source, lab.patients.cohort
    _check_settings(source)
    _filter_and_decode(lab, part_of(progress, 0, 0.6))
    progress(0.6, "Checking the samples")
    for screen in SCREENS:
        screen(lab)
    check_unmapped_visits(lab)

    patient = positions(read_ids(rows), cohort.ids.tolist())
    time, results = _times(lab, patient), read_results(lab)
    check_times(lab, time, cohort.time[patient])
    used = time <= cohort.time[patient] + SAME_TIME
    rows.leave_out(~used, "after the end of follow-up")
    if cutoff_day is not None and cohort.entry is not None:
        allowed = (cutoff_day - cohort.entry[patient]) / DAYS_PER_YEAR
        cut_off = (allowed < 0) | (time > allowed + SAME_TIME)
        rows.leave_out(cut_off[used], "after the cutoff")
        used &= ~cut_off
    patient, time, results = patient[used], np.minimum(time, cohort.time[patient])[used], results.take(used)

    draw = draws_of(patient, time)
    results = substituted(lab, results, needs_substitute(draw, results, source.combine))
    samples = Samples.of(lab, draw, results)
    for check in CHECKS:
        check(samples)
    if source.combine in COMBINATIONS and len(draw):
        first = np.unique(draw, return_index=True)[1]
        patient, time, results = patient[first], time[first], combined(draw, results, source.combine)

    order, transform = np.lexsort((results.below, results.value, time, patient)), TRANSFORMS[source.transform]
    results = results.take(order)
    return replace(
        cohort,
        sample_start=np.r_[0, np.cumsum(np.bincount(patient, minlength=len(cohort)))].astype(np.int64),
        sample_time=time[order],
        sample_value=transform(results.value),
        sample_detected=~results.below,
        sample_limit=None if np.isnan(results.limit).all() else transform(results.limit),
    )


def _filter_and_decode(lab: Lab, progress: Progress) -> None:
    rows, needed = lab.rows, [*sample_columns(lab.source), *lab.companions.names]
    # A text file's other columns can wait until the filter has chosen their rows. The rest are read in one pass.
    rows.table.load(lab.source.where if rows.table.fetch_part else needed, part_of(progress, 0, 0.5))
    for name, values in lab.source.where.items():
        keep_where(rows, name, values)
    rows.load(needed, part_of(progress, 0.5, 1))


def _check_settings(source: SamplesSource) -> None:
    if source.time and source.date:
        raise InputError("Give either samples.time or samples.date, not both.", "samples.date")
    if untimed := [name for name, when in source.visits.items() if when == ""]:
        raise InputError(
            f"Give the time of {listed(untimed)}, or the column that holds it.", "samples.visits"
        )
    if source.visits and (source.time or source.date or source.value or source.text):
        raise InputError(
            "samples.visits names the values and their times. Remove samples.value, samples.text, "
            "samples.time and samples.date.",
            "samples.visits",
        )


def _times(lab: Lab, patient: Ints) -> Floats:
    (column, name, setting), entry = lab.clocks(), lab.patients.cohort.entry
    if not lab.dated:
        time = read_years(lab.rows, column, name, setting)
    elif entry is None:
        raise InputError(
            "Dated samples need each patient's date of entry (patients.entry).", "patients.entry"
        )
    else:
        time = (read_dates(lab.rows, column, name, setting) - entry[patient]) / DAYS_PER_YEAR
    return on_whole_days(time, lab.patients.rounding) if lab.patients.rounding else time
