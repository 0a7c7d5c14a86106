"""The worlds of the stress test, made from a study's scenario; see docs/simulation.md."""

import math
from dataclasses import dataclass, replace

from core.problems import InputError, Notice
from core.simulation.scenario import planned_log_hazard_ratio, scenario_of, subgroup_models, without_effects
from core.study.model import Study
from core.study.scenario import Scenario

# Below this, an effect or an association is rounding error.
_NEXT_TO_NOTHING = 1e-6


@dataclass(frozen=True)
class Worlds:
    effect: float  # the whole benefit in the worlds that have one, as a log hazard ratio
    without_benefit: dict[str, Scenario]
    with_benefit: dict[str, Scenario]
    notices: tuple[Notice, ...]


def worlds_of(study: Study) -> Worlds:
    models, blank = subgroup_models(study), without_effects(scenario_of(study))
    effect, notices = _effect(study)
    shift = tuple(math.sqrt(model.intercept_variance) / 2 for model in models)
    linked = [abs(model.association) > _NEXT_TO_NOTHING for model in models]

    def benefit(through_biomarker: float, subgroups: int) -> Scenario:
        """The whole effect in the first so many subgroups, with this share of it through the biomarker."""
        direct, response = [0.0] * len(models), [0.0] * len(models)
        for j in range(subgroups):
            indirect = through_biomarker * effect if linked[0] and linked[j] else 0.0
            direct[j], response[j] = effect - indirect, indirect and indirect / models[j].association
        return replace(blank, log_hazard_ratio=tuple(direct), treatment_response=tuple(response))

    without_benefit = {
        "no-effect": blank,
        "assay-falls": replace(blank, assay_shift=tuple(-each for each in shift)),
        "assay-rises": replace(blank, assay_shift=shift),
    }
    indirect = {"half-and-half": benefit(0.5, 1), "through-biomarker": benefit(1, 1)} if linked[0] else {}
    with_benefit = {"direct": benefit(0, 1), **indirect, "everyone": benefit(0.5, len(models))}
    if not linked[0]:
        message = (
            "The scenario's association is 0, so no benefit can come through the biomarker. The worlds "
            '"half-and-half" and "through-biomarker" are left out, and in "everyone" the benefit is direct.'
        )
        notices.append(Notice("worlds-left-out", message))
    if not any(shift):
        message = (
            "The assay's shift is half the standard deviation of the biomarker at entry, which is 0 in this "
            'scenario. So "assay-falls" and "assay-rises" test nothing that "no-effect" does not.'
        )
        notices.append(Notice("no-assay-shift", message, prominent=True))
    return Worlds(effect, without_benefit, with_benefit, tuple(notices))


def _effect(study: Study) -> tuple[float, list[Notice]]:
    first = subgroup_models(study)[0]
    effect = first.log_hazard_ratio + first.association * first.treatment_response
    if effect < -_NEXT_TO_NOTHING:
        return effect, []
    planned = planned_log_hazard_ratio(study)
    cause = (
        f"The scenario gives {study.design.subgroups[0]} no benefit, directly or through the early response"
    )
    if planned is None or planned >= 0:
        raise InputError(
            f"{cause}, and the design has no hazard ratio. Give either one, to size the stress test's benefit.",
            "scenario.log_hazard_ratio",
        )
    message = (
        f"{cause}, so the worlds with a benefit take the design's hazard ratio, {math.exp(planned):.2f}, as the "
        "effect on each patient's own hazard. Where the biomarker predicts survival, the plain hazard ratio "
        "between the arms is then nearer 1, so a test of survival alone has less power than planned. To stress "
        "the effect that you plan for, enter a stronger one in the scenario."
    )
    return planned, [Notice("effect-from-design", message)]
