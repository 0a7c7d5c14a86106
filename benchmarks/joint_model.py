"""The speed of the joint model's fit in CPU time, against a Cox fit by lifelines of the same patients.

python benchmarks/joint_model.py
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from lifelines import CoxPHFitter

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.estimation.joint.result import rmst_estimate
from core.study.model import AnalysisPlan
from core.study.presets import BASE_STUDY
from core.study.scenario import SimulationSettings
from core.workflow.simulate import simulate_study
from tests.core.estimation.joint.cohorts import CTDNA, CTDNA_VISITS, draw_cohort

LINE = AnalysisPlan(method="rmst")
RESPONSE = replace(LINE, trajectory="response")
BOTH = replace(RESPONSE, below_limit="censored")
REAL = {"model": CTDNA, "visits": CTDNA_VISITS, "limit": 0.0}
# The name, the patients, the cohorts to draw, the plan, the data, and the target in milliseconds.
CASES = (
    ("line", 150, 9, LINE, {}, "50"),
    ("line", 500, 9, LINE, {}, "150"),
    ("line", 5_000, 3, LINE, {}, ""),
    ("line, three visits", 150, 9, LINE, {"visits": [0, 0.1, 0.25]}, ""),
    ("response", 300, 9, RESPONSE, REAL, ""),
    ("censored", 300, 9, replace(LINE, below_limit="censored"), REAL, ""),
    ("both", 300, 9, BOTH, REAL, "1000"),
    ("both", 3_000, 3, BOTH, REAL, ""),
)


def joint_fit(cohort, plan):
    assert rmst_estimate(cohort, plan).ok


def cox_fit(cohort, plan):
    table = pd.DataFrame({"time": cohort.time, "event": cohort.event, "arm": cohort.arm})
    CoxPHFitter().fit(table, "time", "event")


def median_milliseconds(fit, cohorts, plan):
    seconds = []
    for cohort in cohorts:
        start = time.process_time()
        fit(cohort, plan)
        seconds.append(time.process_time() - start)
    return 1000 * np.median(seconds)


def main():
    for fit in (joint_fit, cox_fit):
        fit(draw_cohort(100), LINE)
    print("model               patients  joint ms  target ms  lifelines Cox ms  ratio")
    took = {}
    for name, size, count, plan, data, target in CASES:
        cohorts = [draw_cohort(size, seed=seed, **data) for seed in range(count)]
        joint, cox = (median_milliseconds(fit, cohorts, plan) for fit in (joint_fit, cox_fit))
        print(f"{name:18}  {size:8}  {joint:8.1f}  {target:>9}  {cox:16.1f}  {joint / cox:5.2f}", flush=True)
        took[name, size] = joint
    print(
        f"3,000 patients take {took['both', 3_000] / took['both', 300]:.1f} times as long as 300 (target 12)"
    )
    study = replace(BASE_STUDY, analysis=LINE, simulation=SimulationSettings(trials=1_000))
    seconds = simulate_study(study, threads=2).simulation.seconds
    print(f"1,000 base-case trials on two threads: {seconds:.1f} s (target 180 s)")


if __name__ == "__main__":
    main()
