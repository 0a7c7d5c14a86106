"""Checks of a look as a whole; see "Checks" in docs/data.md."""

import math
from pathlib import Path

import numpy as np

from core.data.account import Finding
from core.data.cohort import ARM_NAMES, Cohort
from core.data.rows import Rows
from core.problems import InputError
from core.study.model import DesignInputs, Look, Study
from core.study.populations import checked_prevalence
from core.words import counted


def check_sample_counts(rows: Rows, cohort: Cohort) -> None:
    """`rows` are the patients', one for each."""
    none = np.diff(cohort.sample_start) == 0
    message = f"No sample for {counted(int(none.sum()), 'patient')} of {len(cohort):,}."
    if none.sum() > len(cohort) / 2:
        rows.warn(none, "patients-without-samples", message, "samples.file")
    else:
        rows.note(none, "patients-without-samples", message)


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
        for arm, arm_name in enumerate(ARM_NAMES):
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
