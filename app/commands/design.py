"""`jointenrich design`"""

import argparse

from app.console import RESULT, progress_bar, say, say_notices, show
from app.source import add_study_arguments, source_of
from core.report.design.overview import design_tables
from core.report.design.sentences import design_detail, design_headline
from core.report.json_output import design_json, dumps

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    source = source_of(arguments)
    with progress_bar() as progress:
        design = source.design(progress)
    if arguments.json:
        print(dumps(design_json(design) | source.json()))
        return RESULT
    say(source.study.title, source.state, f"{design_headline(design)} {design_detail(design)}")
    say_notices(design.notices)
    show(*design_tables(design))
    return RESULT
