"""`jointenrich withdraw`"""

import argparse

from app.outcome import carry_out
from app.source import add_project_arguments, add_reason
from core.record.life import withdraw


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser)
    add_reason(parser, "why the look is set aside")


def run(arguments: argparse.Namespace) -> int:
    return carry_out(arguments, lambda project: withdraw(project, arguments.reason))
