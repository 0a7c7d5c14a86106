"""Calling a kernel that takes estimators as its first arguments."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
from numba import types

from core.estimation.signature import SubgroupData

_FLOATS, _INTS = types.float64[::1], types.int64[::1]
_ARRAYS = (_FLOATS, types.boolean[::1], _INTS, _INTS, _FLOATS, _FLOATS, _FLOATS, _INTS, types.float64[:, ::1])
_ESTIMATOR = types.FunctionType(_FLOATS(types.NamedTuple(_ARRAYS, SubgroupData), _FLOATS))


def call_with_estimators(function: Any, estimators: tuple[Any, ...], *others: Any) -> Any:
    """Estimators go in as addresses, so the kernel is compiled once, not once with each of them inside."""
    signature = (*(_ESTIMATOR for _ in estimators), *map(numba.typeof, others))
    return _compiled(function, signature)(*estimators, *others)


@cache
def _compiled(function: Any, signature: tuple[Any, ...]) -> Callable[..., Any]:
    return function.compile(signature)
