"""Why a joint model has no estimate, and what to try."""

import numpy as np

from core.arrays import Bools
from core.data.cohort import ARM_NAMES, Cohort
from core.estimation.joint import fit
from core.estimation.signature import FEWEST_EVENTS
from core.study.model import AnalysisPlan
from core.units import SAME_TIME, YEARS_PER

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


def never_detected(cohort: Cohort, plan: AnalysisPlan) -> str:
    """Says so if an arm's later samples are all censored. Its level and slope each need one that is not."""
    weeks = plan.response_weeks if plan.trajectory == "response" else 0.0
    later = cohort.sample_time > weeks * YEARS_PER["weeks"] - SAME_TIME if weeks else cohort.sample_time > 0
    for arm, name in enumerate(ARM_NAMES):
        own = later & (cohort.arm[cohort.sample_patient] == arm)
        if own.any() and not _measured(cohort, plan)[own].any():
            whose = f" of the {name} arm" if np.ptp(cohort.arm) else ""
            return (
                f"no sample{whose} was detected {f'from week {weeks:g} on' if weeks else 'after entry'}, so the "
                "samples do not say how far below the limit the biomarker lies"
            )
    return ""


def _measured(cohort: Cohort, plan: AnalysisPlan) -> Bools:
    if plan.below_limit == "censored" and cohort.sample_limit is not None:
        return np.isnan(cohort.sample_limit)
    return np.ones(len(cohort.sample_time), bool)


def _too_little_measured(cohort: Cohort, plan: AnalysisPlan, outcome: int) -> str:
    """The cause of a search that failed, where the samples' number or their censoring shows it."""
    if cause := never_detected(cohort, plan):
        return (
            f'{cause.capitalize()}. Use analysis.below_limit = "substitute", or a method that needs no model of '
            "the biomarker."
        )
    responds = plan.trajectory == "response"
    needed, owners = 4 if responds else 3, cohort.sample_patient[_measured(cohort, plan)]
    if outcome != fit.RUNAWAY and np.bincount(owners, minlength=1).max() < needed:
        simpler = (
            'analysis.trajectory = "line"' if responds else "a method that needs no model of the biomarker"
        )
        return (
            f"No patient has {needed} measured samples, so the error variance cannot be told from the "
            f"differences between patients. Wait for more samples, or use {simpler}."
        )
    return ""
