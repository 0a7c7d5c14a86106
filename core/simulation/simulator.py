"""One method's trials under a study's scenario."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.design.design import Design
from core.design.ledger import rules_of
from core.estimation.fit import kernel_of, options_of
from core.estimation.joint.curves import rmst_difference
from core.estimation.signature import Estimator
from core.simulation.estimator_pointers import call_with_estimators
from core.simulation.patients import PATIENT, Records, World
from core.simulation.results import Trials
from core.simulation.scenario import subgroup_models, world_of
from core.simulation.trial import Protocol, run_trials
from core.study.methods import benefit_sign, needs_samples
from core.study.model import Study
from core.study.plan import fallback_of
from core.study.populations import is_null, members


@dataclass(frozen=True, eq=False)
class Simulator:
    study: Study
    design: Design
    world: World
    protocol: Protocol
    estimators: tuple[Estimator, Estimator]

    @staticmethod
    def of(study: Study, design: Design) -> "Simulator":
        """For the study's planned method, with this design."""
        method, fallback = study.analysis.method, fallback_of(study.analysis)
        world, benefit = world_of(study, design.events[-1]), _true_benefit(study)
        masks = range(1, 2 ** len(design.subgroups))
        pooled = [
            np.average(benefit[members(mask)], weights=np.take(design.prevalence, members(mask)))
            for mask in masks
        ]
        protocol = Protocol(
            rules=rules_of(design),
            events=np.array(design.events, dtype=np.int64),
            options=options_of(study.analysis),
            sign=benefit_sign(method),
            has_fallback=fallback is not None,
            needs_samples=needs_samples(method) or needs_samples(fallback or method),
            null=np.array([False, *(is_null(design.prevalence, benefit, mask) for mask in masks)]),
            target=np.full(len(masks) + 1, math.nan) if method == "cox" else np.array([math.nan, *pooled]),
        )
        return Simulator(study, design, world, protocol, (kernel_of(method), kernel_of(fallback or method)))

    def fill(self, trials: Trials, first: int) -> Records:
        """Run the trials from index `first` on, into `trials`. Gives the patients of the last one."""
        patients = np.empty(self.world.most_patients, PATIENT)
        setting = (self.world, self.protocol, self.study.simulation.seed, first, patients)
        call_with_estimators(
            run_trials, self.estimators, *setting, trials.outcome, trials.first_z, trials.path
        )
        return patients


def _true_benefit(study: Study) -> Floats:
    """By subgroup, what the planned method tests. Plain Cox sees an effect through the biomarker too."""
    models, method = subgroup_models(study), study.analysis.method
    indirect = any(model.association * model.treatment_slope for model in models)
    if method == "rmst" or (method == "cox" and indirect):
        return np.array([rmst_difference(model, study.analysis.horizon) for model in models])
    return np.array([-model.log_hazard_ratio for model in models])
