"""What a reader of a joint model's estimates should know about how they were made."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from core.data.cohort import ARM_NAMES, Cohort
from core.estimation.estimate import Estimate
from core.estimation.joint.advice import never_detected
from core.estimation.joint.curves import JointParameters, fitted_parameters
from core.estimation.joint.other_starts import STARTS, other_maxima
from core.problems import Notice
from core.study.model import AnalysisPlan
from core.units import SAME_TIME
from core.words import listed

_EFFECTS = ("intercept", "slope", "early response")
# The fit holds a covariance exactly on the boundary, so this allows for rounding only.
_SINGULAR = 1e-12


def joint_notices(
    cohorts: Mapping[str, Cohort], estimates: Mapping[str, Estimate], plan: AnalysisPlan
) -> list[Notice]:
    """For each named subgroup that has a fit among the estimates."""
    fitted = {name: own for name, own in cohorts.items() if name in estimates and estimates[name].model}
    return [
        *_horizon_notices({name: own for name, own in fitted.items() if estimates[name].ok}, plan.horizon),
        *(
            notice
            for name, own in fitted.items()
            for notice in model_notices(name, own, estimates[name], plan)
        ),
    ]


def model_notices(name: str, cohort: Cohort, estimate: Estimate, plan: AnalysisPlan) -> list[Notice]:
    """How the model that was fitted to one subgroup differs from the plan's."""
    model, notices = fitted_parameters(estimate), []
    if boundary := _boundary(model):
        message = (
            f"In {name}, {boundary}. That is an estimate on the boundary, as is common in a small subgroup. "
            "It is held there, and the standard errors come from the other parameters."
        )
        notices.append(Notice("boundary-covariance", message))
    if dropped := [f"{knot:g}" for knot in plan.knots if knot not in model.knots]:
        which = "the knot at year" if len(dropped) == 1 else "the knots at years"
        message = (
            f"In {name}, the fit leaves out {which} {listed(dropped)}: an interval between knots that has no "
            "event joins its neighbour, and takes the same baseline hazard."
        )
        notices.append(Notice("intervals-merged", message))
    if cause := never_detected(cohort, plan):
        message = (
            f"In {name}, {cause}. Do not rely on the model's course of the biomarker, nor on its split of the "
            "benefit into a direct part and one through the biomarker."
        )
        notices.append(Notice("never-detected", message, prominent=True))
    unknown = ~cohort.sample_detected
    if cohort.sample_limit is not None:
        unknown &= np.isnan(cohort.sample_limit)
    if plan.below_limit == "censored" and unknown.any():
        message = (
            f"In {name}, no limit is known for {unknown.sum():,} of the samples that were not detected, so the "
            "fit takes their values as measured. Give the assay's limit (samples.detection_limit)."
        )
        notices.append(Notice("limit-unknown", message))
    return notices + _maxima_notices(name, cohort, estimate, plan)


def _maxima_notices(name: str, cohort: Cohort, estimate: Estimate, plan: AnalysisPlan) -> list[Notice]:
    fitted = (estimate.model or {}).get("log_likelihood")
    if not isinstance(fitted, float) or not (gaps := other_maxima(cohort, plan, fitted)):
        return []
    nearest = max(gaps)
    verdict = (
        f"One is higher than this fit, by {nearest:.2f} in log likelihood, so do not rely on this estimate."
        if nearest > 0
        else f"This fit is the highest found, by {-nearest:.2f} in log likelihood."
    )
    message = (
        f"In {name}, the likelihood has more than one maximum: {len(gaps)} of {STARTS} scattered starts ended at "
        f"another. {verdict} The subgroup has too few patients with samples to settle the model."
    )
    return [Notice("several-maxima", message, prominent=nearest > 0)]


def _boundary(model: JointParameters) -> str:
    count = 3 if model.responds else 2
    covariance = model.covariance_matrix[:count, :count]
    sd = np.sqrt(np.diag(covariance))
    varying = np.flatnonzero(sd)
    correlation = covariance[np.ix_(varying, varying)] / np.outer(sd[varying], sd[varying])
    found = [f"the variance of the {_EFFECTS[a]} is 0" for a in range(count) if sd[a] == 0]
    found += [
        f"the correlation of the {_EFFECTS[varying[a]]} and the {_EFFECTS[varying[b]]} is "
        + ("+1" if correlation[a, b] > 0 else "−1")
        for a, b in combinations(range(len(varying)), 2)
        if 1 - abs(correlation[a, b]) < _SINGULAR
    ]
    if not found and np.linalg.det(correlation) < _SINGULAR:
        return "any two of a patient's intercept, slope and early response fix the third"
    return listed(found) if found else ""


def _horizon_notices(cohorts: Mapping[str, Cohort], horizon: float) -> list[Notice]:
    longest = {
        f"{name}'s {label} arm": float(cohort.time[cohort.arm == arm].max())
        for name, cohort in cohorts.items()
        for arm, label in enumerate(ARM_NAMES)
    }
    # Rounded down, so that a follow-up just short of the horizon does not read as equal to it.
    short = [
        f"{np.floor(100 * years + 1e-7) / 100:.2f} years in {arm}"
        for arm, years in longest.items()
        if years < horizon - SAME_TIME
    ]
    if not short:
        return []
    message = (
        f"The horizon, year {horizon:g}, lies beyond the longest follow-up ({', '.join(short)}). "
        "That part of the difference in restricted mean survival comes from the model alone."
    )
    return [Notice("horizon-beyond-follow-up", message, prominent=True)]
