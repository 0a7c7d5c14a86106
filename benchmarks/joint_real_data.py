"""The joint model on every subgroup of real studies, from its own start and from ten scattered ones.

python benchmarks/joint_real_data.py STUDY.toml...
"""

import sys
import time
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.data.load import load_look
from core.estimation.joint.other_starts import STARTS, maximum_from_scattered_start
from core.estimation.joint.result import rmst_estimate
from core.study.file import load_study


def main():
    print(
        "| Study | Subgroup | Trajectory | Below limit | Δ (SE) | γ | Seconds | Starts at the maximum | Above it |"
    )
    for path in map(Path, sys.argv[1:]):
        study = load_study(path)
        whole = load_look(study).cohort
        limits = ("substitute",) if whole.sample_detected.all() else ("substitute", "censored")
        for (j, name), trajectory, limit in product(enumerate(whole.subgroups), ("line", "response"), limits):
            cohort = whole.of_subgroup(j)
            plan = replace(study.analysis, method="rmst", trajectory=trajectory, below_limit=limit)
            start = time.process_time()
            found = rmst_estimate(cohort, plan)
            seconds, row = time.process_time() - start, f"| {path.stem} | {name} | {trajectory} | {limit} |"
            if not found.ok:
                print(row, found.advice, "|")
                continue
            gaps = np.array([maximum_from_scattered_start(cohort, plan, seed) for seed in range(STARTS)])
            gaps -= found.model["log_likelihood"]
            print(
                f"{row} {found.estimate:.3f} ({found.se:.3f}) | {found.association:.3f} | {seconds:.2f} | "
                f"{np.sum(abs(gaps) < 1e-3)} of {STARTS} | {np.sum(gaps >= 1e-3)} |",
                *(f"{gap:.3f}" for gap in gaps if not abs(gap) < 1e-3),
                flush=True,
            )


if __name__ == "__main__":
    main()
