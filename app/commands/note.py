"""`jointenrich note`"""

import argparse

from app.outcome import carry_out
from app.source import add_project_arguments
from core.record.life import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    parser.add_argument(
        "--text", required=True, metavar="TEXT", help="the note; name no patient and no result"
    )


def run(arguments: argparse.Namespace) -> int:
    return carry_out(arguments, lambda project: note(project, arguments.text))
