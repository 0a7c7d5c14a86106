"""The cost of the adjusted log-rank fit as a trial grows, beside a sort of its times; and at a simulator's sizes.

python benchmarks/log_rank.py
"""

import math
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.estimators import seconds
from core.data.cohort import Cohort
from core.estimation.fit import fit_populations
from core.estimation.inputs import arrays_of, options_of
from core.estimation.log_rank import fit_log_rank, score_log_rank
from core.estimation.response import fit_response
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import VISITS, simulated

PLAN = AnalysisPlan("log-rank", strata=("site",), covariates=("a", "b", "c", "d", "text"))


def trial(patients: int, strata: int) -> Cohort:
    random = np.random.default_rng(1)
    factors = {name: random.normal(size=patients) for name in "abcd"}
    factors["text"] = random.choice(np.array(["low", "middle", "high"], object), patients)
    factors["site"] = random.integers(strata, size=patients).astype(str).astype(object)
    return replace(simulated(1, patients, prevalence=0.6, visits=VISITS[:7]), factors=factors)


def main() -> None:
    print(
        "Two subgroups and their union, with 5 covariates, the baseline and the response. Target: 1 s at 100,000."
    )
    print("patients   strata  seconds  ns per n·log₂n  over a stable sort")
    for patients in (10_000, 100_000, 1_000_000):
        for strata in (1, 20, patients // 10):
            cohort = trial(patients, strata)
            cost = seconds(fit_populations, cohort, "log-rank", PLAN, [0.6, 0.4], repeats=3)
            sort = seconds(np.argsort, cohort.time, -1, "stable", repeats=3)
            per_step = 1e9 * cost / (patients * math.log2(patients))
            print(f"{patients:9,} {strata:7,} {cost:8.3f} {per_step:15.0f} {cost / sort:19.1f}")

    print("\nThe kernels alone, with the baseline as the one covariate, in µs a call")
    options = options_of(AnalysisPlan("log-rank"))
    for patients in (100, 400):
        arrays = [arrays_of(simulated(seed, patients, visits=VISITS[:7])) for seed in range(500)]
        for kernel in (score_log_rank, fit_log_rank, fit_response):
            cost = seconds(lambda k=kernel, arrays=arrays: [k(data, options) for data in arrays])
            print(f"{patients:4} patients  {kernel.__name__:15} {1e6 * cost / len(arrays):6.1f}")


if __name__ == "__main__":
    main()
