"""`jointenrich fit`"""

import argparse

from app.console import RESULT, progress_bar, say, say_notices, show
from app.source import add_study_arguments, study_of
from core.report.json_output import dumps, fit_json
from core.report.tables import estimates_table, model_table
from core.study.model import METHOD_NAMES
from core.workflow.fit import fit_study

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    study = study_of(arguments)
    with progress_bar() as progress:
        fit = fit_study(study, progress)
    if arguments.json:
        print(dumps(fit_json(fit)))
        return RESULT
    say(study.title)
    show(estimates_table(METHOD_NAMES[fit.method], fit.method, fit.populations), model_table(fit.populations))
    say_notices(fit.notices)
    return RESULT
