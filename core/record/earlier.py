"""Fitting an earlier study, which may be a project. For the Simulation tab and for `jointenrich plan`."""

from dataclasses import replace

from core.problems import InputError, Notice, Progress
from core.record.changes import rule_of
from core.record.log import Entry, digest_of
from core.record.sources import stand_in
from core.record.store import Saved, change_project
from core.study.model import Study
from core.workflow.planning import Planning, plan_from_data


def fit_earlier(study: Study, saved: Saved | None, progress: Progress) -> Planning:
    """The fit shows outcomes by arm, so a project's log must hold it: that trial may still be running."""
    planning = plan_from_data(study, progress, stand_in(saved.project, study, None) if saved else None)
    if saved is None or not planning.usable:
        return planning
    estimates = [found.estimate for fit in planning.fits.values() for found in fit.parameters.values()]
    entry = Entry(
        "viewed",
        "Saw the joint model's estimates from all the data, to plan another study.",
        unblinded=True,
        subject=digest_of(estimates),
        rule={} if saved.project.plan else rule_of(study),
    )
    try:
        change_project(saved, lambda project: project.with_entry(entry))
    except InputError as error:
        unlogged = Notice("not-logged", f"This fit is not in that project's log. {error}", prominent=True)
        return replace(planning, notices=(unlogged, *planning.notices))
    return planning
