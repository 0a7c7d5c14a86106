"""One method's trials under a study's scenario."""

from dataclasses import dataclass

import numpy as np

from core.design.design import Design
from core.design.ledger import rules_of
from core.estimation.fit import kernel_of
from core.estimation.inputs import options_of
from core.estimation.signature import Estimator
from core.simulation.estimator_pointers import call_with_estimators
from core.simulation.results import Trials
from core.simulation.scenario import world_of
from core.simulation.trial import Protocol, run_trials
from core.simulation.truth import Truth, truth_of
from core.simulation.world import PATIENT, Records, World
from core.study.methods import benefit_sign, needs_samples
from core.study.model import Study
from core.study.plan import fallback_of


@dataclass(frozen=True, eq=False)
class Simulator:
    study: Study
    design: Design
    world: World
    truth: Truth
    protocol: Protocol
    estimators: tuple[Estimator, Estimator]

    @staticmethod
    def of(study: Study, design: Design) -> "Simulator":
        """For the study's planned method, with this design."""
        method, fallback = study.analysis.method, fallback_of(study.analysis)
        world, truth = world_of(study, design.events[-1]), truth_of(study, method)
        protocol = Protocol(
            rules=rules_of(design),
            events=np.array(design.events, dtype=np.int64),
            options=options_of(study.analysis),
            sign=benefit_sign(method),
            has_fallback=fallback is not None,
            visits_read=len(world.visits)
            if needs_samples(method) or needs_samples(fallback or method)
            else 0,
            null=truth.null,
            target=truth.target,
        )
        return Simulator(
            study, design, world, truth, protocol, (kernel_of(method), kernel_of(fallback or method))
        )

    def fill(self, trials: Trials, first: int) -> Records:
        """Run the trials from index `first` on, into `trials`. Gives the patients of the last one."""
        patients = np.empty(self.world.most_patients, PATIENT)
        setting = (self.world, self.protocol, self.study.simulation.seed, first, patients)
        call_with_estimators(
            run_trials, self.estimators, *setting, trials.outcome, trials.first_z, trials.path
        )
        return patients
