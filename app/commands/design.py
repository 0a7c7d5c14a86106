"""`jointenrich design`"""

import argparse

from app.console import RESULT, progress_bar, say, say_notices, show
from app.source import add_study_arguments, study_of
from core.report.json_output import design_json, dumps
from core.report.sentences import design_detail, design_headline
from core.report.tables import assumptions_table, boundaries_table, selection_table
from core.workflow.design import design_study

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    study = study_of(arguments)
    with progress_bar() as progress:
        design = design_study(study, progress)
    if arguments.json:
        print(dumps(design_json(design)))
        return RESULT
    say(study.title, f"{design_headline(design)} {design_detail(design)}")
    say_notices(design.notices)
    show(boundaries_table(design), selection_table(design), assumptions_table(design))
    return RESULT
