"""Reading and saving the study file, and overriding its keys."""

import codecs
import copy
import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from core.files import replacing
from core.paths import full_path, relative_name
from core.problems import InputError
from core.study.keys import study_from_tables, study_to_tables, with_paths
from core.study.model import Study

# Values by "table.key"; or texts of the form "table.key=VALUE", with a TOML value.
Overrides = Mapping[str, Any] | Sequence[str]

# Setting one of these keys drops the other, which says the same thing in another way.
_RIVALS = {"hazard_ratio": "log_hazard_ratio", "log_hazard_ratio": "hazard_ratio"}


def load_study(path: str | Path, overrides: Overrides = ()) -> Study:
    """Read a study file."""
    path = Path(path)
    tables = _read_tables(path)
    apply_overrides(tables, overrides)
    try:
        study = study_from_tables(tables)
    except InputError as error:
        raise InputError(f"{path}: {error.message}", error.key) from error
    folder = full_path(path).parent
    # A study saved on Windows may have backslashes; no system minds forward ones.
    return with_paths(study, lambda name: os.path.normpath(folder / name.replace("\\", "/")))


def save_study(study: Study, path: str | Path) -> None:
    """Write a study file, with its file names relative to it."""
    path = Path(path)
    folder = full_path(path).parent
    text = tomli_w.dumps(study_to_tables(with_paths(study, lambda name: relative_name(name, folder))))
    with replacing(path) as stream:
        stream.write(text.encode("utf-8"))


def apply_overrides(tables: dict[str, Any], overrides: Overrides) -> None:
    """A value of None removes its key."""
    if isinstance(overrides, Mapping):
        for key, value in overrides.items():
            _set(tables, str(key), copy.deepcopy(value), f"The override of {key}")
        return
    for override in [overrides] if isinstance(overrides, str) else overrides:
        _apply_text(tables, override)


def _apply_text(tables: dict[str, Any], override: str) -> None:
    key, equals, text = (part.strip() for part in override.partition("="))
    if not equals or not key or not text:
        raise InputError(f'--set {override}: write it as table.key=VALUE, such as "design.alpha=0.05".')
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError as error:
        if text[0] in "[{\"'":
            raise InputError(f"--set {override}: the value is not TOML ({error}).", key) from error
        value = text  # Shells strip quotes, so a bare word is text.
    _set(tables, key, value, f"--set {override}")


def _set(tables: dict[str, Any], key: str, value: Any, title: str) -> None:
    *parents, name = key.split(".")
    table: Any = tables
    for parent in parents:
        if isinstance(table, list) and parent.isdecimal() and 1 <= int(parent) <= len(table):
            table = table[int(parent) - 1]
        else:
            table = table.setdefault(parent, {}) if isinstance(table, dict) else None
    if not isinstance(table, dict):
        raise InputError(f'{title}: the study has no table "{".".join(parents)}".', key)
    table[name] = value
    if value is None:
        del table[name]
    if parents == ["design"] and name in _RIVALS and value is not None:
        table.pop(_RIVALS[name], None)


def _read_tables(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            content = stream.read(10_000_000)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the study's file name.") from error
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text. If it is a study file, save it as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not a study file in TOML: {error}. Correct that line.") from error
