"""`jointenrich verify`"""

import argparse
from dataclasses import asdict

from app.console import NO_RESULT, RESULT, progress_bar, say, say_notices
from app.source import add_project_arguments, require_project
from core.record.verify import LIMITS, verify_project
from core.report.json_output import dumps, warnings_json

add_arguments = add_project_arguments


def run(arguments: argparse.Namespace) -> int:
    require_project(arguments.project)
    with progress_bar() as progress:
        found = verify_project(arguments.project, progress)
    if arguments.json:
        content = {"passed": found.passed, "checks": [asdict(check) for check in found.checks]}
        print(dumps(content | {"log_hash": found.log_hash or None, "warnings": warnings_json(found.notices)}))
    else:
        say(found.headline)
        for check in found.checks:
            print(f"  {'ok    ' if check.passed else 'FAILED'}  {check.name}: {check.detail}")
        print()
        say_notices(found.notices)
        say(f"The log's last hash is {found.log_hash}." if found.log_hash else "", LIMITS)
    return RESULT if found.passed else NO_RESULT
