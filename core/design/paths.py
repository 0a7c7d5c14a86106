"""The paths of one population's Z that reach a look, by recursive numerical integration.

Start with `selected`, `given_above` or `from_point`; go from look to look with `onward`; and ask at
any look what lies `above` a value.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.normal import ROOT_TWO_PI, log_cdf
from core.design.quadrature import NODES, ORDER, REACH, mass, panel_edges, smoothed
from core.design.selection import all_kept, union_weights

# Information that has not grown makes a step of no width; this stands in for it.
_LEAST_SPREAD = 1e-6


class Paths(NamedTuple):
    """At the first look, the upper four fields give the density of Z; later, the lower ones do."""

    weights: Floats  # of the population's members; none after the first look
    means: Floats
    threshold: float
    log_scale: float
    edges: Floats  # the density of the paths that went on at the look before
    values: Floats
    marks: Floats
    ratio: float  # Z now is ratio·(Z before) + shift + spread·N(0, 1)
    shift: float
    spread: float


@kernel
def selected(prevalence: Floats, information: Floats, benefit: Floats, threshold: float, mask: int) -> Paths:
    """The paths that select `mask`, from the subgroups' first-look information and true benefits."""
    every = union_weights(prevalence, information, mask)
    weights, means = np.empty(len(every)), np.empty(len(every))
    count, log_scale = 0, 0.0
    for j in range(len(every)):
        mean = benefit[j] * math.sqrt(information[j])
        if mask >> j & 1:
            weights[count], means[count] = every[j], mean
            count += 1
        else:
            log_scale += log_cdf(threshold - mean)
    empty = np.empty((0, 2))
    return Paths(weights[:count], means[:count], threshold, log_scale, every[:0], empty, empty, 0.0, 0.0, 0.0)


@kernel
def given_above(mean: float, limit: float) -> Paths:
    """The paths of a Z with this mean at the first look, given that it exceeded `limit` there."""
    weights, means, empty = np.empty(1), np.empty(1), np.empty((0, 2))
    weights[0], means[0] = 1.0, mean
    return Paths(weights, means, limit, -log_cdf(mean - limit), means[:0], empty, empty, 0.0, 0.0, 0.0)


@kernel
def from_point(z: float, information: float, later: float, benefit: float) -> Paths:
    """The paths at the look with information `later`, from an observed Z."""
    edges, values = np.empty(2), np.empty((1, ORDER))
    edges[0], edges[1] = z - 1e-8, z + 1e-8
    for n in range(ORDER):
        values[0, n] = 1 / (edges[1] - edges[0])
    return _stepped(edges, values, np.empty((0, 2)), information, later, benefit)


@kernel
def above(paths: Paths, z: float) -> float:
    """The probability of reaching this look with Z ≥ z."""
    if len(paths.weights) == 1:
        return math.exp(paths.log_scale + log_cdf(paths.means[0] - max(z, paths.threshold)))
    if len(paths.weights):
        edges, values, _ = _first_density(paths, z, math.inf)
        return mass(edges, values)
    if math.isinf(z):
        return mass(paths.edges, paths.values) if z < 0 else 0.0
    centre = (z - paths.shift) / paths.ratio
    return smoothed(paths.edges, paths.values, centre, paths.spread / paths.ratio, True)


@kernel
def onward(paths: Paths, low: float, high: float, information: float, later: float, benefit: float) -> Paths:
    """The paths at the next look, of those that lie between `low` and `high` at this one."""
    if len(paths.weights):
        edges, values, marks = _first_density(paths, low, high)
    else:
        edges, values, marks = _later_density(paths, low, high)
    return _stepped(edges, values, marks, information, later, benefit)


@kernel
def _stepped(
    edges: Floats, values: Floats, marks: Floats, information: float, later: float, benefit: float
) -> Paths:
    ratio = math.sqrt(information / later)
    spread = max(math.sqrt(max(later - information, 0.0) / later), _LEAST_SPREAD)
    shift = benefit * (later - information) / math.sqrt(later)
    return Paths(edges[:0], edges[:0], 0.0, 0.0, edges, values, marks, ratio, shift, spread)


@kernel
def _first_density(paths: Paths, low: float, high: float) -> tuple[Floats, Floats, Floats]:
    weights, means, threshold = paths.weights, paths.means, paths.threshold
    mean = least = 0.0
    for j in range(len(weights)):
        mean += weights[j] * means[j]
        least += weights[j] * threshold
    low = min(max(low, least, mean - REACH), mean + 1e4)
    # Far in the tail the density falls like exp(−gap·z), so its range and its panels shrink.
    gap = max(low - mean, 0.0)
    high = min(high, mean + math.sqrt(gap**2 + REACH**2))
    widest = 1 / max(gap / 2.5, 1.0)
    marks = np.empty((len(weights) + 1, 2))
    marks[0, 0], marks[0, 1] = low, widest
    for j in range(len(weights)):
        marks[j + 1, 0], marks[j + 1, 1] = least + weights[j] * max(means[j] - threshold, 0.0), weights[j]
    edges = panel_edges(low, high, widest, marks)
    values = np.empty((len(edges) - 1, ORDER))
    for p in range(len(values)):
        for n in range(ORDER):
            z = edges[p] + (edges[p + 1] - edges[p]) * NODES[n]
            normal = math.exp(paths.log_scale - 0.5 * (z - mean) ** 2) / ROOT_TWO_PI
            values[p, n] = normal * all_kept(weights, means, threshold, z)
    return edges, values, marks


@kernel
def _later_density(paths: Paths, low: float, high: float) -> tuple[Floats, Floats, Floats]:
    ratio, shift, spread = paths.ratio, paths.shift, paths.spread
    start, end = ratio * paths.edges[0] + shift, ratio * paths.edges[-1] + shift
    # The cuts at the look before are edges of the density now, blurred by the step.
    marks = np.empty((len(paths.marks) + 2, 2))
    marks[0, 0], marks[0, 1], marks[1, 0], marks[1, 1] = start, spread, end, spread
    for m in range(len(paths.marks)):
        marks[m + 2, 0] = ratio * paths.marks[m, 0] + shift
        marks[m + 2, 1] = math.sqrt((ratio * paths.marks[m, 1]) ** 2 + spread**2)
    edges = panel_edges(max(low, start - REACH * spread), min(high, end + REACH * spread), 1.0, marks)
    values = np.empty((len(edges) - 1, ORDER))
    for p in range(len(values)):
        for n in range(ORDER):
            centre = (edges[p] + (edges[p + 1] - edges[p]) * NODES[n] - shift) / ratio
            values[p, n] = smoothed(paths.edges, paths.values, centre, spread / ratio, False) / ratio
    return edges, values, marks
