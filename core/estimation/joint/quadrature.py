"""The integral over one patient's factors: where its nodes lie, and the walk over them."""

import math

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.joint.nodes import BLOCK, Nodes, add_row, add_sums
from core.estimation.joint.parameters import GAMMA, LOG_ERROR_SD, basis, loadings, mean_effects
from core.estimation.joint.patients import Patient, Subgroup, gram_of, misfit
from core.estimation.joint.rules import (
    LOG_WEIGHTS,
    NODES,
    ONE_NODE,
    TRAPEZOID,
    TRAPEZOID_SIDE,
    first_node,
    next_node,
    rule_for,
)
from core.estimation.joint.vectors import (
    IDENTITY,
    INNER,
    ZERO,
    Matrix,
    Vector,
    aligned,
    along,
    dot,
    mixed,
    scaled,
    times,
    unit_axes,
)

# A node with less than exp(this) of the integrand's peak adds nothing.
_NEGLIGIBLE = -21.0
# The last step to the mode is taken unchecked if its square, in SDs, is below this.
_NEAR_MODE = 0.02
_DEEP = 1e6
# A censored sample needs the nodes of a log hazard that moves this much for each error SD of its own.
_EDGE_STEEPNESS = 0.38
# Only an association that is running away, or an error variance that is vanishing, asks for more.
_MOST_NODES = 1_000_000


@kernel(**INNER, _nrt=False)
def _newton_step(
    loading: Matrix, z: Vector, by_effects: Vector, bend: Matrix, weight: float
) -> tuple[Vector, Matrix]:
    """The step to the mode and the unit axes there, given the data's derivatives by the effects, times `weight`."""
    axes = unit_axes(
        (
            along(IDENTITY[0], weight, times(loading, times(bend, loading[0]))),
            along(IDENTITY[1], weight, times(loading, times(bend, loading[1]))),
            along(IDENTITY[2], weight, times(loading, times(bend, loading[2]))),
        )
    )
    gradient = along(scaled(weight, times(loading, by_effects)), -1.0, z)
    return mixed(ZERO, times(axes, gradient), axes), axes


@kernel(**INNER, _nrt=False)
def given_samples(parameters: Floats, patient: Patient) -> tuple[Vector, Matrix]:
    """The mean and the unit axes of the factors given the measured samples alone, which is exactly normal."""
    errors = misfit(patient, mean_effects(parameters, patient["arm"]))[1]
    precision = math.exp(-2 * parameters[LOG_ERROR_SD])
    return _newton_step(loadings(parameters), ZERO, errors, gram_of(patient), precision)


@kernel(**INNER, _nrt=False)
def _peak(
    parameters: Floats, hazard: Floats, subgroup: Subgroup, patient: Patient, nodes: Nodes
) -> tuple[Vector, Matrix, float]:
    """The mode of the integrand, which is log-concave; its unit axes; and its level, or nan if none was found."""
    loading, score, bend = loadings(parameters), nodes.score, nodes.curvature
    mode, axes = given_samples(parameters, patient)
    step, peak, lowest = ZERO, -math.inf, -math.inf
    rule, count = int(ONE_NODE), int(0)  # noqa: RUF046, UP018 (a literal would compile `add_row` once more)
    for _ in range(1000):
        z = along(mode, 1.0, step)
        level = add_row(parameters, hazard, subgroup, patient, (z, ZERO, rule), lowest, lowest, nodes, count)[
            1
        ]
        if not level > peak - 1e-6:
            step = scaled(0.25, step)
            continue
        by_effects = (score[0, 0], score[1, 0], score[2, 0])
        rows = (
            (bend[0, 0, 0], bend[1, 0, 0], bend[2, 0, 0]),
            (bend[1, 0, 0], bend[1, 1, 0], bend[2, 1, 0]),
            (bend[2, 0, 0], bend[2, 1, 0], bend[2, 2, 0]),
        )
        # Far down a cliff the hazard's curvature would leave no digits for the prior's.
        step, axes = _newton_step(loading, z, by_effects, rows, min(1.0, _DEEP / abs(level)))
        mode, peak = z, level
        if abs(level) < _DEEP and dot(step, along(times(loading, by_effects), -1.0, z)) < _NEAR_MODE:
            return along(mode, 1.0, step), axes, peak
    return mode, axes, math.nan


