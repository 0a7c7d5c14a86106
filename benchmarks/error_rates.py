"""Error rates, bias and coverage from whole simulated trials, as the figures of docs/validation.md.

python benchmarks/error_rates.py
"""

from dataclasses import replace

from core.report.numbers import fixed
from core.report.simulation.tables import with_error
from core.study.methods import METHOD_NAMES
from core.study.model import DesignInputs, Spending
from core.study.presets import BASE_STUDY
from core.study.scenario import SimulationSettings
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study, with_settled_design

THREE_BY_THREE = DesignInputs(
    subgroups=("S1", "S2", "S3"),
    prevalence=(0.5, 0.3, 0.2),
    selection_probability=0.5,
    log_hazard_ratio=-0.5,
    timing=(0.7,),
    futility="non-binding",
    alpha_spending=Spending("obrien-fleming"),
)


def simulated(study, trials, methods=("conditional-score",), **scenario):
    settings = SimulationSettings(methods, trials, seed=1)
    return simulate_study(
        replace(study, scenario=replace(study.scenario, **scenario), simulation=settings)
    ).simulation


def shown(found):
    return with_error(found, lambda value: fixed(value, 4))


def calibrated(inputs, **scenario):
    study = replace(BASE_STUDY, design=inputs, scenario=replace(BASE_STUDY.scenario, **scenario))
    return with_settled_design(study, design_study(study))


def report(title, study):
    null = simulated(study, 100_000, log_hazard_ratio=0.0).methods["conditional-score"]
    found = simulated(study, 20_000).methods["conditional-score"]
    print(f"{title}, events {design_study(study).events}")
    print(f"  family-wise error {shown(null.fwer)}, failed fits under the null {shown(null.failed_fits)}")
    print(f"  selects S1 {shown(found.selection['S1'])}, power {shown(found.power)}")


report("The base case", BASE_STUDY)
report("The base case, calibrated", calibrated(replace(BASE_STUDY.design, events=None)))
report(
    "Three looks and three subgroups, calibrated",
    calibrated(THREE_BY_THREE, log_hazard_ratio=(-0.5, 0.0, 0.0)),
)

print("\n| Method | Estimate | Median bias | Coverage |\n| --- | --- | --- | --- |")
for method, summary in simulated(BASE_STUDY, 20_000, ("conditional-score", "cox-biomarker")).methods.items():
    for kind, accuracy in (("naive", summary.naive), ("adjusted", summary.adjusted)):
        print(
            f"| {METHOD_NAMES[method]} | {kind} | {shown(accuracy.median_bias)} | {shown(accuracy.coverage)} |"
        )
