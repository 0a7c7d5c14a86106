"""`jointenrich lock`"""

import argparse

from app.console import progress_bar
from app.outcome import report_change
from app.source import add_project_arguments, project_at
from core.record.plans import lock
from core.record.store import update_project

add_arguments = add_project_arguments


def run(arguments: argparse.Namespace) -> int:
    with progress_bar() as progress:
        saved = update_project(project_at(arguments.project), lambda project: lock(project, progress))
    return report_change(
        saved, saved.project.log[-1].text, arguments.json, saved.project.plans[-1].design.notices
    )
