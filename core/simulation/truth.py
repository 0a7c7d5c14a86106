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
    gain = _gains(models, study.analysis.horizon, sign_suffices=traits.scale.is_ratio)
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


def _gains(models: tuple[JointParameters, ...], horizon: float, sign_suffices: bool) -> Floats:
    """Each subgroup's Δ. Where every effect points one way, their sum has its sign, and needs no integral."""
    effects = np.array(
        [
            (m.log_hazard_ratio, m.association * m.treatment_slope, m.association * m.treatment_response)
            for m in models
        ]
    )
    if sign_suffices and not effects.min() < 0 < effects.max():
        return -effects.sum(axis=1)
    check_settings(AnalysisPlan(horizon=horizon), JOINT_MODEL)
    return np.array([_years_gained(model, horizon) for model in models])


@lru_cache(maxsize=256)
def _years_gained(model: JointParameters, horizon: float) -> float:
    return rmst_difference(model, horizon)
