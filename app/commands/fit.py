"""`jointenrich fit`"""

import argparse

from app.console import RESULT, progress_bar, say, say_notices, show
from app.source import add_study_arguments, source_of
from core.report.interim.tables import estimates_table, model_table
from core.report.json_output import dumps, fit_json
from core.study.methods import METHOD_NAMES

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    source = source_of(arguments)
    with progress_bar() as progress:
        fit = source.fit(progress)
    if arguments.json:
        print(dumps(fit_json(fit) | source.json()))
        return RESULT
    say(source.study.title)
    say_notices(notice for notice in fit.notices if notice.prominent)
    show(estimates_table(METHOD_NAMES[fit.method], fit.method, fit.populations), model_table(fit.populations))
    say_notices(notice for notice in fit.notices if not notice.prominent)
    return RESULT
