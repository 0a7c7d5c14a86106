"""The cost of the fits in one base-case trial, beside their exponentials alone and beside lifelines.

python benchmarks/estimators.py
"""

import multiprocessing
import os
import sys
import tempfile
import time
import tracemalloc
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numba
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.estimation.event_order import FOLLOWED
from core.estimation.exponential import exponential
from core.estimation.fit import kernel_of
from core.estimation.inputs import arrays_of, options_of
from core.estimation.risk_sets import risk_sets
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import counting_process, simulated

METHODS = ("conditional-score", "cox-biomarker", "cox")
FITS = {"first look, S1": (110, 1.7), "first look, S2": (55, 1.7), "last look": (350, 3.6)}
OPTIONS = options_of(AnalysisPlan())

# A typical conditional-score fit takes six passes over the pairs of an event and a patient at risk.
# The first, at γ = θ = 0, needs no exponentials.
PASSES = 5


def seconds(function, *arguments, repeats=5):
    """The least CPU time of several calls, the first of which may compile."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def fit_all(method, cohorts):
    fit = kernel_of(method)
    for arrays in cohorts:
        fit(arrays, OPTIONS)


@numba.njit
def exponentials(x, y, rounds):
    for _ in range(rounds):
        for i in range(len(x)):
            y[i] = exponential(x[i])


def lifelines_seconds(cohort):
    import pandas as pd
    from lifelines import CoxPHFitter, CoxTimeVaryingFitter

    plain = pd.DataFrame({"time": cohort.time, "event": cohort.event, "arm": cohort.arm})
    long = pd.DataFrame(counting_process(cohort), columns=["id", "start", "stop", "event", "arm", "value"])
    with warnings.catch_warnings(action="ignore"):
        return seconds(CoxPHFitter().fit, plain, "time", "event", repeats=2) + seconds(
            lambda: CoxTimeVaryingFitter().fit(long, "event", id_col="id"), repeats=2
        )


def trial():
    x = np.linspace(-5, 5, 1000)
    one_exponential = seconds(exponentials, x, x.copy(), 20_000) / 2e7
    print(f"{'microseconds':16}" + "".join(f"{name:>19}" for name in (*METHODS, "exponentials alone")))
    rows, baseline = [], 0.0
    for name, size in FITS.items():
        cohorts = [simulated(seed, *size) for seed in range(200)]
        arrays = [arrays_of(cohort) for cohort in cohorts]
        pairs = np.mean([risk_sets(each, True).events[:, FOLLOWED].sum() for each in arrays])
        costs = [seconds(fit_all, method, arrays) / len(arrays) for method in METHODS]
        rows.append([*costs, PASSES * pairs * one_exponential])
        baseline += lifelines_seconds(cohorts[0])
        print(f"{name:16}" + "".join(f"{cost * 1e6:19.0f}" for cost in rows[-1]))
    *costs, floor = np.sum(rows, axis=0)
    print(
        f"\nAll nine fits: {sum(costs) * 1e3:.2f} ms. lifelines takes {baseline / sum(costs):.0f} times as long"
    )
    print(
        f"for the six Cox fits alone. The conditional score costs {costs[0] / floor:.1f} times its exponentials."
    )


def large_cohort():
    arrays = [arrays_of(simulated(1, 5000, 3.6))]
    cost = seconds(fit_all, "conditional-score", arrays, repeats=2)
    tracemalloc.start()
    fit_all("conditional-score", arrays)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"The conditional score of 5,000 patients: {cost:.2f} s, {peak / 1e6:.1f} MB.")


def first_fits():
    arrays = [arrays_of(simulated(1))]
    return sum(seconds(fit_all, method, arrays, repeats=1) for method in METHODS)


def compilation():
    with tempfile.TemporaryDirectory() as empty:
        os.environ["JOINTENRICH_CACHE"] = empty
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            print(f"Compiling the three methods: {fresh.submit(first_fits).result():.1f} s of CPU.")


if __name__ == "__main__":
    trial()
    large_cohort()
    compilation()
