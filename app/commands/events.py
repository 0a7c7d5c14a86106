"""`jointenrich events`"""

import argparse
from dataclasses import asdict

from app.console import RESULT, progress_bar, say, show
from app.source import add_study_arguments, source_of
from core.report.json_output import dumps
from core.report.record.words import counts_table
from core.workflow.analyse import looks_of

add_arguments = add_study_arguments


def run(arguments: argparse.Namespace) -> int:
    """Nothing is logged, since nothing by arm is shown. So `--set` can try one cutoff after another."""
    source = source_of(arguments)
    view, count = source.view, len(looks_of(source.study))
    earlier = [look.result for look in view.kept]
    with progress_bar() as progress:
        counts = view.counts(min(len(earlier), count - 1) if source.saved else count - 1, earlier, progress)
    if arguments.json:
        print(dumps(asdict(counts) | source.json() | {"warnings": []}))
    else:
        say(source.study.title, counts.sentence)
        show(counts_table(counts))
    return RESULT
