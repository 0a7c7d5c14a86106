"""What the commands that change a project print."""

from collections.abc import Sequence

from app.console import RESULT, say, say_notices
from core.problems import Notice
from core.record.store import Saved
from core.record.words import record_json, state_sentence
from core.report.json_output import dumps, warnings_json


def report_change(saved: Saved, done: str, as_json: bool, further: Sequence[Notice] = ()) -> int:
    notices = (*saved.project.notices, *further)
    if as_json:
        print(dumps({"record": record_json(saved.project), "warnings": warnings_json(notices)}))
    else:
        say(done, state_sentence(saved.project))
        say_notices(notices)
    return RESULT
