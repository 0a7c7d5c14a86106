"""How one study differs from another, in words that may go into the log."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import asdict, is_dataclass, replace
from pathlib import PurePath
from typing import Any

from core.record.log import digest_of
from core.study.keys import with_paths
from core.study.model import Look, Spending, Study

_LABELS = {
    "alpha": "α",
    "selection_probability": "selection probability",
    "rmst_difference": "RMST difference",
    "events_per_information": "events per information",
    "futility": "futility rule",
    "alpha_spending": "α spending",
    "beta_spending": "β spending",
    "timing": "extra looks",
}
# What decides which patients count and what their values are, as against how a file is laid out.
_MEANING = {
    "patients": ("where", "event", "arm", "subgroup"),
    "samples": ("where", "transform", "not_detected", "percent"),
}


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


def mapping_changes(old: Study, new: Study, meaning_only: bool = False) -> list[str]:
    """Keys without their values, since a filter may list patients."""
    return [
        f"{table}.{key}"
        for table, meaning in _MEANING.items()
        for key in _differing(getattr(old, table), getattr(new, table))
        if key in meaning or not meaning_only
    ]


def scenario_changes(old: Study, new: Study) -> list[str]:
    if old.scenario is None or new.scenario is None:
        return [] if old.scenario == new.scenario else ["another scenario"]
    return [f"scenario {change}" for change in _changes(old.scenario, new.scenario)]


def rule_of(study: Study) -> dict[str, str]:
    """All that the error rate rests on, spelled so that two ways of saying the same thing are equal."""
    design, plan = study.design, study.analysis
    effect = design.log_hazard_ratio
    if effect is None and (design.hazard_ratio or 0) > 0:
        effect = math.log(design.hazard_ratio or 1)
    m = design.events_per_information
    usual_fallback = "cox-biomarker" if plan.method == "conditional-score" else "none"
    rule: dict[str, Any] = {
        "method": plan.method,
        "fallback": plan.fallback or usual_fallback,
        "ties": plan.ties,
        "subgroups": design.subgroups,
        "prevalence": design.prevalence,
        "α": design.alpha,
        "power": design.power,
        "threshold": f"ψ {design.selection_probability}" if design.threshold is None else design.threshold,
        "effect": effect,
        "events per information": m if m is None or isinstance(m, tuple) else (m,) * len(design.subgroups),
        "events": design.events,
        "futility rule": design.futility,
        "α spending": _with_parameter(design.alpha_spending),
        "β spending": _with_parameter(design.beta_spending),
        "extra looks": design.timing,
    }
    if plan.method == "rmst":
        rule |= {"effect": design.rmst_difference or effect, "horizon": plan.horizon, "knots": plan.knots}
    calibrated = m is None and not design.events
    if study.scenario and (calibrated or (plan.method == "rmst" and design.rmst_difference is None)):
        rule["scenario"] = digest_of(_words(replace(study.scenario, source="")))
    return {key: _words(value) for key, value in rule.items()}


def rule_changes(old: dict[str, str], new: dict[str, str]) -> list[str]:
    return [key for key in old | new if old.get(key) != new.get(key)]


def without_folders(value: Any) -> Any:
    """A study, or a part of one, with bare file names, which are the same on every machine."""
    return with_paths(value, lambda name: PurePath(name).name)


def in_brief(changes: Sequence[str], most: int = 4) -> str:
    more = f"; and {len(changes) - most} more" if len(changes) > most else ""
    return "; ".join(changes[:most]) + more


def _changes(old: Any, new: Any) -> list[str]:
    changes = []
    for key in _differing(old, new):
        before, after = getattr(old, key), getattr(new, key)
        digits = 4 if _words(before, 4) != _words(after, 4) else 15
        label = _LABELS.get(key, key.replace("_", " "))
        changes.append(f"{label} from {_words(before, digits)} to {_words(after, digits)}")
    return changes


def _differing(old: Any, new: Any) -> list[str]:
    if old is None and new is None:
        return []
    old, new = old or type(new)(), new or type(old)()
    return [key for key, value in vars(old).items() if value != getattr(new, key)]


def _with_parameter(spending: Spending) -> Spending:
    return replace(spending, parameter=2) if spending == Spending() else spending


def _words(value: Any, digits: int = 10) -> str:
    if value is None or value == ():
        return "not given"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.{digits}g}".replace("-", "−")
    if isinstance(value, tuple):
        return f"({', '.join(_words(item, digits) for item in value)})"
    if is_dataclass(value) and not isinstance(value, type):
        return " ".join(_words(item, digits) for item in asdict(value).values() if item is not None)
    return value.isoformat() if isinstance(value, datetime.date) else str(value)
