"""The probabilities of each way in which a trial with given boundaries can end."""

import math
from collections.abc import Iterable

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.ledger import Ledger, Rules
from core.design.normal import cdf
from core.design.paths import Paths, above, given_above, selected
from core.design.selection import union
from core.design.threshold.boundaries import first_information, past_look

REJECTS, ACCEPTS = range(2)


@kernel
def stops(paths: Paths, ledger: Ledger, first: int, mask: int, benefit: float, obey_futility: bool) -> Floats:
    """By look, the probabilities that paths which have reached look `first` stop there, and how."""
    result = np.zeros((len(ledger), 2))
    for k in range(first, len(ledger)):
        look = ledger[k]
        result[k, REJECTS] = above(paths, look["efficacy"])
        if obey_futility or look["last"]:
            result[k, ACCEPTS] = max(above(paths, -math.inf) - above(paths, look["futility"]), 0.0)
        if look["last"]:
            break
        paths = past_look(paths, ledger, k, mask, benefit, obey_futility)
    return result


def power_given_first(rules: Rules, ledger: Ledger, benefit: float) -> float:
    """The probability of rejecting, given that the first subgroup alone is selected."""
    paths = given_above(benefit * math.sqrt(ledger[0]["information"][1]), rules.threshold)
    return min(float(stops(paths, ledger, 0, 1, float(benefit), True)[:, REJECTS].sum()), 1.0)


def stops_by_selection(
    rules: Rules, ledger: Ledger, benefit: Floats, obey_futility: bool, masks: Iterable[int]
) -> Floats:
    """`stops` for each of these selections, by mask, under these true benefits in the subgroups."""
    information = first_information(rules, ledger)
    result = np.zeros((2 ** len(benefit), len(ledger), 2))
    for mask in masks:
        paths = selected(rules.prevalence, information, benefit, rules.threshold, mask)
        pooled, _ = union(rules.prevalence, benefit, information, mask)
        result[mask] = stops(paths, ledger, 0, mask, pooled, obey_futility)
    result[0, 0, ACCEPTS] = math.prod(cdf(rules.threshold - mean) for mean in benefit * np.sqrt(information))
    return result
