"""`jointenrich record`"""

import argparse
from dataclasses import replace

from app.commands import analyse
from app.console import NO_RESULT, complain, progress_bar, say
from app.source import Source, add_project_arguments, project_at
from core.record.looks import NoDecision, next_look, record
from core.record.sources import with_copies
from core.record.store import change_project

add_arguments = add_project_arguments


def run(arguments: argparse.Namespace) -> int:
    saved = project_at(arguments.project)
    with progress_bar() as progress:
        try:
            # An exploration left on screen is no part of the project's study.
            look = next_look(replace(saved.project, draft=None), progress)
        except NoDecision:
            analyse.report(Source(saved.project.study, saved), arguments.json)
            complain("Nothing was recorded.")
            return NO_RESULT
        saved = change_project(saved, lambda project: with_copies(record(project, look), progress))
    if not arguments.json:
        say(saved.project.log[-1].text)
    study = saved.project.study
    study = replace(study, looks=study.looks[: look.recorded.number])  # Any later look stays unseen.
    return analyse.report(Source(study, saved), arguments.json)
