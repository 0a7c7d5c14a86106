"""`jointenrich fit`"""

import argparse

from app.console import RESULT, progress_bar, say, show_blocks
from app.source import add_study_arguments, source_of
from core.report.interim.overview import fit_overview
from core.report.json_output import dumps, fit_json

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    source = source_of(arguments)
    with progress_bar() as progress:
        fit = source.fit(progress)
    if arguments.json:
        print(dumps(fit_json(fit) | source.json()))
    else:
        say(source.study.title)
        show_blocks(fit_overview(fit))
    return RESULT
