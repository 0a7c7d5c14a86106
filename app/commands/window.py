"""`jointenrich [STUDY]`"""

import argparse
from pathlib import Path

import resources
from app.console import NO_RESULT, complain
from app.desktop import display_problem, library_advice
from app.source import add_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", nargs="?", type=Path, metavar="STUDY", help="a study or a project to open")
    parser.add_argument("--example", action="store_true", help="open the simulated example trial")
    add_overrides(parser)


def run(arguments: argparse.Namespace) -> int:
    no_display = display_problem()
    missing = library_advice(on_screen=not no_display)
    if not no_display and not missing:
        from ui.start import run as open_window

        return open_window(arguments.study, arguments.overrides, arguments.example)
    why = " ".join(filter(None, ["The window cannot open.", no_display, missing]))
    if not arguments.example:
        complain(f'{why}\nThe commands, such as "jointenrich analyse STUDY", need no window: see --help.')
        return NO_RESULT
    print(why, "Here is the example's analysis as text. A first run takes longer.", "", sep="\n", flush=True)
    status = _analyse_example(arguments.overrides)
    return status if no_display else NO_RESULT


def _analyse_example(overrides: list[str]) -> int:
    from app.commands import analyse

    parser = argparse.ArgumentParser()
    analyse.add_arguments(parser)
    return analyse.run(parser.parse_args([str(resources.EXAMPLE), *(f"--set={one}" for one in overrides)]))
