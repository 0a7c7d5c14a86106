"""The arguments that name a study, which most commands share."""

import argparse
from pathlib import Path

from core.study.file import load_study
from core.study.model import Study


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study file")
    add_overrides(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the tables")


def add_overrides(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        dest="overrides",
        action="append",
        default=[],
        metavar="TABLE.KEY=VALUE",
        help="override a key of the study with a TOML value; may repeat",
    )


def study_of(arguments: argparse.Namespace) -> Study:
    return load_study(arguments.study, arguments.overrides)
