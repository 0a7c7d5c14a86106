"""The study or project that a command works on, and the arguments that name it."""

import argparse
from pathlib import Path
from typing import Any

from core.problems import InputError
from core.record.archive import is_project
from core.record.opened import Opened
from core.record.store import Saved, open_project
from core.report.record.words import record_json, state_sentence


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study file or a project")
    add_overrides(parser)
    add_json(parser)


def add_project_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a .jointenrich file")
    add_json(parser)


def add_json(parser: argparse.ArgumentParser) -> None:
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


def add_reason(parser: argparse.ArgumentParser, why: str, required: bool = True) -> None:
    parser.add_argument("--reason", required=required, default="", metavar="TEXT", help=f"{why}, for the log")


class Source(Opened):
    """With what a project adds to a command's output."""

    @property
    def state(self) -> str:
        """A sentence on the record, if there is one."""
        return state_sentence(self.saved.project) if self.saved else ""

    def json(self) -> dict[str, Any]:
        return {"record": record_json(self.saved.project, self.view.exploration)} if self.saved else {}


def source_of(arguments: argparse.Namespace) -> Source:
    return source_at(arguments.study, arguments.overrides)


source_at = Source.at


def project_at(path: Path) -> Saved:
    require_project(path)
    return open_project(path)


def require_project(path: Path) -> None:
    if path.is_file() and not is_project(path):
        raise InputError(
            f"{path} is not a project. Make one from a study file with: jointenrich save STUDY NAME.jointenrich"
        )
