"""The simulator's speed on the base case with its three methods. Needs lifelines; takes a few minutes.

python benchmarks/simulation.py
"""

import resource
import sys
import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from core.problems import Cancelled
from core.simulation.rehearsal import rehearse
from core.study.presets import BASE_STUDY
from core.workflow.design import calibrate_study
from core.workflow.simulate import simulate_study, simulators_of


def seconds(trials, threads):
    study = replace(BASE_STUDY, simulation=replace(BASE_STUDY.simulation, trials=trials))
    began = time.perf_counter()
    simulate_study(study, threads=threads)
    return time.perf_counter() - began


def calibration_seconds(association):
    scenario, design = (
        replace(BASE_STUDY.scenario, association=association),
        replace(BASE_STUDY.design, events=None),
    )
    began = time.perf_counter()
    calibrate_study(replace(BASE_STUDY, scenario=scenario, design=design))
    return time.perf_counter() - began


def cancel_seconds():
    asked = []

    def cancel(share, doing):
        if share > 0.05:
            asked.append(time.perf_counter())
            raise Cancelled

    simulate_study(BASE_STUDY, cancel)
    return time.perf_counter() - asked[0]


def lifelines_seconds(trials):
    """Per trial: the fits alone of the two Cox methods, on the cohorts that each met in the simulator."""
    from lifelines import CoxPHFitter, CoxTimeVaryingFitter

    simulators, total = simulators_of(BASE_STUDY), 0.0
    for method in ("cox", "cox-biomarker"):
        for number in range(1, trials + 1):
            rehearsal = rehearse(simulators[method], number)
            selected = rehearsal.result.outcome[0]["selected"]
            for k, cohort in enumerate(rehearsal.cohorts):
                for part in (cohort.of_subgroup(j) for j in range(2) if not k or selected >> j & 1):
                    plain = pd.DataFrame({"time": part.time, "event": part.event, "arm": part.arm})
                    intervals = sample_intervals(part)
                    began = time.perf_counter()
                    if method == "cox":
                        CoxPHFitter().fit(plain, "time", "event")
                    else:
                        CoxTimeVaryingFitter().fit(intervals, "event", "start", "stop")
                    total += time.perf_counter() - began
    return total / trials


def sample_intervals(cohort):
    owner, last = cohort.sample_patient, np.zeros(len(cohort.sample_time), bool)
    last[cohort.sample_start[1:] - 1] = True
    stop = np.where(last, cohort.time[owner], np.roll(cohort.sample_time, -1))
    columns = {"start": cohort.sample_time, "stop": stop, "event": last & cohort.event[owner]}
    return pd.DataFrame(columns | {"arm": cohort.arm[owner], "value": cohort.sample_value}).query(
        "stop > start"
    )


warnings.simplefilter("ignore")
seconds(10, 1), calibration_seconds(0.7)
# A shared machine's speed drifts, so the runs alternate and their medians are compared.
one, two = np.median([(seconds(10_000, 1), seconds(10_000, 2)) for _ in range(3)], axis=0)
long = seconds(100_000, 2)
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(f"one trial on one thread         {one / 10:8.2f} ms")
print(f"10,000 trials on two threads    {two:8.1f} s   {one / two:6.2f} × one thread's speed")
print(
    f"100,000 trials on two threads   {long:8.1f} s   {long / two:6.2f} × the time of 10,000; peak {memory:.0f} MB"
)
print(f"calibration                     {calibration_seconds(0.8):8.2f} s")
print(f"from cancel to partial result   {cancel_seconds():8.2f} s")
slow = lifelines_seconds(30)
print(f"lifelines, the two Cox methods  {1000 * slow:8.0f} ms  {slow / (one / 10_000):6.0f} × a whole trial")
