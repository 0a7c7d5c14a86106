"""How one study differs from another, in words that may go into the log."""

import datetime
from collections.abc import Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import PurePath
from typing import Any

from core.record.log import digest_of
from core.study.keys import with_paths
from core.study.model import Look, Study
from core.study.plan import spelled_out

NOT_GIVEN = "not given"

_LABELS = {
    "alpha": "α",
    "nominal_alpha": "nominal α",
    "rmst_difference": "RMST difference",
    "futility": "futility rule",
    "alpha_spending": "α spending",
    "beta_spending": "β spending",
    "timing": "extra looks",
    "kind": "kind of design",
    "alpha_shares": "shares of α",
    "keep_if": "rule for keeping a subgroup",
    "keep": "committee's selection",
    "below_limit": "treatment of values below the limit",
    "better": "better direction",
}
# Among equal candidates the first listed is selected, so here the order of a table's keys says something.
_IN_ORDER = ("alpha_shares",)


def plan_changes(old: Study, new: Study) -> list[str]:
    """The plan is the tables [design] and [analysis]."""
    return _changes(old.design, new.design) + _changes(old.analysis, new.analysis)


def look_changes(number: int, old: Look, new: Look | None) -> list[str]:
    """A file that has moved to another folder is no change."""
    if new is None:
        return [f"look {number} left out"]
    old, new = without_folders(old), without_folders(new)
    changes = _changes(replace(old, summary={}), replace(new, summary={}))
    changes += ["other summaries"] if old.summary != new.summary else []
    return [f"look {number} {change}" for change in changes]


def mapping_changes(old: Study, new: Study) -> list[str]:
    """Keys without their values, since a filter may list patients."""
    return [
        f"{table}.{key}"
        for table in ("patients", "samples")
        for key in _differing(getattr(old, table), getattr(new, table))
    ]


def scenario_changes(old: Study, new: Study) -> list[str]:
    if old.scenario is None or new.scenario is None:
        return [] if old.scenario == new.scenario else ["another scenario"]
    return [f"scenario {change}" for change in _changes(old.scenario, new.scenario)]


def rule_of(study: Study) -> dict[str, str]:
    """All that the error rate rests on: every field of the study's plan, in words."""
    plan = spelled_out(study)
    values = values_of(plan.analysis) | values_of(plan)
    del values["analysis"]
    if plan.scenario:
        values["scenario"] = digest_of({key: words(value) for key, value in _set(plan.scenario).items()})
    return {key: words(_ordered(key, value)) for key, value in values.items()}


def rule_changes(old: dict[str, str], new: dict[str, str]) -> list[str]:
    """A rule that was logged before the plan gained a field had that field's default."""
    blank = rule_of(Study())
    return [label_of(key) for key, value in new.items() if old.get(key, blank[key]) != value]


def without_folders(value: Any) -> Any:
    """A study, or a part of one, with bare file names, which are the same on every machine."""
    return with_paths(value, lambda name: PurePath(name).name)


def in_brief(changes: Sequence[str], most: int = 4) -> str:
    more = f"; and {len(changes) - most} more" if len(changes) > most else ""
    return "; ".join(changes[:most]) + more


def label_of(key: str) -> str:
    return _LABELS.get(key, key.replace("_", " "))


def values_of(table: Any) -> dict[str, Any]:
    """Every key of a dataclass, set or not."""
    return {field.name: getattr(table, field.name) for field in fields(table)}


def words(value: Any, digits: int = 10) -> str:
    if value is None or value in ((), {}):
        return NOT_GIVEN
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.{digits}g}".replace("-", "−")
    if isinstance(value, tuple):
        return f"({', '.join(words(item, digits) for item in value)})"
    if isinstance(value, dict):
        return f"({', '.join(f'{key} {words(item, digits)}' for key, item in value.items())})"
    if is_dataclass(value):
        return " ".join(words(item, digits) for item in values_of(value).values() if item is not None)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)


def _changes(old: Any, new: Any) -> list[str]:
    changes = []
    for key in _differing(old, new):
        before, after = getattr(old, key), getattr(new, key)
        digits = 4 if words(before, 4) != words(after, 4) else 15
        was, now = (words(value, digits) or NOT_GIVEN for value in (before, after))
        changes.append(f"{label_of(key)} from {was} to {now}")
    return changes


def _differing(old: Any, new: Any) -> list[str]:
    if old is None and new is None:
        return []
    before, after = values_of(old or type(new)()), values_of(new or type(old)())
    return [
        key
        for key in before
        if before[key] != after[key] or (key in _IN_ORDER and list(before[key]) != list(after[key]))
    ]


def _ordered(key: str, value: Any) -> Any:
    return dict(sorted(value.items())) if isinstance(value, dict) and key not in _IN_ORDER else value


def _set(table: Any) -> dict[str, Any]:
    """The keys that are not at their defaults, which stay the same when the table gains a key."""
    return {key: getattr(table, key) for key in _differing(type(table)(), table)}
