"""`jointenrich [STUDY]`"""

import argparse
from pathlib import Path

from app.source import add_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", type=Path, metavar="STUDY", help="a study or a project to open")
    parser.add_argument("--example", action="store_true", help="open the simulated example trial")
    add_overrides(parser)


def run(arguments: argparse.Namespace) -> int:
    from ui.start import run as open_window

    return open_window(arguments.study, arguments.overrides, arguments.example)
