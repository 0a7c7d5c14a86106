"""What is true under a scenario, against which simulated trials are judged."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.arrays import Bools, Floats
from core.estimation.joint.curves import JointParameters, rmst_difference
from core.simulation.scenario import subgroup_models
from core.study.analysis_checks import check_settings
from core.study.methods import JOINT_MODEL, TRAITS, Method
from core.study.model import AnalysisPlan, Study
from core.study.populations import checked_prevalence, is_null, mean_effect


@dataclass(frozen=True, eq=False)
class Truth:
    """Each array is indexed by a population's mask."""

    null: Bools  # the hypothesis that the method tests is true, so that rejecting it is an error
    no_gain: Bools  # treatment does not lengthen survival, so that a claim of efficacy is false
    target: Floats  # the benefit that the method estimates, or nan where the scenario does not state it


def truth_of(study: Study, method: Method) -> Truth:
    models, prevalence, traits = subgroup_models(study), checked_prevalence(study.design), TRAITS[method]
    check_settings(AnalysisPlan(horizon=study.analysis.horizon), JOINT_MODEL)
    gain = np.array([_years_gained(model, study.analysis.horizon) for model in models])
    direct = np.array([-model.log_hazard_ratio for model in models])
    # A plain hazard ratio also sees an effect that acts through the biomarker. It then has Δ's sign.
    indirect = any(
        model.association and (model.treatment_slope or model.treatment_response) for model in models
    )
    plain_ratio = traits.scale.is_ratio and not traits.at_given_level
    benefit = direct if traits.at_given_level or (plain_ratio and not indirect) else gain
    masks = range(1, 2 ** len(models))

    def none_in(effects: Floats) -> Bools:
        return np.array([False, *(is_null(prevalence, effects, mask) for mask in masks)])

    pooled = (mean_effect(prevalence, benefit, mask) for mask in masks)
    target = np.full(len(masks) + 1, math.nan) if plain_ratio else np.array([math.nan, *pooled])
    return Truth(none_in(benefit), none_in(gain), target)


@lru_cache(maxsize=256)
def _years_gained(model: JointParameters, horizon: float) -> float:
    return rmst_difference(model, horizon)
