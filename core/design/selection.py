"""Which subgroups stay, and how their Z values combine; see "Selection" in docs/methods.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.normal import cdf, pdf
from core.design.quadrature import NODES, ORDER, WEIGHTS
from core.study.populations import pooled


@kernel
def select(z: Floats, threshold: float) -> int:
    """The mask of the subgroups that stay in the trial."""
    mask = 0
    for j in range(len(z)):
        if z[j] > threshold:
            mask |= 1 << j
    return mask


union = kernel(pooled)


@kernel
def union_weights(prevalence: Floats, information: Floats, mask: int) -> Floats:
    """The w with Z = Σ w·Z_j for the union, by subgroup. Their squares add up to 1."""
    weights = np.zeros(len(prevalence))
    norm = 0.0
    for j in range(len(prevalence)):
        if mask >> j & 1:
            weights[j] = prevalence[j] / math.sqrt(information[j])
            norm += weights[j] ** 2
    for j in range(len(prevalence)):
        weights[j] /= math.sqrt(norm)
    return weights


@kernel
def all_kept(weights: Floats, means: Floats, threshold: float, z: float) -> float:
    """The probability that every member of a union is above the threshold, given the union's Z."""
    count = len(weights)
    if count <= 2:
        return _pair_kept(weights, means, 0, count, threshold, z)
    # Split the members into two parts of at most two. Their own Z values are r₁z + r₂v and r₂z − r₁v,
    # where v is normal and independent of z, and each part has a closed form.
    r1, mean1, least1 = _part(weights, means, 0, 2, threshold)
    r2, mean2, least2 = _part(weights, means, 2, count, threshold)
    centre = r2 * mean1 - r1 * mean2
    low = max((least1 - r1 * z) / r2, centre - 7)
    high = min((r2 * z - least2) / r1, centre + 7)
    if high <= low:
        return 0.0
    # A part turns from dropped to kept the more sharply, the more unequal its two members are.
    sharpest = min(weights[0], weights[1]) / r1 / r2
    if count == 4:
        sharpest = min(sharpest, min(weights[2], weights[3]) / r2 / r1)
    panels = math.ceil((high - low) / (3.5 * min(sharpest, 1.0)))
    width = (high - low) / panels
    total = 0.0
    for p in range(panels):
        for n in range(ORDER):
            v = low + (p + NODES[n]) * width
            first = _pair_kept(weights, means, 0, 2, threshold, r1 * z + r2 * v)
            second = _pair_kept(weights, means, 2, count, threshold, r2 * z - r1 * v)
            total += width * WEIGHTS[n] * pdf(v - centre) * first * second
    return total


@kernel(inline="always")
def _part(
    weights: Floats, means: Floats, start: int, stop: int, threshold: float
) -> tuple[float, float, float]:
    """A part's weight in the union, the mean of its own Z, and the least Z at which it can be kept."""
    square = mean = least = 0.0
    for j in range(start, stop):
        square += weights[j] ** 2
        mean += weights[j] * means[j]
        least += weights[j] * threshold
    norm = math.sqrt(square)
    return norm, mean / norm, least / norm


@kernel(inline="always")
def _pair_kept(weights: Floats, means: Floats, start: int, stop: int, threshold: float, z: float) -> float:
    if stop - start == 1:
        return 1.0
    norm = math.sqrt(weights[start] ** 2 + weights[start + 1] ** 2)
    w1, w2 = weights[start] / norm, weights[start + 1] / norm
    v = w2 * means[start] - w1 * means[start + 1]
    return max(cdf((w2 * z - threshold) / w1 - v) - cdf((threshold - w1 * z) / w2 - v), 0.0)
