"""Between a Study and the plain tables of its file: unknown keys, wrong types and paths."""

import dataclasses
import datetime
import difflib
import math
import re
import types
import typing
from collections.abc import Callable, Iterable
from typing import Any

import msgspec

from core.problems import InputError
from core.study.model import FORMAT, Study

_TYPE_WORDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text in quotes",
    "bool": "true or false",
    "array": "a list in [ ]",
    "object": "a table",
    "date": "a date such as 2026-12-21",
}


def study_from_tables(tables: dict[str, Any]) -> Study:
    version = tables.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        remedy = "Open it with a newer JointEnrich." if newer else f"Write format = {FORMAT}."
        raise InputError(f"This study has format {version!r}; this version reads format {FORMAT}. {remedy}")
    content = {key: value for key, value in tables.items() if key != "format"}
    if isinstance(design := content.get("design"), dict):
        content["design"] = {
            key: {"family": value} if key.endswith("_spending") and isinstance(value, str) else value
            for key, value in design.items()
        }
    _check(content, Study, "")
    try:
        return msgspec.convert(content, Study)
    except msgspec.ValidationError as error:
        raise _in_plain_words(str(error)) from error


def study_to_tables(study: Study) -> dict[str, Any]:
    """The tables of the study's file. Defaults are written too, so that the file states the whole plan."""
    return {"format": FORMAT} | {key: value for key, value in _plain(study).items() if value != []}


def with_paths(value: Any, change: Callable[[str], str]) -> Any:
    """A copy of a study, or of a part of one, with `change` applied to each file name."""
    if isinstance(value, tuple):
        return tuple(with_paths(item, change) for item in value)
    if not dataclasses.is_dataclass(value) or isinstance(value, type):
        return value
    changed = {}
    for field in dataclasses.fields(value):
        old = getattr(value, field.name)
        changed[field.name] = change(old) if field.metadata.get("path") and old else with_paths(old, change)
    return dataclasses.replace(value, **changed)


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the choice most like `word`, or lists them all."""
    options = list(choices)
    close = difflib.get_close_matches(word.lower(), options, n=1, cutoff=0.5)
    return f'Did you mean "{close[0]}"?' if close else f"The choices are: {', '.join(options)}."


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        items = ((field.name, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {name: _plain(item) for name, item in items if item not in (None, {}, "")}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def _check(value: Any, expected: Any, key: str) -> None:
    """Refuse what the type checks would let through or word badly: unknown keys and choices, nan and inf."""
    union = typing.get_origin(expected) in (typing.Union, types.UnionType)
    options = typing.get_args(expected) if union else (expected,)
    choices = [c for o in options if typing.get_origin(o) is typing.Literal for c in typing.get_args(o)]
    if choices and value not in choices:
        raise InputError(f"{key} cannot be {value!r}. {nearest(str(value), choices)}", key)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{key} must be a finite number, not {value}.", key)
    if isinstance(value, datetime.datetime):
        raise InputError(f"{key} has a time of day. Give the date alone, such as {value.date()}.", key)
    for option in options:
        origin, arguments = typing.get_origin(option), typing.get_args(option)
        if isinstance(value, dict) and dataclasses.is_dataclass(option):
            known = typing.get_type_hints(option)
            for name, item in value.items():
                inner = f"{key}.{name}".lstrip(".")
                if name not in known:
                    raise InputError(f'"{inner}" is not a key of a study. {nearest(name, known)}', inner)
                _check(item, known[name], inner)
        elif isinstance(value, dict) and origin is dict:
            for name, item in value.items():
                _check(item, arguments[1], f"{key}.{name}")
        elif isinstance(value, list) and origin is tuple:
            for number, item in enumerate(value, 1):
                _check(item, arguments[0], f"{key}.{number}" if isinstance(item, dict) else key)


def _in_plain_words(message: str) -> InputError:
    problem, _, place = message.partition(" - at `$")
    key = re.sub(r"\[(\d+)\]", lambda found: f".{int(found[1]) + 1}", place).replace("[...]", "").strip("`.")
    if found := re.match(r"Expected `(.+?)`, got `(.+?)`", problem):
        wanted = [_TYPE_WORDS.get(name, name) for name in found[1].split(" | ") if name != "null"]
        given = (_TYPE_WORDS | {"float": "a number with decimals"}).get(found[2], found[2])
        return InputError(f"{key} must be {' or '.join(wanted)}, not {given}.", key)
    if "date" in problem:
        return InputError(f"{key} must be {_TYPE_WORDS['date']}.", key)
    return InputError(f"{key}: {problem}.", key)
