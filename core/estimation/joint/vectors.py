"""Algebra in three dimensions, on tuples, which stay in the processor's registers."""

import math

from core.arrays import Floats
from core.compiled import kernel

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO = (0.0, 0.0, 0.0)
ZEROS = (ZERO, ZERO, ZERO)
IDENTITY = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))

# Options of kernels that only other kernels may call. An entry from Python would double their compile time.
INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
INLINE = {**INNER, "forceinline": True, "_nrt": False}


@kernel(**INLINE)
def vector_of(values: Floats) -> Vector:
    return values[0], values[1], values[2]


@kernel(**INLINE)
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel(**INLINE)
def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@kernel(**INLINE)
def along(start: Vector, distance: float, direction: Vector) -> Vector:
    return (
        start[0] + distance * direction[0],
        start[1] + distance * direction[1],
        start[2] + distance * direction[2],
    )


@kernel(**INLINE)
def times(rows: Matrix, a: Vector) -> Vector:
    return dot(rows[0], a), dot(rows[1], a), dot(rows[2], a)


@kernel(**INLINE)
def mixed(start: Vector, distances: Vector, directions: Matrix) -> Vector:
    moved = along(along(start, distances[0], directions[0]), distances[1], directions[1])
    return along(moved, distances[2], directions[2])


@kernel(**INLINE)
def plus(a: Matrix, factor: float, b: Matrix) -> Matrix:
    return along(a[0], factor, b[0]), along(a[1], factor, b[1]), along(a[2], factor, b[2])


@kernel(**INLINE)
def plus_square(a: Matrix, factor: float, b: Vector) -> Matrix:
    """a + factor·b·bᵀ"""
    return along(a[0], factor * b[0], b), along(a[1], factor * b[1], b), along(a[2], factor * b[2], b)


@kernel(**INNER)
def unit_axes(precision: Matrix) -> Matrix:
    """Axes along which a normal density of this precision is standard. The first has one entry, the next two."""
    first = 1 / math.sqrt(precision[0][0])
    l10, l20 = precision[1][0] * first, precision[2][0] * first
    second = 1 / math.sqrt(precision[1][1] - l10 * l10)
    l21 = (precision[2][1] - l20 * l10) * second
    third = 1 / math.sqrt(precision[2][2] - l20 * l20 - l21 * l21)
    lean = -l10 * first * second
    return (
        (first, 0.0, 0.0),
        (lean, second, 0.0),
        (-(l20 * first + l21 * lean) * third, -l21 * second * third, third),
    )


@kernel(**INLINE)
def _turned(a: Vector, b: Vector, target: Vector) -> tuple[Vector, Vector]:
    p, q = dot(a, target), dot(b, target)
    length = math.sqrt(p * p + q * q)
    if q == 0 or length == 0:
        return a, b
    return along(scaled(p / length, a), q / length, b), along(scaled(p / length, b), -q / length, a)


@kernel(**INNER)
def aligned(axes: Matrix, first: Vector, second: Vector) -> Matrix:
    """The axes, rotated so that only the first has a product with `first`, and the last none with `second`."""
    a, b = _turned(axes[0], axes[1], first)
    a, c = _turned(a, axes[2], first)
    b, c = _turned(b, c, second)
    return a, b, c
