"""The stage-wise ordering of outcomes; see "Inference" in docs/methods.md."""

import math

from core.compiled import kernel
from core.design.ledger import BINDING, Ledger, Rules
from core.design.normal import quantile
from core.design.paths import above, given_above
from core.design.selection import union_weights
from core.design.threshold.boundaries import first_information, past_look

# The search for a benefit gives up this many standard errors from the observed one.
_FARTHEST = 512.0


@kernel
def selection_limit(rules: Rules, ledger: Ledger) -> float:
    """L: given what is independent of the selected population's first Z, selecting it means Z > L."""
    mask, z = ledger[0]["selected"], ledger[0]["z"]
    weights = union_weights(rules.prevalence, first_information(rules, ledger), mask)
    limit = -math.inf
    for j in range(len(weights)):
        if mask >> j & 1:
            limit = max(limit, z[mask] + (rules.threshold - z[1 << j]) / weights[j])
    return limit


@kernel
def as_extreme(rules: Rules, ledger: Ledger, k: int, limit: float, benefit: float) -> float:
    """G: the probability, given the selection, of an outcome at least as extreme as the stop at look k."""
    mask = ledger[0]["selected"]
    paths = given_above(benefit * math.sqrt(ledger[0]["information"][mask]), limit)
    total = 0.0
    for j in range(k):
        total += above(paths, ledger[j]["efficacy"])
        paths = past_look(paths, ledger, j, mask, benefit, rules.futility == BINDING)
    return total + above(paths, ledger[k]["z"][mask])


@kernel
def benefit_at(rules: Rules, ledger: Ledger, k: int, limit: float, probability: float) -> float:
    """The benefit at which G has this value, or ±inf where it runs away."""
    mask = ledger[0]["selected"]
    se = 1 / math.sqrt(ledger[k]["information"][mask])
    goal = quantile(probability)
    start = ledger[k]["z"][mask] + goal
    # In standard errors and on the probit scale, G is almost a line of slope 1.
    low, high, x, slope, stride = -math.inf, math.inf, start, 1.0, 1.0
    earlier = earlier_excess = math.nan
    for _ in range(200):
        excess = quantile(as_extreme(rules, ledger, k, limit, x * se)) - goal
        if excess < 0:
            low = x
        else:
            high = x
        if abs(excess) < 1e-10 or high - low < 1e-9:
            break
        if low > start + _FARTHEST or high < start - _FARTHEST:
            return math.copysign(math.inf, x - start)
        if math.isfinite(earlier_excess) and math.isfinite(excess):
            slope = (excess - earlier_excess) / (x - earlier)
        earlier, earlier_excess = x, excess
        stride *= 2
        x -= min(max(excess / slope, -stride), stride)
        if not low < x < high:
            x = (max(low, earlier - stride) + min(high, earlier + stride)) / 2
    return x * se
