"""`jointenrich record`"""

import argparse
from dataclasses import replace

from app.commands import analyse
from app.console import NO_RESULT, complain, progress_bar, say
from app.source import Source, add_project_arguments, add_reason, project_at
from core.record.looks import NoDecision, next_look, record
from core.record.plans import change_analysed
from core.record.project import Project
from core.record.sources import with_copies
from core.record.store import change_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_reason(parser, "why the look is recorded although it contradicts the one before", required=False)


def run(arguments: argparse.Namespace) -> int:
    saved = project_at(arguments.project)

    def of_record(project: Project) -> Project:
        # An exploration left on screen is no part of the project's study.
        return change_analysed(project, project.study, arguments.reason)

    def recorded(project: Project) -> Project:
        done = record(of_record(project), look, arguments.reason)
        return with_copies(replace(done, draft=project.draft), progress)

    with progress_bar() as progress:
        try:
            look = next_look(of_record(saved.project), progress)
        except NoDecision:
            analyse.report(Source(saved.project.study, saved), arguments.json)
            complain("Nothing was recorded.")
            return NO_RESULT
        saved = change_project(saved, recorded)
    if not arguments.json:
        say(saved.project.log[-1].text)
    study = saved.project.study
    study = replace(study, looks=study.looks[: look.recorded.number])  # Any later look stays unseen.
    return analyse.report(Source(study, saved), arguments.json)
