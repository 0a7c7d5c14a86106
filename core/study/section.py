"""What makes a study valid however it was made: each of its tables checks its keys as it is created."""

import dataclasses
import datetime
import math
import os
import types
import typing
from collections.abc import Mapping
from functools import cache
from typing import Any, ClassVar

import msgspec

from core.problems import InputError
from core.words import nearest

PerSubgroup = float | tuple[float, ...]

# A field with this metadata holds a file name: absolute in memory, relative in the study file.
PATH = {"path": True}

_TYPE_WORDS: dict[Any, str] = {
    float: "a number",
    int: "a whole number",
    str: "text in quotes",
    bool: "true or false",
    tuple: "a list in [ ]",
    dict: "a table",
    datetime.date: "a date such as 2026-12-21",
}


class Section:
    """The base of a study's frozen dataclasses. Dicts, lists and NumPy's values become the declared types."""

    table_key: ClassVar[str] = ""
    shorthand: ClassVar[str] = ""  # the key that a bare word in place of the table sets

    def __init_subclass__(cls, key: str = "") -> None:
        cls.table_key = key

    def __post_init__(self) -> None:
        kind: Any = type(self)
        for name, expected in _types_of(kind).items():
            value = getattr(self, name)
            if value is not getattr(kind, name, dataclasses.MISSING):
                object.__setattr__(self, name, as_type(value, expected, _joined(self.table_key, name)))

    def was_given(self, name: str) -> bool:
        """Whether the user set this key, even to its default: a value read or typed is another object."""
        return getattr(self, name) is not getattr(type(self), name, None)


def as_type(value: Any, expected: Any, key: str) -> Any:
    """`value` as the type that the key is declared to have. Raises InputError if it cannot be."""
    value = _built_in(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{key} must be a finite number, not {value}.", key)
    if isinstance(value, datetime.datetime):
        raise InputError(f"{key} has a time of day. Give the date alone, such as {value.date()}.", key)
    options = _options(expected)
    if type(value) in options:
        return value
    if choices := [c for o in options if typing.get_origin(o) is typing.Literal for c in typing.get_args(o)]:
        if isinstance(value, str) and value in choices:
            return value
        raise InputError(f"{key} cannot be {value!r}. {nearest(str(value), choices)}", key)
    for option in options:
        origin, inner = typing.get_origin(option), typing.get_args(option)
        if origin is tuple and isinstance(value, tuple):
            return tuple(
                as_type(item, inner[0], f"{key}.{number}" if _is_section(inner[0]) else key)
                for number, item in enumerate(value, 1)
            )
        if origin is dict and isinstance(value, dict):
            return {
                as_type(name, str, key): as_type(item, inner[1], f"{key}.{name}")
                for name, item in value.items()
            }
        if _is_section(option) and isinstance(value, str) and option.shorthand:
            return _section({option.shorthand: value}, option, key)
        if _is_section(option) and isinstance(value, dict):
            return _section(value, option, key)
    return _single(value, options, key)


def _section(given: dict[str, Any], kind: Any, key: str) -> Any:
    known = _types_of(kind)
    for name in given:
        if name not in known:
            inner = _joined(key, name)
            raise InputError(f'"{inner}" is not a key of a study. {nearest(str(name), known)}', inner)
    if key != kind.table_key:  # such as "looks.2", which the class cannot know
        given = {name: as_type(item, known[name], _joined(key, name)) for name, item in given.items()}
    return kind(**given)


def _single(value: Any, options: tuple[Any, ...], key: str) -> Any:
    for option in options:
        if option in (float, datetime.date):
            try:
                return msgspec.convert(value, option)
            except msgspec.ValidationError:
                continue
    kinds = (dict if _is_section(option) else typing.get_origin(option) or option for option in options)
    wanted = " or ".join(_TYPE_WORDS[kind] for kind in kinds if kind in _TYPE_WORDS)
    given = (_TYPE_WORDS | {float: "a number with decimals"}).get(type(value), repr(value))
    raise InputError(
        f"{key} must be {wanted}" + ("." if datetime.date in options else f", not {given}."), key
    )


def _built_in(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    return tuple(value) if isinstance(value, list) else value


@cache
def _types_of(kind: Any) -> dict[str, Any]:
    hints = typing.get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}


@cache
def _options(expected: Any) -> tuple[Any, ...]:
    union = typing.get_origin(expected) in (typing.Union, types.UnionType)
    return typing.get_args(expected) if union else (expected,)


def _is_section(option: Any) -> bool:
    return isinstance(option, type) and issubclass(option, Section)


def _joined(table: str, name: object) -> str:
    return f"{table}.{name}".lstrip(".")
