"""Fitting an earlier study, which may be a project. For the Simulation tab and for `jointenrich plan`."""

from dataclasses import replace

from core.problems import InputError, Notice, Progress
from core.record.changes import rule_of
from core.record.log import Entry, digest_of
from core.record.project import Project
from core.record.sources import stand_in
from core.record.store import Saved, change_project
from core.study.model import Study
from core.workflow.planning.past import Planning, plan_from_data


def fit_earlier(
    study: Study, saved: Saved | None, progress: Progress, trajectory: float | None = None
) -> Planning:
    """The fit shows outcomes by arm, so a project's log must hold it: that trial may still be running."""
    stored = stand_in(saved.project, study, None) if saved else None
    planning = plan_from_data(study, progress, stored, trajectory)
    if saved is None or (entry := planning_seen(saved.project, study, planning)) is None:
        return planning
    try:
        change_project(saved, lambda project: project.with_entry(entry))
    except InputError as error:
        unlogged = Notice("not-logged", f"This fit is not in that project's log. {error}", prominent=True)
        return replace(planning, notices=(unlogged, *planning.notices))
    return planning


def planning_seen(project: Project, study: Study, planning: Planning) -> Entry | None:
    if not planning.usable:
        return None
    estimates = [found.estimate for fit in planning.fits.values() for found in fit.parameters.values()]
    return Entry(
        "viewed",
        "Saw the joint model's estimates from all the data, to plan another study.",
        unblinded=True,
        subject=digest_of(estimates),
        rule={} if project.plan else rule_of(study),
    )
