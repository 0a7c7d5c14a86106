"""What calibrated designs on the joint model's RMST difference really give, for docs/validation.md.

python benchmarks/rmst_power.py [--horizon YEARS] [--trials N] [--null-trials N] [--seed N]

The scenario is the paper's base case. A trial takes 10 to 40 ms of one core.
"""

import argparse
from dataclasses import replace

from core.report.simulation.tables import as_share, with_error
from core.simulation.scenario import without_effects
from core.study.methods import JOINT_MODEL
from core.study.model import AnalysisPlan
from core.study.presets import BASE_STUDY
from core.study.scenario import SimulationSettings
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study, with_settled_design

parser = argparse.ArgumentParser()
parser.add_argument("--horizon", type=float, nargs="+", default=[1.0, 5.0])
parser.add_argument("--trials", type=int, default=4_000)
parser.add_argument("--null-trials", type=int, default=20_000)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--published-events", action="store_true", help="47 and 206, in place of calibrated ones")
arguments = parser.parse_args()


def show(study, trials, **results):
    if trials:
        settings = SimulationSettings(trials=trials, seed=arguments.seed)
        found = simulate_study(replace(study, simulation=settings)).simulation.methods[JOINT_MODEL]
        cells = (
            f"{name.replace('_', ' ')} {with_error(pick(found), as_share)}" for name, pick in results.items()
        )
        print(
            f"  {trials:,} trials: {', '.join(cells)}, no decision {as_share(found.no_decision.value)}",
            flush=True,
        )


for horizon in arguments.horizon:
    inputs = BASE_STUDY.design if arguments.published_events else replace(BASE_STUDY.design, events=None)
    study = replace(BASE_STUDY, design=inputs, analysis=AnalysisPlan(JOINT_MODEL, horizon=horizon))
    design = design_study(study)
    study = with_settled_design(study, design)
    print(
        f"To year {horizon:g}: events {design.events}, m {design.events_per_information[0]:.4g}", flush=True
    )
    show(
        study,
        arguments.trials,
        selects_S1=lambda found: found.selection["S1"],
        power=lambda found: found.power,
    )
    show(
        replace(study, scenario=without_effects(study.scenario)),
        arguments.null_trials,
        error_rate=lambda found: found.fwer,
    )
