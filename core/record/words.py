"""The state of a record, for people and for programs."""

from collections.abc import Sequence
from typing import Any

from core.record.log import Entry, head
from core.record.project import Project


def state_sentence(project: Project) -> str:
    if project.plan is None:
        return "The plan is not locked."
    locked = next(entry for entry in project.log if entry.action == "locked")
    count = len(project.amendments)
    amended = {0: "", 1: ", amended once", 2: ", amended twice"}.get(count, f", amended {count} times")
    looks = {0: "No look is", 1: "Look 1 is", 2: "Looks 1 and 2 are"}.get(
        len(project.looks), f"Looks 1 to {len(project.looks)} are"
    )
    ended = " The trial has ended." if project.ended else ""
    return f"Plan locked on {locked.time[:10]}{amended}. {looks} recorded.{ended}"


def entry_text(entry: Entry) -> str:
    return f"{entry.text} Reason: {entry.reason}" if entry.reason else entry.text


def record_json(project: Project, exploration: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "locked": project.plan is not None,
        "amendments": len(project.amendments),
        "recorded_looks": len(project.looks),
        "unblinded": project.first_unblinding is not None,
        "type_i_error_not_guaranteed": bool(project.notices),
        "exploration": list(exploration),
        "log_hash": head(project.log),
    }
