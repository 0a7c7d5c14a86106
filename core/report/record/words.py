"""The state of a record, for people and for programs."""

from collections.abc import Sequence
from typing import Any

from core.record.counts import LookCounts
from core.record.log import Entry, head
from core.record.project import Project
from core.report.tables import Table
from core.words import counted


def state_sentence(project: Project) -> str:
    if project.plan is None:
        return "The plan is not locked."
    locked = next(entry for entry in project.log if entry.action == "locked")
    count = len(project.amendments)
    amended = {0: "", 1: ", amended once", 2: ", amended twice"}.get(count, f", amended {count} times")
    looks = {0: "No look is", 1: "Look 1 is", 2: "Looks 1 and 2 are"}.get(
        len(project.looks), f"Looks 1 to {len(project.looks)} are"
    )
    sentences = [f"Plan locked on {locked.time[:10]}{amended}. {looks} recorded."]
    if project.withdrawn:
        sentences.append(f"The file also keeps {counted(len(project.withdrawn), 'withdrawn look')}.")
    if project.ended:
        sentences.append(
            "The committee has stopped the trial." if project.course.stop else "The trial has ended."
        )
    return " ".join(sentences)


def entry_text(entry: Entry) -> str:
    return f"{entry.text} Reason: {entry.reason}" if entry.reason else entry.text


def counts_table(counts: LookCounts) -> Table:
    rows = [(name, f"{events:,}") for name, events in counts.by_subgroup.items()]
    return Table("Events, both arms together", ("Subgroup", "Events"), rows)


def record_json(project: Project, exploration: Sequence[str] = ()) -> dict[str, Any]:
    return {
        "locked": project.plan is not None,
        "amendments": len(project.amendments),
        "recorded_looks": len(project.looks),
        "withdrawn_looks": len(project.withdrawn),
        "stopped_by_committee": project.course.stop is not None,
        "ended": project.ended,
        "unblinded": project.first_unblinding is not None,
        "type_i_error_not_guaranteed": bool(project.marks),
        "exploration": list(exploration),
        "log_hash": head(project.log),
    }
