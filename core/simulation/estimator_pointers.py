"""Calling a kernel that takes estimators as its first argument."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba import types

from core.estimation.signature import Estimator, SubgroupData

_FLOATS, _INTS = types.float64[::1], types.int64[::1]
_ARRAYS = (_FLOATS, types.boolean[::1], _INTS, _INTS, _FLOATS, _FLOATS, _FLOATS, _INTS, types.float64[:, ::1])
_ESTIMATOR = types.FunctionType(_FLOATS(types.NamedTuple(_ARRAYS, SubgroupData), _FLOATS))


def with_estimators(function: Any, estimators: tuple[Estimator, ...], *fixed: Any) -> Callable[..., None]:
    """The kernel with its first arguments given. The others must have the same types at every call.

    Estimators go in as addresses, so the kernel is compiled once, not once with each of them inside.
    """
    known = (types.UniTuple(_ESTIMATOR, len(estimators)), *map(numba.typeof, fixed))

    compiled: list[Callable[..., Any]] = []

    def call(*others: Any) -> None:
        # Finding the arguments' types holds the interpreter for as long as a trial takes, so it is done once.
        if not compiled:
            compiled.append(_compiled(function, (*known, *map(numba.typeof, others))))
        compiled[0](estimators, *fixed, *others)

    return call


@cache
def _compiled(function: Any, signature: tuple[Any, ...]) -> Callable[..., Any]:
    return function.compile(signature)
