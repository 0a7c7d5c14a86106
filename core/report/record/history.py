"""A project's record as a report tells it, and as it stood at an earlier look."""

from dataclasses import replace
from itertools import takewhile

from core.problems import InputError
from core.record.analysed import FILE_KEYS, TABLES, analysed_label
from core.record.log import REMARKS, SIGHTINGS, Entry, head
from core.record.project import Project
from core.record.project_results import View
from core.report.blocks import Block, Grid, Paragraph
from core.report.record.words import entry_text
from core.report.tables import Table
from core.study.model import Study
from core.words import counted, listed
from core.workflow.analyse import looks_of

_TOLD_BLIND = ("changed", "withdrawn", "stopped")
_TOLD = (*_TOLD_BLIND, "overruled", "noted")


def view_at(view: View, number: int) -> View:
    """Without the looks after `number`, and without what was amended or logged since that one."""
    project, count = view.project, len(looks_of(view.study))
    if not 1 <= number <= count:
        listed = "only look 1" if count == 1 else f"looks 1 to {count}"
        raise InputError(f"There is no look {number}: the study has {listed}.")
    if number == count:
        return view
    own = replace(project.study, looks=project.study.looks[:number])
    study = replace(view.study, looks=view.study.looks[:number])
    cut = replace(project, study=own, draft=None, looks=project.looks[:number])
    explored = replace(view, project=cut, study=study).exploration
    then = replace(project.as_of(_end_of(project, number)), draft=None)
    if number <= len(project.looks):
        own = _mapped_as(own, project.looks[number - 1].study)
    then = replace(then, study=replace(then, study=own).reverted(own))
    return replace(view, project=then, study=study if explored else then.reverted(study))


def _end_of(project: Project, number: int) -> int:
    """The last entry that belongs to a look: its recording, or what the committee did before the next step."""
    if number > len(project.looks):
        return max((entry.number for entry in project.log if entry.action not in SIGHTINGS), default=0)
    end = project.course.recordings[number - 1].number
    for entry in takewhile(
        lambda entry: entry.action in (*REMARKS, "overruled", "stopped"), project.log[end:]
    ):
        end = end if entry.action in SIGHTINGS else entry.number
    return end


def _mapped_as(study: Study, recorded: Study) -> Study:
    """With a recorded look's mapping, whose file names are bare, on the study's own files."""
    for table in TABLES:
        then, now = getattr(recorded, table), getattr(study, table)
        files = {key: getattr(now, key) for key in FILE_KEYS if hasattr(now, key)}
        study = replace(study, **{table: then and replace(then, **files)})
    return study


def plan_status(view: View) -> str:
    project = view.project
    locked = next((entry for entry in project.log if entry.action == "locked"), None)
    if locked is None:
        return "Not locked"
    count = len(project.amendments)
    amended = f", with {counted(count, 'amendment')} since" if count else ""
    return f"Locked on {locked.when} by {locked.user}{amended}"


def look_status(view: View, number: int) -> str:
    if view.exploration:
        return "Exploration, not the result of record"
    recordings = view.project.course.recordings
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


def life_blocks(project: Project, blind: bool = False) -> list[Block]:
    """What has befallen the trial. A `blind` reader gets no reason, note or crossing, which may tell a result."""
    told = [entry for entry in project.log if entry.action in (_TOLD_BLIND if blind else _TOLD)]
    rows = [(entry.when, entry.user, _blind_text(entry) if blind else entry_text(entry)) for entry in told]
    title = "Changes, withdrawals, notes and the committee's decisions"
    return [
        Grid(Table("Changes, withdrawals and stops" if blind else title, ("When", "By", "What"), rows, 3))
    ] * bool(rows)


def _blind_text(entry: Entry) -> str:
    """A change is named without its values, which may say which code is which arm."""
    if entry.action != "changed":
        return entry.text
    return f"Changed what is analysed: the {listed(map(analysed_label, entry.fixes))}."


def log_blocks(project: Project) -> list[Block]:
    if not project.log:
        return []
    rows = [(str(entry.number), entry.when, entry.user, entry_text(entry)) for entry in project.log]
    chain = (
        f"The last entry's hash is {head(project.log)}. It depends on every entry and recorded look before it, so "
        "it shows accidental change. It is not a signature."
    )
    return [Grid(Table("Log", ("No.", "When", "By", "What"), rows, 4)), Paragraph(chain, muted=True)]
