"""Results as the JSON objects of docs/commands.md. Other programs rely on these keys."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import TRAITS
from core.workflow.results import Analysis, Evidence, Fit

Json = dict[str, Any]


def dumps(content: Json) -> str:
    """ASCII, so that it survives any console, with null for what is missing or infinite."""
    return json.dumps(_finite(content), indent=2, allow_nan=False)


def warnings_json(notices: Iterable[Notice]) -> list[Json]:
    return [{"code": notice.code, "message": notice.message} for notice in notices]


def design_json(design: Design) -> Json:
    keys = (
        "method subgroups prevalence threshold events events_exact events_per_information max_information "
        "efficacy futility alpha_spent spending_time information power power_assumed overall_power selection "
        "expected_events origin kind alpha nominal_alpha allocation_ratio"
    )
    content = {key: getattr(design, key) for key in keys.split()}
    scale = TRAITS[design.method].scale
    content[scale.effect_key] = scale.benefit_sign * design.effect
    if design.candidates:
        content["candidates"] = {name: asdict(found) for name, found in design.candidates.items()}
        content |= {"keep_if": design.keep_if, "selection": None}
    return content | {"warnings": warnings_json(design.notices)}


def fit_json(fit: Fit) -> Json:
    return {
        "method": fit.method,
        "populations": _populations(fit.populations),
        "warnings": warnings_json(fit.notices),
    }


def analysis_json(analysis: Analysis) -> Json:
    looks = [_look(*pair) for pair in zip(analysis.looks, analysis.evidence, strict=True)]
    if undecided := analysis.undecided:
        attempt = undecided.attempt
        looks.append(
            dict.fromkeys(_LOOK_KEYS)
            | {"method": attempt.method, "populations": _populations(attempt.estimates)}
            | _evidence(undecided.evidence)
        )
    power, inference = analysis.conditional_power, analysis.inference
    return {
        "looks": looks,
        "conditional_power": power and {"planned": power.planned, "observed": power.observed},
        "p_value": inference and inference.p_value,
        "rejected": inference and inference.rejected,
        "adjusted": inference and inference.adjusted and asdict(inference.adjusted),
        "naive": inference and asdict(inference.naive),
        "overruns": [_look(run.look, run.evidence) | {"reverses": run.reverses} for run in analysis.overruns],
        "warnings": warnings_json(analysis.notices),
    }


_LOOK_KEYS = (
    "method",
    "selected",
    "z",
    "efficacy",
    "futility",
    "alpha_spent",
    "decision",
    "events",
    "planned_events",
    "spending_time",
    "information",
    "last",
    "irregular",
)


def _look(look: LookResult, evidence: Evidence) -> Json:
    content = {key: getattr(look, key) for key in _LOOK_KEYS}
    if TRAITS[look.method].score_test:
        content["repeated_interval"] = look.repeated_interval and asdict(look.repeated_interval)
    if chosen := look.guided_selection:
        content |= {"kept": chosen.kept, "kept_by_rule": chosen.by_rule, "reason": chosen.reason}
        content["statistics"] = chosen.statistics
    return content | {"populations": _populations(look.populations)} | _evidence(evidence)


def _evidence(evidence: Evidence) -> Json:
    return {
        "plain_cox": evidence.plain and _estimate(evidence.plain),
        "methods": {method: _populations(found) for method, found in evidence.methods.items()},
    }


def _populations(estimates: Mapping[str, Estimate]) -> Json:
    return {name: _estimate(found) for name, found in estimates.items()}


def _estimate(found: Estimate) -> Json:
    keys = "status estimate se z information association error_variance patients events events_used"
    if TRAITS[found.method].joint_model:
        keys += " model model_se"
    content = {key: getattr(found, key) for key in keys.split()}
    if TRAITS[found.method].score_test:
        content["response"] = found.response and asdict(found.response)
    return content


def _finite(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    if hasattr(value, "tolist"):
        return _finite(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value
