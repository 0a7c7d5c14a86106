"""What the commands that change a project print."""

import argparse
from collections.abc import Sequence

from app.console import RESULT, say, say_notices
from app.source import project_at
from core.problems import Notice
from core.record.store import Change, Saved, update_project
from core.report.json_output import dumps, warnings_json
from core.report.record.words import record_json, state_sentence


def carry_out(arguments: argparse.Namespace, change: Change) -> int:
    """Make a change that ends in one entry of the log, and print that."""
    saved = update_project(project_at(arguments.project), change)
    return report_change(saved, saved.project.log[-1].text, arguments.json)


def report_change(saved: Saved, done: str, as_json: bool, further: Sequence[Notice] = ()) -> int:
    notices = (*saved.project.notices, *further)
    if as_json:
        print(dumps({"record": record_json(saved.project), "warnings": warnings_json(notices)}))
    else:
        say(done, state_sentence(saved.project))
        say_notices(notices)
    return RESULT
