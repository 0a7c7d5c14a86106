"""Reading and replacing a part of a frozen study by its key."""

import dataclasses
import typing
from typing import Any

from core.study.model import Study

# "design.alpha", "looks.2.final" (lists count from 1), or the parts of a key that holds a user's name.
Key = str | tuple[str, ...]


def parts_of(key: Key) -> tuple[str, ...]:
    return tuple(key.split(".")) if isinstance(key, str) else key


def value_at(study: Study, key: Key) -> Any:
    """The value under `key`. A table that is absent has its defaults; an absent entry is None."""
    value: Any = study
    kind: Any = Study
    for part in parts_of(key):
        value, kind = _child(_or_default(value, kind), kind, part)
    return value


def with_value(study: Study, key: Key, value: Any) -> Study:
    """A copy with `value` under `key`, making absent tables on the way. None removes an entry."""
    return _replaced(study, Study, parts_of(key), value)


def _replaced(parent: Any, kind: Any, parts: tuple[str, ...], value: Any) -> Any:
    if not parts:
        return value
    parent, part = _or_default(parent, kind), parts[0]
    new = _replaced(*_child(parent, kind, part), parts[1:], value)
    if isinstance(parent, dict):
        return {name: item for name, item in (parent | {part: new}).items() if item is not None}
    if isinstance(parent, tuple):
        index = int(part) - 1
        return (*parent[:index], *(() if new is None else (new,)), *parent[index + 1 :])
    return dataclasses.replace(parent, **{part: new})


def _child(parent: Any, kind: Any, part: str) -> tuple[Any, Any]:
    arguments = typing.get_args(kind)
    if isinstance(parent, dict):
        return parent.get(part), arguments[-1] if arguments else None
    if isinstance(parent, tuple):
        index = int(part) - 1
        return parent[index] if index < len(parent) else None, arguments[0] if arguments else None
    if parent is None:
        return None, None
    return getattr(parent, part), next(f.type for f in dataclasses.fields(parent) if f.name == part)


def _or_default(value: Any, kind: Any) -> Any:
    if value is not None:
        return value
    tables = (option for option in (kind, *typing.get_args(kind)) if dataclasses.is_dataclass(option))
    table = next(tables, None)
    return table() if isinstance(table, type) else None


def changed_keys(before: object, after: object, depth: int = 3) -> list[str]:
    """The keys under which two studies differ. An empty key stands for the whole."""
    if before == after:
        return []
    if depth and dataclasses.is_dataclass(before) and type(before) is type(after):
        pairs = {
            f.name: (getattr(before, f.name), getattr(after, f.name)) for f in dataclasses.fields(before)
        }
    elif depth and isinstance(before, tuple) and isinstance(after, tuple) and len(before) == len(after):
        pairs = {str(number): pair for number, pair in enumerate(zip(before, after, strict=True), 1)}
    else:
        return [""]
    return [
        f"{name}.{key}".rstrip(".") for name, pair in pairs.items() for key in changed_keys(*pair, depth - 1)
    ]
