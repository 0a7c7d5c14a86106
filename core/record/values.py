"""Between values in memory and the JSON of format 1.

The keys below are the format. A field that a class gains is not stored until it is named here, and one
that is renamed needs a translation in `decoded`; the tests notice both.
"""

import datetime
import json
import math
from typing import Any, TypeVar

import msgspec

from core.record.log import HASHED_KEYS
from core.study.keys import study_to_tables
from core.study.model import Study

Value = TypeVar("Value")

STORED_KEYS = {
    "Entry": " ".join((*HASHED_KEYS, "hash")),
    "Plan": "number study design after_looks changes after_unblinding unguarded",
    "RecordedLook": "number plan study data result conditional_power inference",
    "Copy": "request data",
    "StoredSimulation": "study simulation sweep",
    "Source": "name sha256",
    "About": "subgroups patients samples sources accounts findings notices members",
    "Account": "table file sheet read used left_out",
    "LeftOut": "reason count rows",
    "Finding": "code message level table rows key",
    "Notice": "code message prominent",
    "Spending": "family parameter cumulative",
    "Design": (
        "method subgroups prevalence alpha target_power effect threshold futility_rule alpha_spending "
        "beta_spending events_per_information events_exact events max_information information spending_time "
        "efficacy futility alpha_spent beta_spent power power_assumed overall_power selection expected_events "
        "origin notices"
    ),
    "Estimate": (
        "method status events patients events_used estimate se association error_variance model model_se advice"
    ),
    "LookResult": (
        "number method populations selected kept z efficacy futility alpha_spent beta_spent decision last "
        "irregular spending_time information events planned_events may_go_on notices"
    ),
    "ConditionalPower": "planned observed planned_benefit observed_benefit benefit power",
    "Interval": "estimate lower upper",
    "Inference": "p_value rejected naive adjusted notices",
    "Measured": "value se count",
    "Accuracy": "median_bias coverage",
    "MethodSummary": (
        "selection reject_any fwer power overall_power stop_efficacy stop_futility failed_fits no_decision "
        "events_ran_out patients events visits_per_patient years naive adjusted"
    ),
    "Simulation": "trials requested seed seconds designs methods notices",
    "SweepPoint": "values events",
    "Sweep": "points recalibrated results",
}


def encoded(value: Any) -> bytes:
    return json.dumps(plain(value), indent=1, allow_nan=False).encode("ascii")


def decoded(content: bytes, kind: type[Value]) -> Value:
    # Not strict, because JSON has no number for what is infinite or undefined: those are stored as text.
    return msgspec.convert(json.loads(content), kind, strict=False)


def plain(value: Any) -> Any:
    if isinstance(value, Study):
        return plain(study_to_tables(value))
    if keys := STORED_KEYS.get(type(value).__name__):
        return {key: plain(getattr(value, key)) for key in keys.split()}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
