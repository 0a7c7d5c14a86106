"""One method's trials under a study's scenario."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.design.design import Design
from core.design.ledger import rules_of
from core.estimation.fit import kernel_of
from core.estimation.inputs import options_of
from core.estimation.signature import BASELINE_UNTIL, BETTER_SIGN, WINDOW_END, Estimator
from core.simulation.estimator_pointers import with_estimators
from core.simulation.results import Trials
from core.simulation.scenario import world_of
from core.simulation.truth import Truth, truth_of
from core.simulation.world import PATIENT, Records, World
from core.study.methods import METHODS, RESPONSE, Kind, benefit_sign, needs_samples
from core.study.model import AnalysisPlan, Study
from core.study.plan import fallback_of
from core.units import SAME_TIME

# A kernel that still needs the seed, the first trial's index, room for patients, and the arrays of Trials.
Runner = Callable[..., None]


@dataclass(frozen=True, eq=False)
class Simulator:
    study: Study
    design: Design
    world: World
    truth: Truth
    run: Runner

    @staticmethod
    def of(study: Study, design: Design) -> "Simulator":
        """For the study's planned method, with this design."""
        world, truth = world_of(study, max(design.events)), truth_of(study, design.method)
        return Simulator(
            study, design, world, truth, _RUNNERS[design.kind](study.analysis, design, world, truth)
        )

    def fill(self, trials: Trials, first: int) -> Records:
        """Run the trials from index `first` on, into `trials`. Gives the patients of the last one."""
        patients = np.empty(self.world.most_patients, PATIENT)
        self.run(self.study.simulation.seed, first, patients, trials.outcome, trials.first_z, trials.path)
        return patients


def _threshold_runner(plan: AnalysisPlan, design: Design, world: World, truth: Truth) -> Runner:
    from core.simulation.threshold_trial import ThresholdProtocol, run_threshold_trials

    fallback = fallback_of(plan)
    methods = (plan.method, fallback or plan.method)
    protocol = ThresholdProtocol(
        rules=rules_of(design),
        events=np.array(design.events, dtype=np.int64),
        options=options_of(plan),
        sign=benefit_sign(plan.method),
        has_fallback=fallback is not None,
        visits_read=len(world.visits) if any(map(needs_samples, methods)) else 0,
        null=truth.null,
        target=truth.target,
    )
    return with_estimators(run_threshold_trials, tuple(map(kernel_of, methods)), world, protocol)


def _guided_runner(plan: AnalysisPlan, design: Design, world: World, truth: Truth) -> Runner:
    from core.estimation.response import fit_response
    from core.monitoring.guided.rule import guided_rules_of
    from core.simulation.guided_trial import GuidedProtocol, run_guided_trials

    def visits_until(place: int) -> int:
        return int(np.searchsorted(world.visits, options[place] + SAME_TIME, side="right"))

    options, names = options_of(plan), list(design.keep_if)
    others = [method for method in METHODS if method in names and method != plan.method]
    later = 0 if plan.baseline_biomarker is False else visits_until(BASELINE_UNTIL)
    first = max(later, visits_until(WINDOW_END) if RESPONSE in names else 0)
    # Unused places are filled too, so that the kernel is compiled once for every rule.
    estimators: list[Estimator] = [fit_response] * (len(METHODS) + 1)
    signs = np.full(len(names), options[BETTER_SIGN])
    for method in others:
        estimators[names.index(method)], signs[names.index(method)] = kernel_of(method), benefit_sign(method)
    protocol = GuidedProtocol(
        rules=guided_rules_of(design),
        events=np.array(design.events, dtype=np.int64),
        options=options,
        signs=signs,
        test_at=names.index(plan.method) if plan.method in names else -1,
        first_visits_read=len(world.visits) if any(map(needs_samples, others)) else first,
        later_visits_read=later,
        null=truth.null,
    )
    return with_estimators(run_guided_trials, tuple(estimators), world, protocol)


_RUNNERS: dict[Kind, Callable[[AnalysisPlan, Design, World, Truth], Runner]] = {
    "threshold": _threshold_runner,
    "guided": _guided_runner,
}
