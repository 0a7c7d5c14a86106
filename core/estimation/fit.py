"""From a cohort and a plan to estimates. The kernels load when first asked for, since Numba is slow to."""

import math
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Final

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.advice import advice_for
from core.estimation.estimate import Estimate
from core.estimation.signature import Estimator, SubgroupData
from core.study.methods import TRAITS, Method
from core.study.model import AnalysisPlan
from core.study.plan import check_settings
from core.units import YEARS_PER


def kernel_of(method: Method) -> Estimator:
    """The compiled function itself, which another kernel can take as an argument."""
    return resolve_name(TRAITS[method].estimator)


def options_of(plan: AnalysisPlan, method: Method | None = None) -> Floats:
    """The kernels' options. Those that `method` uses, or else the plan's method, are checked."""
    check_settings(plan, method or plan.method)
    week = YEARS_PER["weeks"]
    options = np.zeros(signature.FIRST_KNOT)
    options[signature.EFRON] = plan.ties == "efron"
    options[signature.HORIZON] = plan.horizon
    options[signature.RESPONSE_TIME] = plan.response_weeks * week if plan.trajectory == "response" else 0
    options[signature.CENSORED] = plan.below_limit == "censored"
    options[signature.ADJUST_FOR_BASELINE] = plan.baseline_biomarker is not False
    options[signature.BASELINE_UNTIL] = plan.baseline_days * YEARS_PER["days"]
    options[signature.WINDOW_START] = min(plan.response_window, default=0) * week
    options[signature.WINDOW_END] = max(plan.response_window, default=0) * week
    options[signature.BETTER_SIGN] = 1 if plan.better == "higher" else -1
    return np.concatenate([options, plan.knots])


def arrays_of(cohort: Cohort) -> SubgroupData:
    """A kernel's data, in the one set of types for which it is compiled."""
    layout: Final = ("C", "A", "W")
    return SubgroupData(
        np.require(cohort.time, np.float64, layout),
        np.require(cohort.event, np.bool_, layout),
        np.require(cohort.arm, np.int64, layout),
        np.require(cohort.sample_start, np.int64, layout),
        np.require(cohort.sample_time, np.float64, layout),
        np.require(cohort.sample_value, np.float64, layout),
        np.empty(0) if cohort.sample_limit is None else np.require(cohort.sample_limit, np.float64, layout),
        np.empty(0, np.int64),
        np.empty((len(cohort), 0)),
    )


def fit_subgroup(cohort: Cohort, method: Method, plan: AnalysisPlan) -> Estimate:
    """Fit the patients of one subgroup, of whom there may be none."""
    options = options_of(plan, method)
    if TRAITS[method].joint_model:
        from core.estimation.joint.result import rmst_estimate

        return rmst_estimate(cohort, plan)

    result = kernel_of(method)(arrays_of(cohort), options)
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
