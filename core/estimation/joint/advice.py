"""Why a joint model has no estimate, and what to try."""

from collections.abc import Sequence

import numpy as np

from core.data.cohort import Cohort
from core.estimation.joint import fit
from core.estimation.signature import FEWEST_EVENTS
from core.units import SAME_TIME

_ADVICE = {
    fit.FITTED: "",
    fit.FITTED_ONE_ARM: (
        "All patients are in one arm, so there is no effect to estimate. The model was fitted without its "
        "treatment terms, and can serve to plan a trial."
    ),
    fit.FEW_EVENTS: f"The joint model needs at least {FEWEST_EVENTS} events. Wait for more follow-up.",
    fit.RUNAWAY: (
        "The biomarker or the arm tells exactly who has an event, so an estimate runs off to infinity. "
        "Wait for more events."
    ),
    fit.NO_LINES: (
        "The samples show no course over time: no patient has them at two times, or all have the same value. "
        "Check the samples' time and value columns, or use the Cox method, which needs no samples."
    ),
    fit.NO_ERROR: (
        "The error variance is estimated as zero: the samples show no scatter about each patient's line. "
        "Check that they are measured values, not fitted or interpolated ones, and that some patients have "
        "three or more."
    ),
    fit.SINGULAR_LINES: (
        "A variance of the patients' lines is estimated as zero, or the correlation of intercept and slope "
        "as ±1, and standard errors do not hold there. More patients or more samples for each may help. "
        "The other methods do not need these variances."
    ),
    fit.NO_MAXIMUM: (
        "The fit did not reach a maximum with a positive definite information. Look for outlying samples, "
        "try a transform that makes the biomarker's course straighter, or use fewer knots."
    ),
}


def advice_for(outcome: int, cohort: Cohort, knots: Sequence[float]) -> str:
    if outcome == fit.ARM_WITHOUT_EVENTS:
        arm = "control" if cohort.event[cohort.arm == 1].any() else "experimental"
        return f"The {arm} arm has no events, so the effect runs off to infinity. Wait for more follow-up."
    if outcome == fit.INTERVAL_WITHOUT_EVENTS:
        return (
            f"There is no event {_first_empty_interval(cohort, knots)}, so the hazard there cannot be "
            "estimated. Move or remove a knot, so that every interval between knots has events."
        )
    return _ADVICE[outcome]


def _first_empty_interval(cohort: Cohort, knots: Sequence[float]) -> str:
    intervals = np.searchsorted(np.add(knots, SAME_TIME), cohort.time[cohort.event])
    empty = int(np.bincount(intervals, minlength=len(knots) + 1).argmin())
    if empty == 0:
        return f"up to the knot at year {knots[0]:g}"
    if empty == len(knots):
        return f"after the knot at year {knots[-1]:g}"
    return f"between the knots at years {knots[empty - 1]:g} and {knots[empty]:g}"
