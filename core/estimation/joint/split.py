"""Δ, split into the part that comes through the biomarker and the rest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.parameters import THETA
from core.estimation.joint.result import estimate_of, fitted_search, standard_errors
from core.problems import Progress, no_progress
from core.study.model import AnalysisPlan


class Split(NamedTuple):
    """The two parts add up to the whole. A fit that failed has its status in all three."""

    whole: Estimate
    through_biomarker: (
        Estimate  # the Δ of a treatment that moves the biomarker as this one does, and has θ = 0
    )
    rest: Estimate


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
