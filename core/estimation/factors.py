"""A plan's strata and covariates as the numbers that the kernels take."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Bools, Floats, Ints
from core.data.cohort import Cohort
from core.problems import InputError
from core.study.model import AnalysisPlan

Factor = Floats | NDArray[np.object_]

# More than this many different texts are labels or mistyped numbers, and their indicators would fill memory.
MOST_LEVELS = 200


def factor_of(cohort: Cohort, name: str, key: str) -> Factor:
    if name not in cohort.factors:
        raise InputError(
            f'These data were loaded without the column "{name}". Load them again from a patient table that '
            f"has it, or take it out of the {key}.",
            f"analysis.{key}",
        )
    return cohort.factors[name]


def is_text(values: Factor) -> bool:
    return values.dtype == object


def missing(values: Factor) -> Bools:
    return np.asarray(values == "" if is_text(values) else np.isnan(values), bool)


def level_numbers(values: Factor) -> Ints:
    """Each value's place among the different ones, of which "missing" is one."""
    if not is_text(values):
        return np.unique(values, return_inverse=True)[1]
    # Far quicker than sorting every patient's text.
    places = {level: place for place, level in enumerate(sorted(set(values)))}
    return np.fromiter(map(places.__getitem__, values), np.int64, len(values))


def strata_of(cohort: Cohort, plan: AnalysisPlan) -> Ints:
    """A number for each combination that occurs. Empty if the plan has no strata."""
    if not plan.strata:
        return np.empty(0, np.int64)
    stratum = np.zeros(len(cohort), np.int64)
    for name in plan.strata:
        combined = stratum * len(cohort) + level_numbers(factor_of(cohort, name, "strata"))
        stratum = np.unique(combined, return_inverse=True)[1]
    return stratum


def covariate_matrix(cohort: Cohort, plan: AnalysisPlan) -> Floats:
    """[patient, covariate], for one subgroup."""
    columns = [_columns(factor_of(cohort, name, "covariates"), name) for name in plan.covariates]
    return np.concatenate([np.empty((len(cohort), 0)), *columns], axis=1)


def _columns(values: Factor, name: str) -> Floats:
    if not is_text(values):
        absent = missing(values)
        return np.where(absent, 0.0 if absent.all() else values[~absent].mean(), values)[:, None]
    level = level_numbers(values)
    levels = int(level.max(initial=0)) + 1
    if levels > MOST_LEVELS:
        raise InputError(
            f'The covariate "{name}" is text with {levels:,} different values in one subgroup, and at most '
            f"{MOST_LEVELS} can be used. If it holds numbers, correct the cells that do not; otherwise group "
            "its values, or make it a stratum.",
            "analysis.covariates",
        )
    # Every level has an indicator: with one left out, the shortest solution would depend on their names.
    return np.eye(levels)[level]
