"""Why a joint model has no estimate, and what to try."""

import numpy as np

from core.data.cohort import Cohort
from core.estimation.joint import fit
from core.estimation.signature import FEWEST_EVENTS
from core.study.model import AnalysisPlan
from core.units import YEARS_PER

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
    fit.NO_COURSE: (
        "The samples show no course over time: no patient has them at two times, or all have the same value. "
        "Check the samples' time and value columns, or use the Cox method, which needs no samples."
    ),
    fit.NO_ERROR: (
        "The error variance is estimated as zero: the samples show no scatter about each patient's course. "
        "Check that they are measured values, not fitted or interpolated ones, and that some patients have "
        "three or more (four with an early response)."
    ),
    fit.TOO_STEEP: (
        "The fit moved toward a model that leaves next to nothing to chance: a very strong association, or samples "
        "with hardly any error. There the likelihood is too steep to work out. This happens with few patients, or "
        "when they are followed long after their last measured sample. Wait for more data, or use a simpler model."
    ),
    fit.NO_MAXIMUM: (
        "The fit did not reach a maximum with a positive definite information. Look for outlying samples, "
        "try a transform that makes the biomarker's course straighter, or use fewer knots."
    ),
}


def advice_for(outcome: int, cohort: Cohort, plan: AnalysisPlan) -> str:
    if outcome == fit.ARM_WITHOUT_EVENTS:
        arm = "control" if cohort.event[cohort.arm == 1].any() else "experimental"
        return f"The {arm} arm has no events, so the effect runs off to infinity. Wait for more follow-up."
    if outcome == fit.NO_BEND:
        return _no_bend(cohort, plan.response_weeks)
    if outcome in (fit.RUNAWAY, fit.NO_ERROR, fit.TOO_STEEP, fit.NO_MAXIMUM):
        return _too_little_measured(cohort, plan, outcome) or _ADVICE[outcome]
    return _ADVICE[outcome]


def _no_bend(cohort: Cohort, weeks: float) -> str:
    taken = cohort.sample_time / YEARS_PER["weeks"]
    if taken.max() <= weeks + 1e-6:
        cause, remedy = f"No sample was taken after week {weeks:g}", "Lower analysis.response_weeks, or use"
    elif taken.min() >= weeks - 1e-6:
        cause, remedy = f"No sample was taken before week {weeks:g}", "Add the baseline samples, or use"
    else:
        cause, remedy = "The samples were taken at only two times", "Use"
    return (
        f"{cause}, so the early response cannot be told from a straight line. {remedy} "
        'analysis.trajectory = "line".'
    )


def _too_little_measured(cohort: Cohort, plan: AnalysisPlan, outcome: int) -> str:
    """The cause of a search that failed, where the samples' number or their censoring shows it."""
    measured, owner = np.ones(len(cohort.sample_time), bool), cohort.sample_patient
    if plan.below_limit == "censored" and cohort.sample_limit is not None:
        measured = np.isnan(cohort.sample_limit)
    responds = plan.trajectory == "response"
    # The level after a response and the slope from there each need a measured sample.
    since = plan.response_weeks if responds else 0.0
    later = cohort.sample_time > since * YEARS_PER["weeks"]
    for arm, name in enumerate(("control", "experimental")):
        own = later & (cohort.arm[owner] == arm)
        if own.any() and not measured[own].any():
            whose = f" of the {name} arm" if len(set(cohort.arm)) > 1 else ""
            return (
                f"No sample{whose} was detected after {f'week {since:g}' if since else 'entry'}, so nothing "
                'says how far below the limit the biomarker lies. Use analysis.below_limit = "substitute", or '
                "a method that needs no model of the biomarker."
            )
    needed = 4 if responds else 3
    if outcome != fit.RUNAWAY and np.bincount(owner[measured], minlength=1).max() < needed:
        simpler = (
            'analysis.trajectory = "line"' if responds else "a method that needs no model of the biomarker"
        )
        return (
            f"No patient has {needed} measured samples, so the error variance cannot be told from the "
            f"differences between patients. Wait for more samples, or use {simpler}."
        )
    return ""
