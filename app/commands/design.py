"""`jointenrich design`"""

import argparse
from contextlib import suppress
from dataclasses import replace

from app.console import RESULT, progress_bar, say, show, show_blocks
from app.source import add_study_arguments, source_of
from core.problems import InputError
from core.report.design.overview import design_answer, design_tables
from core.report.json_output import design_json, dumps
from core.report.simulation.timeline import timeline_json, timeline_sentence, timeline_table
from core.workflow.timeline import timeline_of

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    source, timeline = source_of(arguments), None
    with progress_bar() as progress:
        design = source.design(progress)
        with suppress(InputError):  # A design stands without a scenario, or with one that is half entered.
            timeline = timeline_of(source.study, design)
            design = replace(design, notices=tuple(dict.fromkeys((*design.notices, *timeline.notices))))
    if arguments.json:
        print(dumps(design_json(design) | {"timeline": timeline and timeline_json(timeline)} | source.json()))
        return RESULT
    say(source.study.title, source.state)
    show_blocks(design_answer(design))
    show(*design_tables(design))
    if timeline:
        say(timeline_sentence(timeline))
        show(timeline_table(timeline))
    return RESULT
