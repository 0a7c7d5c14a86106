"""How long a design takes to solve, against one bivariate normal probability from SciPy.

python benchmarks/design.py
"""

import timeit
from dataclasses import replace

from scipy import stats

from core.study.model import DesignInputs, Spending, Study
from core.workflow.design import design_study

DEFAULT = DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=4.0)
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
    "guided, two looks, two subgroups": replace(DEFAULT, kind="guided"),
    "guided, five looks, four subgroups": replace(LARGEST, kind="guided"),
}


def milliseconds(work):
    work()
    return 1000 * min(timeit.repeat(work, number=1, repeat=7))


baseline = milliseconds(lambda: stats.multivariate_normal.cdf([1, 2], cov=[[1, 0.6], [0.6, 1]]))
print(f"{'one SciPy probability':42}{baseline:8.2f} ms")
for name, inputs in DESIGNS.items():
    took = milliseconds(lambda inputs=inputs: design_study(Study(design=inputs)))
    print(f"{name:42}{took:8.2f} ms {took / baseline:8.0f} × SciPy")
