"""The guided design's decision rule, which real and simulated trials both meet; see docs/methods.md."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.design.design import Design
from core.design.guided.sequential_test import set_bound
from core.design.ledger import CONTINUE, EFFICACY, FUTILITY, NO_DECISION, Ledger
from core.design.spending import spending_rule
from core.estimation.signature import FEWEST_EVENTS
from core.study.populations import populations


class GuidedRules(NamedTuple):
    candidates: Ints  # their masks, in the plan's order
    levels: Floats  # by mask: α times the population's share
    thresholds: Floats  # in the order of the design's `keep_if`
    last_events: float
    alpha_spending: Floats


def guided_rules_of(design: Design) -> GuidedRules:
    masks = populations(design.subgroups)
    candidates = np.array([masks[name] for name in design.candidates], dtype=np.int64)
    levels = np.zeros(len(masks) + 1)
    levels[candidates] = [design.alpha * found.share for found in design.candidates.values()]
    thresholds = np.array(list(design.keep_if.values()), dtype=np.float64)
    return GuidedRules(
        candidates, levels, thresholds, float(design.events[-1]), spending_rule(design.alpha_spending)
    )


@kernel
def kept_by_rule(rules: GuidedRules, z: Floats) -> int:
    """The mask of the subgroups in which any statistic passes. `z[subgroup, statistic]` is nan for none."""
    mask = 0
    for j in range(len(z)):
        for statistic in range(len(rules.thresholds)):
            if z[j, statistic] > rules.thresholds[statistic]:
                mask |= 1 << j
    return mask


@kernel
def candidate_within(rules: GuidedRules, kept: int) -> int:
    """The mask of the candidate with the most subgroups, all of them kept; the first among equals, or 0."""
    best = most = 0
    for mask in rules.candidates:
        size, rest = 0, mask
        while rest:
            size, rest = size + (rest & 1), rest >> 1
        if mask & kept == mask and size > most:
            best, most = mask, size
    return best


@kernel
def take_guided_look(
    rules: GuidedRules,
    ledger: Ledger,
    k: int,
    score: Floats,
    variance: Floats,
    events: Floats,
    final: bool,
    chosen: int,
) -> None:
    """Fill in look k from the subgroups' log-rank scores, of which only those in `chosen` are read."""
    look = ledger[k]
    total = information = count = 0.0
    for j in range(len(score)):
        if chosen >> j & 1:
            count += events[j]
            if variance[j] > 0:
                total, information = total + score[j], information + variance[j]
    look["selected"], look["last"], look["events"], look["information"] = chosen, final, count, information
    if information > 0 and count >= FEWEST_EVENTS:
        look["z"] = total / math.sqrt(information)
        set_bound(ledger, k, rules.levels[chosen], rules.alpha_spending, rules.last_events)
        look["decision"] = (
            EFFICACY if look["z"] >= look["efficacy"] else FUTILITY if look["last"] else CONTINUE
        )
    else:
        look["z"], look["efficacy"], look["alpha_spent"], look["spending_time"] = math.nan, math.inf, 0.0, 0.0
        look["irregular"], look["decision"] = False, NO_DECISION if chosen else FUTILITY
