"""`jointenrich stress`"""

import argparse
from dataclasses import replace

from app.commands.simulate import add_run_arguments, study_to_run
from app.console import INTERRUPTED, RESULT, progress_bar, say, show_blocks
from app.source import source_of
from core.problems import InputError
from core.record.project import StoredSimulation
from core.report.json_output import dumps
from core.report.simulation.export import export_stress
from core.report.simulation.json_output import stress_json
from core.report.simulation.stress import stress_blocks
from core.workflow.stress import stress_study


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument(
        "--both-kinds", action="store_true", help="also run the other kind of design, on the same patients"
    )


def run(arguments: argparse.Namespace) -> int:
    source = source_of(arguments)
    if arguments.keep and source.saved is None:
        raise InputError("--keep stores the stress test in a project. Name one in place of the study file.")
    study = study_to_run(source, arguments)
    with progress_bar() as progress:
        found = stress_study(study, progress, arguments.threads, both_kinds=arguments.both_kinds)
    shown = replace(found, notices=(*source.plan_notices(), *found.notices))
    if arguments.json:
        print(dumps(stress_json(shown) | source.json()))
    else:
        say(study.title)
        show_blocks(stress_blocks(shown))
    if arguments.out:
        export_stress(found, arguments.out)
    if arguments.keep:
        source.keep(StoredSimulation(study, stress=found))
    return INTERRUPTED if found.partial else RESULT
