"""The speed of the joint model's fit, against a Cox fit by lifelines of the same patients.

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
from tests.core.estimation.joint.cohorts import VISITS, draw_cohort

PLAN = AnalysisPlan(method="rmst")
CASES = (
    (150, "monthly", VISITS, "50"),
    (500, "monthly", VISITS, "150"),
    (5_000, "monthly", VISITS, ""),
    (150, "three", [0, 0.1, 0.25], ""),
)


def joint_fit(cohort):
    assert rmst_estimate(cohort, PLAN).ok


def cox_fit(cohort):
    table = pd.DataFrame({"time": cohort.time, "event": cohort.event, "arm": cohort.arm})
    CoxPHFitter().fit(table, "time", "event")


def median_milliseconds(fit, cohorts):
    fit(cohorts[0])
    seconds = []
    for cohort in cohorts:
        start = time.perf_counter()
        fit(cohort)
        seconds.append(time.perf_counter() - start)
    return 1000 * np.median(seconds)


def main():
    print("patients  visits   joint ms  target ms  lifelines Cox ms  ratio")
    for size, schedule, visits, target in CASES:
        cohorts = [draw_cohort(size, seed=seed, visits=visits) for seed in range(9)]
        joint, cox = (median_milliseconds(fit, cohorts) for fit in (joint_fit, cox_fit))
        print(f"{size:8}  {schedule:7}  {joint:8.1f}  {target:>9}  {cox:16.1f}  {joint / cox:5.2f}")
    study = replace(BASE_STUDY, analysis=PLAN, simulation=SimulationSettings(trials=1_000))
    seconds = simulate_study(study, threads=2).simulation.seconds
    print(f"1,000 base-case trials on two threads: {seconds:.1f} s (target 180 s)")


if __name__ == "__main__":
    main()