@kernel(**INNER, _nrt=False)
def _rule_along(
    parameters: Floats, subgroup: Subgroup, patient: Patient, axis: Vector, refinement: int
) -> tuple[int, float]:
    """The rule for a unit axis at the mode, and the length that the axis takes. That is nan if no rule serves."""
    moved, precision = mixed(ZERO, axis, loadings(parameters)), math.exp(-2 * parameters[LOG_ERROR_SD])
    time, response_time, censored = patient["time"], subgroup.response_time, subgroup.censored
    steepness = 0.0
    for corner in (0.0, response_time if response_time < time else time, time):
        steepness = max(steepness, abs(parameters[GAMMA] * dot(basis(corner, response_time), moved)))
    squares = fourths = 0.0
    for j in range(patient["first_censored"], patient["end_censored"]):
        square = precision * dot((1.0, censored[j, 0], censored[j, 1]), moved) ** 2
        squares, fourths = squares + square, fourths + square * square
    # Beside a cliff, the curvature at the mode hides a long tail. That of the normal terms bounds it.
    normal = dot(axis, axis) + precision * dot(moved, times(gram_of(patient), moved))
    both = math.sqrt(steepness**4 + _EDGE_STEEPNESS**4 * fourths)
    rule = rule_for(math.sqrt(both / normal), refinement)
    if rule < TRAPEZOID:
        return rule, 1.0
    # Like the greatest of many normal errors, many censored samples give an edge not much sharper than one does.
    edge = fourths / squares * (1 + math.log(squares * squares / fourths)) if fourths > 0 else 0.0
    spacing = 1 / math.sqrt(1.0 + 3.0 * steepness**2 + 0.4 * edge)
    possible = spacing * TRAPEZOID_SIDE * math.sqrt(normal) > 7
    return rule, spacing * math.exp(-0.22 * refinement) if possible else math.nan


@kernel(**INNER, _nrt=False)
def integrate(
    parameters: Floats,
    hazard: Floats,
    subgroup: Subgroup,
    patient: Patient,
    refinement: int,
    places: Ints,
    nodes: Nodes,
    sums: Floats,
) -> tuple[float, float, int]:
    """The integral as a log scale and a sum of weights, and the nodes that it took; see `add_sums` for `sums`.

    The scale is nan if the integrand is too steep.
    """
    loading, response_time = loadings(parameters), subgroup.response_time
    at_end = times(loading, basis(patient["time"], response_time))
    at_turn = times(loading, basis(response_time, response_time))

    mode, axes, peak = _peak(parameters, hazard, subgroup, patient, nodes)

    # The biomarker at the end of follow-up is the least known, so its cliff gets an axis of its own.
    inner, middle, outer = aligned(axes, at_end, at_turn)
    inner_rule, inner_length = _rule_along(parameters, subgroup, patient, inner, refinement)
    middle_rule, middle_length = _rule_along(parameters, subgroup, patient, middle, refinement)
    outer_rule, outer_length = ONE_NODE, 1.0
    if response_time > 0:
        outer_rule, outer_length = _rule_along(parameters, subgroup, patient, outer, refinement)
    volume = (
        axes[0][0]
        * axes[1][1]
        * axes[2][2]
        * inner_length
        * middle_length
        * outer_length
        / (2 * math.pi) ** 1.5
    )
    if not (volume > 0 and peak > -math.inf):
        return math.nan, 1.0, 0

    floor, inner = peak + _NEGLIGIBLE - 4 * refinement, scaled(inner_length, inner)
    total, count, used = 0.0, int(0), 0  # noqa: RUF046, UP018 (as in `_peak`)
    i, plane_before = first_node(outer_rule), -math.inf
    while i >= 0:
        j, row_before, plane = first_node(middle_rule), -math.inf, -math.inf
        while j >= 0:
            start = along(along(mode, outer_length * NODES[i], outer), middle_length * NODES[j], middle)
            log_weight = LOG_WEIGHTS[i] + LOG_WEIGHTS[j] - peak
            count, row = add_row(
                parameters,
                hazard,
                subgroup,
                patient,
                (start, inner, inner_rule),
                log_weight,
                floor,
                nodes,
                count,
            )
            if count >= BLOCK:
                total, used, count = total + add_sums(nodes, count, places, sums), used + count, 0
            plane = row if row > plane else plane
            j, row_before = next_node(middle_rule, j, row, row_before, floor), row
        if used > _MOST_NODES:
            return math.nan, 1.0, used
        i, plane_before = next_node(outer_rule, i, plane, plane_before, floor), plane
    return peak + math.log(volume), total + add_sums(nodes, count, places, sums), used + count
