"""Δ, split into the part that comes through the biomarker and the rest."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.parameters import THETA
from core.estimation.joint.result import aic, estimate_of, fitted_search, standard_errors
from core.problems import Progress, no_progress, part_of
from core.study.methods import TRAITS
from core.study.model import AnalysisPlan


class Split(NamedTuple):
    """The two parts add up to the whole. A fit that failed has its status in all three."""

    whole: Estimate
    through_biomarker: (
        Estimate  # the Δ of a treatment that moves the biomarker as this one does, and has θ = 0
    )
    rest: Estimate


def subgroup_splits(
    cohorts: Mapping[str, Cohort], plan: AnalysisPlan, progress: Progress = no_progress
) -> tuple[AnalysisPlan, dict[str, Split]]:
    """Each subgroup's split, and the settings that it was made with.

    A plan that decides by another method need not have chosen the joint model's settings, and their defaults
    suit ctDNA badly. So there the samples are censored, the horizon stays within every arm's follow-up, and
    an early response is taken if it fits better than the line.
    """
    plans = [plan]
    if not TRAITS[plan.method].joint_model:
        ends = [own.time[own.arm == arm].max() for own in cohorts.values() for arm in np.unique(own.arm)]
        followed = math.floor(10 * min(ends, default=0.0)) / 10
        plan = replace(plan, below_limit="censored", horizon=min(plan.horizon, max(followed, 0.1)))
        plans = list(dict.fromkeys((plan, replace(plan, trajectory="response"))))
    steps = [(tried, name) for tried in plans for name in cohorts]
    splits: dict[AnalysisPlan, dict[str, Split]] = {tried: {} for tried in plans}
    for k, (tried, name) in enumerate(steps):
        step = part_of(progress, k / len(steps), (k + 1) / len(steps))
        splits[tried][name] = benefit_split(cohorts[name], tried, step)

    def failures_and_aic(tried: AnalysisPlan) -> tuple[int, float]:
        scores = [aic(split.whole) for split in splits[tried].values()]
        return scores.count(None), sum(score or 0.0 for score in scores)

    best = min(plans, key=failures_and_aic)
    return best, splits[best]


def benefit_split(cohort: Cohort, plan: AnalysisPlan, progress: Progress = no_progress) -> Split:
    """Fit one subgroup. The parts' standard errors are by the delta method."""
    search, result = fitted_search(cohort, plan, progress)
    whole = estimate_of(search, result, cohort, plan)
    if not whole.ok:
        return Split(whole, whole, whole)
    rest_of_model = (search.subgroup.knots, search.subgroup.response_time, float(plan.horizon))
    indirect = search.parameters.copy()
    indirect[THETA] = 0.0
    total, by_total = area_between_arms(search.parameters, *rest_of_model)
    through, by_through = area_between_arms(indirect, *rest_of_model)
    by_through[THETA] = 0.0
    errors = standard_errors(search, np.column_stack((by_through, by_total - by_through))).tolist()
    return Split(
        whole,
        replace(whole, estimate=through, se=errors[0]),
        replace(whole, estimate=total - through, se=errors[1]),
    )
