"""`jointenrich amend`"""

import argparse
from dataclasses import replace
from pathlib import Path

from app.console import progress_bar
from app.outcome import report_change
from app.source import add_overrides, add_project_arguments, add_reason, project_at
from core.problems import InputError
from core.record.overrides import overridden
from core.record.plans import amend
from core.record.project import Project
from core.record.store import update_project
from core.study.model import Study
from core.study.plan import needs_calibration


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_overrides(parser)
    add_reason(parser, "why the plan changes")
    parser.add_argument(
        "--recalibrate",
        action="store_true",
        help="calibrate the events per information again, from the scenario",
    )


def run(arguments: argparse.Namespace) -> int:
    saved = project_at(arguments.project)

    def amended(project: Project) -> Project:
        return amend(project, _study_of(project, arguments, saved.path.parent), arguments.reason, progress)

    with progress_bar() as progress:
        saved = update_project(saved, amended)
    project = saved.project
    return report_change(saved, project.log[-1].text, arguments.json, project.plans[-1].design.notices)


def _study_of(project: Project, arguments: argparse.Namespace, folder: Path) -> Study:
    old = project.study
    study = overridden(old, arguments.overrides, folder)
    rest = replace(study, design=old.design, analysis=old.analysis, scenario=old.scenario)
    if project.analysed_departures(study):
        rest = replace(rest, patients=old.patients, samples=old.samples, looks=old.looks)
    if rest != old:
        raise InputError(
            "An amendment changes the plan, its scenario, or what is analysed. Use `jointenrich save` for the rest."
        )
    if changes := project.look_departures(study):
        raise InputError(f"A recorded look cannot be amended ({'; '.join(changes)}). Withdraw it first.")
    if not arguments.recalibrate:
        return study
    study = replace(study, design=replace(study.design, events_per_information=None))
    if not needs_calibration(study):
        raise InputError(
            "--recalibrate needs a [scenario], and a threshold design that does not fix its events."
        )
    return study
