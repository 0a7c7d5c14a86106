"""A project's record as a report tells it, and as it stood at an earlier look."""

from dataclasses import replace

from core.problems import InputError
from core.record.log import SIGHTINGS, head
from core.record.project import Project
from core.record.project_results import View
from core.record.words import entry_text
from core.report.blocks import Block, Grid, Paragraph
from core.report.tables import Table
from core.workflow.analyse import looks_of


def view_at(view: View, number: int) -> View:
    """Without the looks after `number`, and without what was amended or logged since that one."""
    project, count = view.project, len(looks_of(view.study))
    if not 1 <= number <= count:
        listed = "only look 1" if count == 1 else f"looks 1 to {count}"
        raise InputError(f"There is no look {number}: the study has {listed}.")
    if number == count:
        return view
    recordings = [entry.number for entry in project.log if entry.action == "recorded"]
    acts = [entry.number for entry in project.log if entry.action not in SIGHTINGS]
    end = recordings[number - 1] if number <= len(recordings) else max(acts, default=0)
    own = replace(project.study, looks=project.study.looks[:number])
    project = replace(project, study=own, draft=None, looks=project.looks[:number], log=project.log[:end])
    then = replace(view, project=project, study=replace(view.study, looks=view.study.looks[:number]))
    plans = project.plans[: project.looks[-1].plan] if number <= len(recordings) else project.plans
    project = replace(project, plans=plans)
    project = replace(project, study=project.reverted(own))
    return replace(
        then, project=project, study=then.study if then.exploration else project.reverted(then.study)
    )


def plan_status(view: View) -> str:
    project = view.project
    locked = next((entry for entry in project.log if entry.action == "locked"), None)
    if locked is None:
        return "Not locked"
    count = len(project.amendments)
    amended = f", with {count} amendment{'s' * (count > 1)} since" if count else ""
    return f"Locked on {locked.when} by {locked.user}{amended}"


def look_status(view: View, number: int) -> str:
    if view.exploration:
        return "Exploration, not the result of record"
    recordings = [entry for entry in view.project.log if entry.action == "recorded"]
    if number > len(recordings):
        return "Not recorded"
    return f"Recorded on {recordings[number - 1].when} by {recordings[number - 1].user}"


def amendment_blocks(project: Project) -> list[Block]:
    if project.plan is None:
        return [
            Paragraph("The plan is not locked in a project, so no record shows that it came before the data.")
        ]
    rows = [
        (
            str(plan.number - 1),
            entry.when,
            entry.user,
            "; ".join(plan.changes),
            entry.reason,
            "yes" if plan.after_unblinding else "no",
        )
        for plan, entry in project.amendments
    ]
    header = ("No.", "When", "By", "Changes", "Reason", "After unblinding")
    return [
        Grid(Table("Amendments", header, rows, len(header)))
        if rows
        else Paragraph("The plan has not been amended.")
    ]


def log_blocks(project: Project) -> list[Block]:
    if not project.log:
        return []
    rows = [(str(entry.number), entry.when, entry.user, entry_text(entry)) for entry in project.log]
    chain = (
        f"The last entry's hash is {head(project.log)}. It depends on every entry and recorded look before it, so "
        "it shows accidental change. It is not a signature."
    )
    return [Grid(Table("Log", ("No.", "When", "By", "What"), rows, 4)), Paragraph(chain, muted=True)]
