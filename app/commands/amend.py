"""`jointenrich amend`"""

import argparse
from dataclasses import replace

from app.console import progress_bar
from app.outcome import report_change
from app.source import add_overrides, add_project_arguments, project_at
from core.problems import InputError
from core.record.overrides import overridden
from core.record.plans import amend
from core.record.store import change_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_overrides(parser)
    parser.add_argument("--reason", required=True, metavar="TEXT", help="why the plan changes, for the log")
    parser.add_argument(
        "--recalibrate",
        action="store_true",
        help="calibrate the events per information again, from the scenario",
    )


def run(arguments: argparse.Namespace) -> int:
    saved = project_at(arguments.project)
    old = saved.project.study
    study = overridden(old, arguments.overrides, saved.path.parent)
    if replace(study, design=old.design, analysis=old.analysis, scenario=old.scenario) != old:
        raise InputError(
            "An amendment sets keys of [design], [analysis] and [scenario]. Use `jointenrich save` for the others."
        )
    if arguments.recalibrate:
        if study.scenario is None or study.design.events:
            raise InputError("--recalibrate needs a [scenario], and a design that does not fix its events.")
        study = replace(study, design=replace(study.design, events_per_information=None))
    with progress_bar() as progress:
        saved = change_project(saved, lambda project: amend(project, study, arguments.reason, progress))
    return report_change(
        saved, saved.project.log[-1].text, arguments.json, saved.project.plans[-1].design.notices
    )
