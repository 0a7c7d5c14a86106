"""A search of mixed true effects for a family-wise error above α, with two to four subgroups.

python -m benchmarks.mixed_effects

Candidates are screened by integration; the worst of each design is then checked by the tests' Monte
Carlo of Z values, which shares no code with it.
"""

import itertools
from dataclasses import replace

import numpy as np

from core.design.threshold.characteristics import characteristics
from core.study.methods import PLAIN_COX
from core.study.model import AnalysisPlan, Study
from core.study.populations import members
from core.workflow.design import design_study
from tests.core.design.monte_carlo import draw_design, spread_of_designs

TRIALS = 1_000_000


def candidates(design, rng):
    """The error peaks where null hypotheses only just hold, so most candidates lie on such an edge."""
    count, shares = len(design.subgroups), np.array(design.prevalence)
    yield from itertools.product((-2.0, 0.0, 0.4), repeat=count)
    for _ in range(250):
        benefit = rng.normal(0, rng.choice([0.05, 0.3, 1]), count) * (rng.random(count) < 0.75)
        inside = members(int(rng.integers(1, 2**count)))
        benefit[inside] -= np.average(benefit[inside], weights=shares[inside])
        yield tuple(benefit)


def worst(design, found, seed):
    top = max(found, key=lambda result: result.fwer)
    trials = draw_design(design, top.benefit, TRIALS, seed, obey=design.futility_rule == "binding")
    drawn = (trials.rejected & (trials.benefit <= 1e-12)).mean()
    return f"{top.fwer / design.alpha:5.2f} α (Monte Carlo {drawn / design.alpha:4.2f}) at {np.round(top.benefit, 2)}"


spread = list(spread_of_designs(18, seed=1))
# A low threshold of the user's own keeps harmed subgroups in the trial, which is the harder case.
lenient = [replace(inputs, threshold=low, events=(20, 300)) for inputs in spread[:6] for low in (-1.0, 0.0)]
for index, inputs in enumerate(spread + lenient):
    design = design_study(
        Study(design=replace(inputs, log_hazard_ratio=-0.5), analysis=AnalysisPlan(PLAIN_COX))
    )
    found = [characteristics(design, benefit) for benefit in candidates(design, np.random.default_rng(index))]
    print(
        f"{np.round(design.prevalence, 2)}, {design.looks} looks, α = {design.alpha}, ζ = {design.threshold:.2f}"
    )
    kinds = {
        "no subgroup harmed": [result for result in found if min(result.benefit) >= 0],
        "the full population not harmed": [
            r for r in found if np.dot(r.benefit, design.prevalence) >= -1e-12
        ],
        "any effects": found,
    }
    for kind, results in kinds.items():
        print(f"  {kind:32}{worst(design, results, index)}", flush=True)
