"""Checks of data that can be analysed but look wrong; see "Checks" in docs/data.md."""

import math
from pathlib import Path

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.account import Finding
from core.data.adam import counts_first_day
from core.data.cohort import Cohort
from core.data.rows import Rows
from core.problems import InputError
from core.study.mapping import PatientsSource, SamplesSource
from core.study.model import DesignInputs, Look, Study
from core.study.populations import checked_prevalence
from core.units import DAYS_PER_YEAR, SAME_TIME
from core.words import counted

ARMS = ("control", "experimental")
_UNIT_REMEDY = "Check the units of both tables' times."


def check_follow_up(rows: Rows, cohort: Cohort) -> None:
    longest = cohort.time.max()
    if longest > 40:
        message = f"Follow-up runs to {longest:,.0f} years. Check patients.unit."
        rows.note(cohort.time > 40, "unit-looks-wrong", message, "warning")
    elif len(cohort) >= 10 and longest * DAYS_PER_YEAR < 14:
        message = f"No patient is followed beyond {longest * DAYS_PER_YEAR:.3g} days. Check patients.unit."
        rows.note(cohort.time <= longest, "unit-looks-wrong", message, "warning")


def check_first_day(rows: Rows, source: PatientsSource) -> None:
    if not source.study_day and counts_first_day(rows.table, source):
        message = (
            f'"{source.time}" counts the day of entry as day 1, so an event on the day of the cutoff looks '
            "later and is censored. Turn patients.study_day on."
        )
        rows.findings.append(Finding("first-day-counted", message, "warning", key="patients.study_day"))


def check_sample_times(rows: Rows, time: Floats, late: Bools, cohort: Cohort) -> None:
    after_entry = time > SAME_TIME
    # Baseline samples fit any unit, so they say nothing about it.
    if late.sum() > after_entry.sum() / 2:
        message = f"{{rows}} left out, most of those after entry, for lying after follow-up. {_UNIT_REMEDY}"
        rows.note(late, "unit-looks-wrong", message, "warning")
    else:
        rows.note(late, "samples-after-follow-up", "{rows} left out for lying after the end of follow-up.")
    if after_entry.any() and time.max() < cohort.time.max() / 100:
        message = f"All samples lie within the first hundredth of the follow-up. {_UNIT_REMEDY}"
        rows.note(after_entry, "unit-looks-wrong", message, "warning")
    message = "{rows} from more than a year before entry. They count; check their dates."
    rows.note(time < -1, "samples-long-before-entry", message)


def check_replicates(rows: Rows, order: Ints, patient: Ints, time: Floats, value: Floats) -> None:
    """`value` is NaN where not detected, since such replicates are bound to be equal."""
    same_time = (np.diff(patient[order]) == 0) & (np.diff(time[order]) <= SAME_TIME)
    replicate = np.zeros(len(order), bool)
    replicate[order[1:][same_time]] = replicate[order[:-1][same_time]] = True
    message = "{rows} share their patient and time with another. Each counts as a replicate."
    rows.note(replicate, "replicates", message)
    copy = np.zeros(len(order), bool)
    copy[order[1:][same_time & (np.diff(value[order]) == 0)]] = True
    if copy.sum() > len(order) / 20:
        message = (
            "{rows} with the patient, time and value of another. Counted as replicates, copies make the "
            "measurement error look too small. Remove them, or keep one set with samples.where."
        )
        rows.note(copy, "copied-samples", message, "warning")


def check_sample_values(rows: Rows, source: SamplesSource, value: Floats) -> None:
    coded = np.isin(value, (-99, -999, -9999))
    if coded.any() and not coded.all() and value[~coded].min() > value[coded].max() / 2:
        message = (
            f"{{rows}} with a value such as {value[coded][0]:g}, which looks like a code for a missing "
            "result but was used as a number. If it is a code, leave those cells blank."
        )
        rows.note(coded, "missing-value-code", message, "warning")

    positive = value[value > 0]
    if source.transform == "none" and len(positive) >= 10 and value.min() >= 0:
        low, middle, high = np.quantile(positive, [0.05, 0.5, 0.95])
        # Far longer above the median than below it, and over more than an order of magnitude.
        if high > 20 * low and high - middle > 5 * (middle - low):
            message = (
                f"The values look like raw concentrations: their median is {middle:.3g} and they reach "
                f'{value.max():.3g}. The model takes them to be normal: consider samples.transform = "log".'
            )
            rows.note(value >= high, "needs-logarithm", message, "warning")


def check_sample_counts(rows: Rows, cohort: Cohort) -> None:
    """`rows` are the patients', one for each."""
    none = np.diff(cohort.sample_start) == 0
    message = f"No sample for {counted(int(none.sum()), 'patient')} of {len(cohort):,}."
    rows.note(
        none, "patients-without-samples", message, "warning" if none.sum() > len(cohort) / 2 else "note"
    )


def check_files_of_look(rows: Rows, study: Study, look: Look | None) -> None:
    """`rows` are the samples'."""
    if look is None or study.patients is None or look.patients in (None, study.patients.file):
        return
    if look.samples is None and rows.table.path != Path(look.patients or ""):
        message = (
            f"This look has its own patients' file, but its samples are the study's, {rows.table.title}. "
            "If there is a newer file of samples, give it to the look too."
        )
        rows.findings.append(Finding("samples-not-of-look", message))


def check_groups(cohort: Cohort) -> list[Finding]:
    findings = []
    for index, name in enumerate(cohort.subgroups):
        member = cohort.subgroup == index
        if not member.any():
            findings.append(Finding("empty-subgroup", f"{name} has no patients.", key="patients.subgroup"))
            continue
        for arm, arm_name in enumerate(ARMS):
            group = member & (cohort.arm == arm)
            if not cohort.event[group].any():
                lacking = "events" if group.any() else "patients"
                message = f"The {arm_name} arm of {name} has no {lacking}, so {name} can have no estimate."
                findings.append(Finding("arm-without-events", message, "warning"))
    return findings


def check_prevalence(cohort: Cohort, design: DesignInputs) -> list[Finding]:
    """Far means by more than 0.1, and by more than chance allows (three standard errors)."""
    try:
        planned = checked_prevalence(design)
    except InputError:
        return []  # the design is not entered yet, and will say so itself
    counts = np.bincount(cohort.subgroup, minlength=len(planned))
    for name, count, share in zip(cohort.subgroups, counts.tolist(), planned, strict=True):
        seen = count / len(cohort)
        if abs(seen - share) > max(0.1, 3 * math.sqrt(share * (1 - share) / len(cohort))):
            message = (
                f"{name} has {seen:.0%} of the patients, but the design has {share:.0%}, and the full "
                "population's estimate is weighted by the design's. Check which values make each subgroup."
            )
            return [Finding("prevalence", message, "warning", key="patients.subgroup")]
    return []
