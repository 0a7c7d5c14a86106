"""Random numbers that are a function of where they are used, not of what was drawn before.

A trial's key comes from the seed and its number, a patient's from the trial's and their own
number, and each draw from a key and its place. So threads, methods and replays all see the same
patients, and a sample costs nothing until a look needs it. The mixer is that of SplitMix64 (Steele,
Lea and Flood 2014).
"""

import math

import numpy as np

from core.compiled import kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)


@kernel
def branch(key: int, place: int) -> int:
    """The key of one of the streams under `key`."""
    x = np.uint64(key) + (np.uint64(place) + np.uint64(1)) * _GOLDEN
    x = (x ^ (x >> np.uint64(30))) * _FIRST
    x = (x ^ (x >> np.uint64(27))) * _SECOND
    return np.int64(x ^ (x >> np.uint64(31)))  # type: ignore[return-value]


@kernel
def uniform(key: int, place: int) -> float:
    """Strictly between 0 and 1."""
    return ((branch(key, place) >> 12) + 0.5) * 2.0**-52 + 0.5


@kernel
def two_normals(key: int, place: int) -> tuple[float, float]:
    """By Box and Muller, from this place and the next."""
    radius, angle = math.sqrt(-2 * math.log(uniform(key, place))), 2 * math.pi * uniform(key, place + 1)
    return radius * math.cos(angle), radius * math.sin(angle)
