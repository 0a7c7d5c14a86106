"""Telling a column that was renamed, which is free, from another column, which is another analysis.

The log holds the names under which results were seen. If a later file can still be read under those names,
and then gives other data, the mapping has not merely followed the file.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from core.data.account import LookData
from core.problems import InputError
from core.record.analysed import TABLES, is_mapped
from core.record.log import sha256
from core.study.model import Look, Study

# What a table gives, and the keys that name its columns. A coding stands for its `column`.
_READ = {
    "follow-up": ("patients", ("time", "entry", "end")),
    "event": ("patients", ("event",)),
    "arm": ("patients", ("arm",)),
    "subgroup": ("patients", ("subgroup",)),
    "biomarker": ("samples", ("value", "visits")),
    "samples' times": ("samples", ("time", "date")),
}


def column_fixes(study: Study, tables: tuple[str, ...] = TABLES) -> dict[str, str]:
    """For `Entry.fixes`."""
    return {
        _key(what): json.dumps(_names(getattr(study, table), keys), ensure_ascii=False, sort_keys=True)
        for what, (table, keys) in _READ.items()
        if table in tables and is_mapped(getattr(study, table))
    }


def other_columns(fixed: Mapping[str, str], study: Study, number: int, data: LookData) -> list[str]:
    """What look `number`, which gave `data`, takes from other columns than those that were seen."""
    from core.data.load import load_look  # The window starts without the readers.

    look, with_samples = (study.looks or (Look(),))[number - 1], len(data.cohort.sample_time) > 0
    found = []
    for what, then in _as_seen(fixed, study):
        with suppress(InputError):  # The file no longer has them.
            if values_digest(load_look(then, look, with_samples=with_samples)) != values_digest(data):
                found.append(what)
    return found


def values_digest(data: LookData) -> str:
    cohort = data.cohort
    arrays = (cohort.subgroup, cohort.arm, cohort.time, cohort.event, cohort.sample_time, cohort.sample_value)
    return sha256(b"".join(np.round(np.asarray(values, "<f8"), 8).tobytes() for values in arrays))


def _as_seen(fixed: Mapping[str, str], study: Study) -> Iterator[tuple[str, Study]]:
    """For each thing whose columns have other names now, the study with the old names back."""
    now = column_fixes(study)
    for what, (table, keys) in _READ.items():
        if (key := _key(what)) not in now or fixed.get(key, now[key]) == now[key]:
            continue
        source, old = getattr(study, table), json.loads(fixed[key])
        if old.get("visits"):  # Later visits are new data.
            old["visits"] = source.visits | old["visits"]
        for name in keys:
            if hasattr(coding := getattr(source, name), "column"):
                old[name] = replace(coding, column=old[name])
        yield what, replace(study, **{table: replace(source, **old)})


def _names(source: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    values = {key: getattr(source, key) for key in keys}
    return {key: getattr(value, "column", value) for key, value in values.items()}


def _key(what: str) -> str:
    return f"columns.{what}"
