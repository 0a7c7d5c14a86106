"""A cohort and a plan as the arrays that the kernels take."""

from typing import Final

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.factors import covariate_matrix, strata_of
from core.estimation.signature import SubgroupData
from core.study.analysis_checks import check_settings
from core.study.methods import Method
from core.study.model import AnalysisPlan
from core.units import YEARS_PER

_NO_FACTORS = AnalysisPlan()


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


def arrays_of(cohort: Cohort, plan: AnalysisPlan = _NO_FACTORS) -> SubgroupData:
    """A kernel's data, in the one set of types for which it is compiled, with the plan's factors."""
    layout: Final = ("C", "A", "W")
    return SubgroupData(
        np.require(cohort.time, np.float64, layout),
        np.require(cohort.event, np.bool_, layout),
        np.require(cohort.arm, np.int64, layout),
        np.require(cohort.sample_start, np.int64, layout),
        np.require(cohort.sample_time, np.float64, layout),
        np.require(cohort.sample_value, np.float64, layout),
        np.empty(0) if cohort.sample_limit is None else np.require(cohort.sample_limit, np.float64, layout),
        np.require(strata_of(cohort, plan), np.int64, layout),
        np.require(covariate_matrix(cohort, plan), np.float64, layout),
    )
