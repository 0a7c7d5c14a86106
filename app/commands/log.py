"""`jointenrich log`"""

import argparse

from app.console import RESULT, say, say_notices
from app.source import add_project_arguments, project_at
from core.record.log import head
from core.report.json_output import dumps, warnings_json
from core.report.record.words import entry_text, record_json, state_sentence

add_arguments = add_project_arguments

_KEYS = ("number", "time", "user", "action", "text", "reason", "unblinded", "versions", "hash")


def run(arguments: argparse.Namespace) -> int:
    project = project_at(arguments.project).project
    if arguments.json:
        log = [{key: getattr(entry, key) for key in _KEYS} for entry in project.log]
        print(dumps({"record": record_json(project), "log": log, "warnings": warnings_json(project.notices)}))
        return RESULT
    say(project.study.title, state_sentence(project))
    say_notices(project.notices)
    for entry in project.log:
        print(f"{entry.number}. {entry.when}, {entry.user}")
        say(entry_text(entry))
    say(f"The log's last hash is {head(project.log)}.")
    return RESULT
