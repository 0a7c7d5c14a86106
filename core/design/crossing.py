"""The bound that paths cross with a given probability, in any kind of design."""

import math

from core.compiled import kernel
from core.design.normal import quantile
from core.design.paths import Paths, above

# Below this, an error is too small to place a later bound by, and is left for the next look.
LEAST_ALPHA = 1e-14


@kernel(inline="always")
def above_any(selections: list[Paths], z: float) -> float:
    total = 0.0
    for paths in selections:
        total += above(paths, z)
    return total


@kernel
def crossed_by(selections: list[Paths], probability: float) -> float:
    """The z that these paths reach or exceed with this probability, all together."""
    total = above_any(selections, -math.inf)
    if total <= probability:
        return -math.inf
    # On the probit scale the tail is almost a line of slope 1, so secant steps need only a few tries.
    goal = quantile(probability / total)
    low, high, z, slope = -1e3, 1e3, 1 - goal, 1.0
    earlier = earlier_excess = math.nan
    for _ in range(200):
        excess = quantile(above_any(selections, z) / total) - goal
        if excess > 0:
            low = z
        else:
            high = z
        if abs(excess) < 1e-12 or high - low < 1e-12:
            break
        if math.isfinite(earlier_excess) and math.isfinite(excess):
            slope = (earlier_excess - excess) / (z - earlier)
        earlier, earlier_excess = z, excess
        z += min(max(excess / slope, -3.0), 3.0)
        if not low < z < high:
            z = (max(low, earlier - 6) + min(high, earlier + 6)) / 2
    return z
