"""`jointenrich analyse`"""

import argparse

from app.console import NO_RESULT, RESULT, progress_bar, say, say_notices, show
from app.source import Source, add_study_arguments, source_of
from core.report.interim.sentences import (
    analysis_answer,
    conditional_power_sentence,
    inference_sentence,
    overrun_sentence,
)
from core.report.interim.tables import estimates_table, inference_table, looks_table, methods_table
from core.report.json_output import analysis_json, dumps
from core.study.methods import METHOD_NAMES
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
    design, power, inference = analysis.design, analysis.conditional_power, analysis.inference
    headline, detail = analysis_answer(analysis)
    proviso = "If the trial stops here: " if inference and analysis.looks[-1].may_go_on else ""
    say(f"{headline} {detail}")
    say_notices(notice for notice in analysis.notices if notice.prominent and notice.message != detail)
    say(
        conditional_power_sentence(design, power) if power else "",
        proviso + inference_sentence(design, inference) if inference else "",
        *(overrun_sentence(design, overrun) for overrun in analysis.overruns),
    )
    show(looks_table(analysis.looks))
    for look in analysis.looks:
        show(
            estimates_table(f"Look {look.number}: {METHOD_NAMES[look.method]}", look.method, look.populations)
        )
    if analysis.undecided:
        show(methods_table(analysis.undecided.evidence.methods, None))
    elif len(analysis.evidence[-1].methods) > 1:
        show(methods_table(analysis.evidence[-1].methods, analysis.looks[-1].method))
    if inference:
        show(inference_table(design.method, inference))
    say_notices(notice for notice in analysis.notices if not notice.prominent)
