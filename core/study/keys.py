"""Between a Study and the plain tables of its file."""

import dataclasses
from collections.abc import Callable
from typing import Any

from core.problems import InputError
from core.study.model import FORMAT, Study
from core.study.section import as_type


def study_from_tables(tables: dict[str, Any]) -> Study:
    version = tables.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        remedy = "Open it with a newer JointEnrich." if newer else f"Write format = {FORMAT}."
        raise InputError(f"This study has format {version!r}; this version reads format {FORMAT}. {remedy}")
    content = {key: value for key, value in tables.items() if key != "format"}
    return as_type(content, Study, "")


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


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        items = ((field.name, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {name: _plain(item) for name, item in items if item not in (None, {}, "")}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value
