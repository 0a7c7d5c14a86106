"""What a candidate's own test can show, were that population always selected."""

import math

import numpy as np

from core.design.design import Design
from core.design.guided.sequential_test import TEST_LOOK, chance_of_rejecting, reaching
from core.study.populations import mean_effect, populations


def own_power(design: Design, population: str, benefit: float) -> float:
    """The chance that its test rejects, with every look on time and this true benefit in the population."""
    candidate = design.candidates[population]
    ledger = np.zeros(design.looks, TEST_LOOK)
    ledger["information"] = design.information[population]
    ledger["efficacy"] = [math.inf if bound is None else bound for bound in candidate.efficacy]
    ledger["last"] = np.array(candidate.spending_time) >= 1
    # Information that does not grow brings no further chance.
    ledger["last"][:-1] |= np.diff(ledger["information"]) <= 0
    return float(chance_of_rejecting(reaching(ledger, 0, benefit), ledger, 0, benefit))


def planned_power(design: Design, population: str) -> float:
    """The same when the first subgroup has the design effect, and the others none."""
    benefit = mean_effect(design.prevalence, design.alternative, populations(design.subgroups)[population])
    return own_power(design, population, benefit)
