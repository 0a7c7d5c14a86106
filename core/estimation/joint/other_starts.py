"""The joint model's search from somewhere other than its own start, which shows any other maximum."""

import numpy as np

from core.data.cohort import Cohort
from core.estimation.inputs import arrays_of, options_of
from core.estimation.joint.fit import begin
from core.estimation.joint.newton import MOST_EVALUATIONS, advance
from core.estimation.joint.parameters import RESPONSE, THETA, TREATMENT_RESPONSE, TREATMENT_SLOPE
from core.estimation.joint.result import log_likelihood_of
from core.study.methods import JOINT_MODEL
from core.study.model import AnalysisPlan

STARTS = 10
# A second maximum is a small sample's trouble, and the check costs ten fits.
_MOST_PATIENTS = 60
_SAME = 1e-2


def other_maxima(cohort: Cohort, plan: AnalysisPlan, fitted: float) -> list[float]:
    """How far above the fit's log likelihood each scattered start ends, if it converges somewhere else."""
    if np.count_nonzero(np.diff(cohort.sample_start)) > _MOST_PATIENTS:
        return []
    gaps = (maximum_from_scattered_start(cohort, plan, seed) - fitted for seed in range(STARTS))
    return [gap for gap in gaps if abs(gap) > _SAME]


def maximum_from_scattered_start(cohort: Cohort, plan: AnalysisPlan, seed: int) -> float:
    """The log likelihood reached, or nan.

    Each mean, loading and treatment effect moves a typical sample by about half the biomarker's SD. Each log
    hazard, log σ, θ and γ per SD moves by about a half.
    """
    search = begin(arrays_of(cohort), options_of(plan, JOINT_MODEL))
    responds, size = search.free[RESPONSE], np.ones(len(search.parameters))
    per_effect = np.divide(1, search.reach, out=np.zeros(3), where=search.reach > 0)
    size[:TREATMENT_SLOPE] = np.outer(per_effect, [1, 1, 1, responds]).flat
    size[[TREATMENT_SLOPE, TREATMENT_RESPONSE]] = per_effect[1:] * search.free[THETA]
    size[THETA] = search.free[THETA]
    search.parameters[:] += np.random.default_rng(seed).normal(0, size / 2)
    advance(search, MOST_EVALUATIONS)
    return log_likelihood_of(search) if search.state[0]["converged"] else np.nan
