"""From a cohort and a plan to estimates. The kernels load when first asked for, since Numba is slow to."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Final

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.advice import advice_for
from core.estimation.estimate import Estimate
from core.estimation.signature import Estimator
from core.problems import InputError
from core.study.model import AnalysisPlan, Method


def kernel_of(method: Method) -> Estimator:
    """The compiled function itself, which another kernel can take as an argument."""
    match method:
        case "conditional-score":
            from core.estimation.conditional_score import fit_conditional_score

            return fit_conditional_score
        case "cox":
            from core.estimation.cox import fit_cox

            return fit_cox
        case "cox-biomarker":
            from core.estimation.cox_biomarker import fit_cox_biomarker

            return fit_cox_biomarker
        case "rmst":
            from core.estimation.joint.fit import fit_rmst

            return fit_rmst


def options_of(plan: AnalysisPlan, method: Method | None = None) -> Floats:
    """The kernels' options. The horizon and knots are checked if `method`, or else the plan's, uses them."""
    if (method or plan.method) == "rmst":
        if not 0 < plan.horizon < math.inf:
            raise InputError("The horizon must be a number of years above 0.", "analysis.horizon")
        if not all(before < after for before, after in pairwise((0, *plan.knots, math.inf))):
            raise InputError(
                "The knots must be numbers of years above 0, each larger than the one before.",
                "analysis.knots",
            )
    return np.array([plan.ties == "efron", plan.horizon, *plan.knots], dtype=np.float64)


def arrays_of(cohort: Cohort) -> tuple[Floats, Bools, Ints, Ints, Floats, Floats]:
    """A kernel's first six arguments, in the one set of types for which it is compiled."""
    layout: Final = ("C", "A", "W")
    return (
        np.require(cohort.time, np.float64, layout),
        np.require(cohort.event, np.bool_, layout),
        np.require(cohort.arm, np.int64, layout),
        np.require(cohort.sample_start, np.int64, layout),
        np.require(cohort.sample_time, np.float64, layout),
        np.require(cohort.sample_value, np.float64, layout),
    )


def fit_subgroup(cohort: Cohort, method: Method, plan: AnalysisPlan) -> Estimate:
    """Fit the patients of one subgroup, of whom there may be none."""
    options = options_of(plan, method)
    if method == "rmst":
        from core.estimation.joint.result import rmst_estimate

        return rmst_estimate(cohort, plan)

    result = kernel_of(method)(*arrays_of(cohort), options)
    status = int(result[signature.STATUS])

    def number(place: int) -> float | None:
        return float(result[place]) if math.isfinite(result[place]) else None

    return Estimate(
        method=method,
        status=signature.STATUS_NAMES[status],
        events=int(cohort.event.sum()),
        patients=len(cohort),
        events_used=int(result[signature.EVENTS_USED]),
        estimate=number(signature.ESTIMATE),
        se=number(signature.SE),
        association=number(signature.ASSOCIATION),
        error_variance=number(signature.ERROR_VARIANCE),
        advice=advice_for(status, cohort, method),
    )


def fit_cohort(
    cohort: Cohort, method: Method, plan: AnalysisPlan, subgroups: Sequence[str] | None = None
) -> dict[str, Estimate]:
    """Fit each of the named subgroups alone, or each of the cohort's."""
    return {
        name: fit_subgroup(cohort.of_subgroup(cohort.subgroups.index(name)), method, plan)
        for name in (cohort.subgroups if subgroups is None else subgroups)
    }
