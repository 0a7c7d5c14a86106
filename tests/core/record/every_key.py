"""Another value for any key of a study's table, from its type alone, so that a new key is tested too."""

import types
import typing
from dataclasses import is_dataclass, replace

_SAMPLES = {float: (0.37, 0.41), int: (7, 9), str: ("x", "y"), bool: (True, False)}


def another(table, key):
    old = getattr(table, key)
    return replace(
        table, **{key: next(v for v in _values(typing.get_type_hints(type(table))[key]) if v != old)}
    )


def _values(kind):
    origin, inner = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        return [value for option in inner if option is not type(None) for value in _values(option)]
    if origin is typing.Literal:
        return inner
    if origin is tuple:
        return [(value, value) for value in _values(inner[0])]
    if origin is dict:
        return [{"x": value} for value in _values(inner[1])]
    return [kind("pocock"), kind()] if is_dataclass(kind) else _SAMPLES[kind]
