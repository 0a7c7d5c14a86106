"""Quadrature rules along one axis, and the order in which their nodes are visited.

What decides the rule is the steepness: how far one SD along the axis moves the log hazard. Gauss–Hermite
rules serve where it is small. A patient followed for years after their last sample has a cliff in their
integrand, and so has one whose samples are censored. There the nodes that Gauss–Hermite needs grow as the
square of the steepness; the trapezoid rule's grow in proportion, so it takes over.
"""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.joint.vectors import INLINE

TRAPEZOID_SIDE = 2_500  # nodes on each side of 0, a unit apart; the walk ends far sooner as a rule
_HERMITE_SIZES = (1, 3, 4, 5, 6, 8, 10, 13, 17)
ONE_NODE, TRAPEZOID = 0, len(_HERMITE_SIZES)
# The rule of five nodes serves up to the first steepness, and so on. Smaller ones are for rough work.
_FIVE_NODES = _HERMITE_SIZES.index(5)
_STEEPEST = np.array([0.14, 0.22, 0.35, 0.45, 0.58, 0.73])


def _hermite(size: int) -> Floats:
    nodes, weights = hermegauss(size)
    return np.array([nodes, np.log(weights) + nodes**2 / 2])


_UNITS = np.arange(-TRAPEZOID_SIDE, TRAPEZOID_SIDE + 1.0)
_RULES = [*map(_hermite, _HERMITE_SIZES), np.array([_UNITS, 0 * _UNITS])]
_START = np.cumsum([0, *(rule.shape[1] for rule in _RULES)])
NODES, LOG_WEIGHTS = np.hstack(_RULES)


@kernel(**INLINE)
def rule_for(steepness: float, refinement: int) -> int:
    """`refinement` moves the choice by so many rules."""
    for k in range(len(_STEEPEST)):
        if steepness <= _STEEPEST[k] and _FIVE_NODES + k + refinement < TRAPEZOID:
            return _FIVE_NODES + k + refinement
    return TRAPEZOID


@kernel(**INLINE)
def first_node(rule: int) -> int:
    return (_START[rule] + _START[rule + 1]) // 2  # type: ignore[no-any-return]


@kernel(**INLINE)
def next_node(rule: int, node: int, level: float, before: float, floor: float) -> int:
    """Walk up from the middle and then down from it; −1 ends the walk.

    The log integrand is concave, so a direction is spent once its level is below the floor and falling.
    """
    middle, spent = first_node(rule), not (level > floor or level > before)
    if node >= middle:
        if not spent and node + 1 < _START[rule + 1]:
            return node + 1
        node, spent = middle, False
    return -1 if spent or node == _START[rule] else node - 1
