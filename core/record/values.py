"""Between values in memory and the JSON of a project.

The fields of the stored classes are the format. A new one needs a default, so that older files still open,
and one that is renamed needs a translation in `decoded`; the tests notice both.
"""

import datetime
import json
import math
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import msgspec

from core.record.log import Entry, hashed_part
from core.study.keys import study_to_tables
from core.study.model import Study

Value = TypeVar("Value")


def encoded(value: Any) -> bytes:
    return json.dumps(plain(value), indent=1, allow_nan=False).encode("ascii")


def decoded(content: bytes, kind: type[Value]) -> Value:
    # Not strict, because JSON has no number for what is infinite or undefined: those are stored as text.
    return msgspec.convert(json.loads(content), kind, strict=False)


def plain(value: Any) -> Any:
    if isinstance(value, Study):
        return plain(study_to_tables(value))
    if isinstance(value, Entry):
        return plain(hashed_part(value) | {"hash": value.hash})
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
