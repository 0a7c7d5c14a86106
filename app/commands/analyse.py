"""`jointenrich analyse`"""

import argparse

from app.console import NO_RESULT, RESULT, progress_bar, say, show_blocks
from app.source import Source, add_study_arguments, source_of
from core.report.interim.overview import analysis_overview
from core.report.json_output import analysis_json, dumps
from core.workflow.results import Analysis

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    return report(source_of(arguments), arguments.json)


def report(source: Source, as_json: bool) -> int:
    with progress_bar() as progress:
        analysis = source.analyse(progress)
    if as_json:
        print(dumps(analysis_json(analysis) | source.json()))
    else:
        say(source.study.title, source.state)
        print_analysis(analysis)
    return NO_RESULT if analysis.undecided else RESULT


def print_analysis(analysis: Analysis) -> None:
    show_blocks(analysis_overview(analysis))
