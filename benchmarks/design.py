"""How long a design takes to solve, against one bivariate normal probability from SciPy.

python benchmarks/design.py
"""

import timeit
from dataclasses import replace

from scipy import stats

from core.design.threshold.solve import solve_design
from core.study.model import DesignInputs, Spending

DEFAULT = DesignInputs(prevalence=(2 / 3, 1 / 3), events_per_information=4.0)
LARGEST = replace(
    DEFAULT,
    subgroups=tuple("ABCD"),
    prevalence=(0.4, 0.3, 0.2, 0.1),
    selection_probability=0.4,
    timing=(0.6, 0.75, 0.9),
    alpha_spending=Spending("obrien-fleming"),
)
DESIGNS = {
    "two looks, two subgroups": DEFAULT,
    "five looks, four subgroups, binding": LARGEST,
    "five looks, four subgroups, non-binding": replace(LARGEST, futility="non-binding"),
}


def milliseconds(work):
    work()
    return 1000 * min(timeit.repeat(work, number=1, repeat=7))


baseline = milliseconds(lambda: stats.multivariate_normal.cdf([1, 2], cov=[[1, 0.6], [0.6, 1]]))
print(f"{'one SciPy probability':42}{baseline:8.2f} ms")
for name, inputs in DESIGNS.items():
    took = milliseconds(lambda inputs=inputs: solve_design(inputs, "cox", 0.5))
    print(f"{name:42}{took:8.2f} ms {took / baseline:8.0f} × SciPy")
