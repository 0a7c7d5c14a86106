"""The guided design's family-wise error over 100,000 trials with no benefit, for docs/validation.md.

python benchmarks/guided_error_rates.py

The rate is also measured where treatment lowers the reading of the biomarker, which keeps subgroups in
the trial that survival alone would drop.
"""

import math
from dataclasses import replace

import numpy as np

from core.design.ledger import EFFICACY
from core.simulation.results import Trials, Z
from core.simulation.simulator import Simulator
from core.simulation.stress_worlds import worlds_of
from core.simulation.summary import share
from core.simulation.threads import Batches, available_threads
from core.study.methods import SURVIVAL_TEST
from core.study.presets import CTDNA_STUDY
from core.workflow.design import design_study

TRIALS = 100_000
THREE = {
    "subgroups": ("S1", "S2", "S3"),
    "prevalence": (0.5, 0.3, 0.2),
    "alpha_shares": {"S1": 1 / 3, "S1+S2": 1 / 3, "full": 1 / 3},
}
EVERY_POPULATION = {"alpha_shares": dict.fromkeys(("S1", "S2", "full"), 1 / 3)}


def null_study(world, changes):
    study = replace(CTDNA_STUDY, design=replace(CTDNA_STUDY.design, **changes))
    study = replace(study, scenario=replace(study.scenario, log_hazard_ratio=-0.5, treatment_response=0))
    return replace(study, scenario=worlds_of(study).without_benefit[world])


def trials_of(study, design):
    simulator, trials = Simulator.of(study, design), Trials.empty(TRIALS, design)
    work = Batches(
        lambda start, stop: simulator.fill(trials.part(start, stop), start), TRIALS, available_threads()
    )
    work.run(lambda done: None)
    return trials


def by_the_rule(study):
    return trials_of(study, design_study(study)).outcome["false_rejection"]


def by_the_best_z(study):
    """Each candidate's trial is run on the same first-look patients, and the one with the highest Z counts."""
    design = design_study(study)
    forced = [
        trials_of(study, replace(design, candidates={name: candidate}, keep_if={SURVIVAL_TEST: -math.inf}))
        for name, candidate in design.candidates.items()
    ]
    best = np.argmax([np.nan_to_num(trials.path[:, 0, Z], nan=-math.inf) for trials in forced], axis=0)
    return np.choose(best, [trials.outcome["decision"] == EFFICACY for trials in forced])


def show(case, rejected):
    found = share(rejected)
    print(
        f"| {case} | {found.value:.4f} ({found.se:.4f}) | {'yes' if found.value <= 0.025 else 'NO'} |",
        flush=True,
    )


print("| Case | Family-wise error (standard error) | At most 0.025 |\n| --- | --- | --- |")
for case, changes in (
    ("Two subgroups", {}),
    ("Three subgroups", THREE),
    ("Allocation 3:1", {"allocation_ratio": 3}),
):
    show(case, by_the_rule(null_study("no-effect", changes)))
    show(f"{case}, the reading falls", by_the_rule(null_study("assay-falls", changes)))
show("The best-looking of S1 and full", by_the_best_z(null_study("no-effect", {})))
show("The best-looking of S1, S2 and full", by_the_best_z(null_study("no-effect", EVERY_POPULATION)))
show(
    "The best-looking of S1 and full, at 3:1", by_the_best_z(null_study("no-effect", {"allocation_ratio": 3}))
)
