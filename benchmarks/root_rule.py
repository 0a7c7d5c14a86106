"""Does the conditional score's quick path give the root and status of slow continuation?

python benchmarks/root_rule.py [COHORTS PER ROW]
"""

import itertools
import sys
from pathlib import Path

import numba
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.estimation.fit import fit_subgroup
from core.estimation.inputs import arrays_of
from core.estimation.risk_sets import risk_sets
from core.estimation.roots import EXACT, cox_root
from core.estimation.score import determinant, score, solve
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import VISITS, simulated


@numba.njit(error_model="numpy")
def slow_root(risk, gamma, theta):
    """At least 300 steps, no predictor, and no step that moves γ or θ by 0.5%, or the determinant by 20%."""
    variance, target = 0.0, risk.error_variance
    step, size = target / 300, determinant(score(risk, gamma, theta, 0.0, bool(0), bool(0)))
    while variance < target:
        ahead, new_gamma, new_theta, move = min(variance + step, target), gamma, theta, 1.0
        for _ in range(8):
            at = score(risk, new_gamma, new_theta, ahead, bool(0), bool(0))
            step_gamma, step_theta = solve(at, at.u1, at.u2)
            new_gamma, new_theta = new_gamma + step_gamma, new_theta + step_theta
            move = abs(step_gamma) / risk.unit + abs(step_theta)
            if move < 1e-9:
                break
        near = abs(new_gamma - gamma) < 0.005 * (risk.unit + abs(gamma))
        near &= abs(determinant(at) / size - 1) < 0.2
        if move < 1e-9 and near and abs(new_theta - theta) < 0.005 * (1 + abs(theta)):
            variance, gamma, theta, step = ahead, new_gamma, new_theta, min(2 * step, target / 300)
            size = determinant(at)
        else:
            step /= 2
            if step < 1e-9 * target:
                return np.nan, np.nan
    return gamma / risk.unit, theta


def slow_fit(cohort):
    risk = risk_sets(arrays_of(cohort), True)
    if len(risk.times) < 3:
        return "too few events", None
    start = cox_root(risk, False, EXACT)
    if not start.found:
        return "separation", None
    root = slow_root(risk, start.gamma, start.theta)
    return ("no stable root", None) if np.isnan(root[0]) else ("ok", root)


def main(cohorts):
    print("patients  visits  error variance  no stable root  other status  other root  largest gap")
    schedules = {"all": VISITS, "few": VISITS[[0, 1, 6, 10, 16]]}
    rows = itertools.product((20, 55, 110), schedules, (0.25, 2.25, 9.0))
    for row, (patients, visits, variance) in enumerate(rows):
        folds = other_status = 0
        gaps = [0.0]
        for seed in range(cohorts):
            cohort = simulated([row, seed], patients, error_variance=variance, visits=schedules[visits])
            quick = fit_subgroup(cohort, "conditional-score", AnalysisPlan())
            status, root = slow_fit(cohort)
            folds += status == "no stable root"
            if quick.status != status:
                other_status += 1
            elif quick.ok:
                gaps.append(max(abs(quick.association - root[0]), abs(quick.estimate - root[1])))
        other_root = sum(gap > 1e-6 for gap in gaps)
        print(
            f"{patients:8} {visits:>7} {variance:15} {folds:15} {other_status:13} {other_root:11}"
            f" {max(gaps):12.1e}"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
