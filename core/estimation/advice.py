"""Which events a method can use, and why a fit has no estimate, in plain words."""

import numpy as np

from core.arrays import Bools
from core.data.cohort import ARM_NAMES, Cohort
from core.estimation.signature import FEWEST_EVENTS, NO_STABLE_ROOT, OK, TOO_FEW_EVENTS
from core.study.methods import TRAITS, Method
from core.units import SAME_TIME

# What a patient must have had by the time of their event, by the number of times that a method asks for.
SAMPLES_NEEDED = {1: "a sample", 2: "samples at two different times"}

USE_GUIDED = (
    "An unstable root is common with real ctDNA. The guided design avoids it, since its log-rank test needs "
    "no model of the biomarker; that is a choice to make when a trial is planned."
)


def usable_events(cohort: Cohort, method: Method) -> Bools:
    """Marks the patients whose event the method uses."""
    needed = TRAITS[method].sample_times_needed
    if not needed:
        return cohort.event
    first, end = cohort.sample_start[:-1], cohort.sample_start[1:]
    usable = end > first
    if needed > 1:
        usable[usable] = cohort.sample_time[end[usable] - 1] - cohort.sample_time[first[usable]] > SAME_TIME
    return cohort.event & usable


def advice_for(status: int, cohort: Cohort, method: Method) -> str:
    if status == OK:
        return ""
    if status == NO_STABLE_ROOT:
        return (
            "The measurement error is too large for these samples: the root of the conditional score "
            "vanishes before the correction for it is complete. More events or more samples per patient "
            "may help. Cox with biomarker does not need this root. " + USE_GUIDED
        )
    used = usable_events(cohort, method)
    if status == TOO_FEW_EVENTS:
        return _too_few_events(cohort, method, int(used.sum()))
    test_stands = " The test needs no estimate, and its Z stands." if TRAITS[method].score_test else ""
    return _separation(cohort, method, used) + test_stands


def _too_few_events(cohort: Cohort, method: Method, used: int) -> str:
    events = int(cohort.event.sum())
    if len(cohort) == 0:
        return "There are no patients in this subgroup. Check which values are mapped to it."
    if used >= FEWEST_EVENTS:
        return _one_arm(cohort) or (
            "No event tells the arms apart: none came while both were at risk in the same stratum. "
            "Wait for more events, or plan fewer strata."
        )
    if used == events:
        return f"A fit needs {FEWEST_EVENTS} events, and this subgroup has {events}. Wait for more."
    needed = SAMPLES_NEEDED[TRAITS[method].sample_times_needed]
    return (
        f"A fit needs {FEWEST_EVENTS} events, and this method can use {used} of the {events} here: an event "
        f"counts only once the patient has had {needed}. Check that the samples are "
        "loaded and matched to the patients. The plain Cox model needs no samples."
    )


def _one_arm(cohort: Cohort) -> str:
    for arm, name in enumerate(ARM_NAMES):
        if not np.any(cohort.arm == arm):
            return f"No patient here is in the {name} arm, so there is nothing to compare. Check the arms."
    return ""


def _separation(cohort: Cohort, method: Method, used: Bools) -> str:
    if advice := _one_arm(cohort):
        return advice
    for arm, name in enumerate(ARM_NAMES):
        times = cohort.time[used & (cohort.arm == arm)]
        if len(times) == 0:
            which = " that this method can use" if np.any(cohort.event & (cohort.arm == arm)) else ""
            return (
                f"The {name} arm has no event{which}, so the hazard ratio has no finite estimate. "
                "Wait for more events."
            )
        if times.min() > cohort.time[cohort.arm != arm].max() + SAME_TIME:
            return (
                f"Every event in the {name} arm came after follow-up in the other arm had ended, so the "
                "hazard ratio has no finite estimate. Wait for more events."
            )
    if TRAITS[method].score_test:
        return (
            "Within the strata, and once the covariates are allowed for, the events all favour one arm, so "
            "the hazard ratio has no finite estimate. Wait for more events."
        )
    if TRAITS[method].sample_times_needed and np.ptp(cohort.sample_value) == 0:
        return (
            "Every sample has the same value, so the biomarker's association with the hazard cannot be "
            "estimated. Check the column of values. The plain Cox model needs no samples."
        )
    return (
        "The data do not tell the effects of arm and biomarker apart, or these predict the order of the "
        "events perfectly, so there is no finite estimate. Wait for more events. The plain Cox model "
        "leaves the biomarker out."
    )
