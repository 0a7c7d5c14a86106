"""The `jointenrich` entry point: picks the command, and turns every failure into a message."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from app.console import BAD_INPUT, INTERRUPTED, NO_RESULT, RESULT, complain, prepare_streams
from app.desktop import library_advice
from core.problems import InputError
from core.version import __version__
from core.words import nearest

COMMANDS = {
    "design": "threshold, events and boundaries",
    "fit": "estimates from all the data, with no looks and no decision",
    "analyse": "each look in turn: estimates, selection, boundaries and decision",
    "simulate": "operating characteristics, from whole simulated trials",
    "stress": "the design in worlds where its model is wrong: false claims and lost power",
    "report": "the design report, or a look's closed or open report, as PDF or HTML",
    "plan": "a scenario for simulation, from the joint model of an earlier study",
    "save": "make a project from a study, or give one a study's new data and looks",
    "lock": "lock a project's plan",
    "amend": "change a locked plan, with a reason",
    "record": "freeze a project's next look: its data, selection and boundaries",
    "events": "the next look's events, both arms together, without unblinding",
    "note": "add a dated note to a project's log",
    "withdraw": "set the last recorded look aside; it stays in the file",
    "stop": "record that the committee ends the trial, whatever the boundaries say",
    "overrule": "record that the committee goes on past a boundary",
    "log": "who did what to a project, and when",
    "verify": "recompute a project's recorded looks and check its hashes",
    "prepare": "compile every calculation for this computer now, and not at its first use",
    "selfcheck": "check this installation against known results, and write a report",
}
_ALIASES = {"analyze": "analyse"}
# How the packaged program starts itself as a file reader. Importing the name would slow every start.
_READER_FLAG = "--table-reader"


def main(words: Sequence[str] | None = None) -> int:
    prepare_streams()
    try:
        status = _run(list(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
    except InputError as error:
        complain(
            error.message + (f" (Key: {error.key})" if error.key and error.key not in error.message else "")
        )
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("Stopped.")
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return NO_RESULT
    except Exception as error:
        if os.environ.get("JOINTENRICH_DEBUG"):
            raise
        complain(_explained(error))
        return NO_RESULT
    return status


def _explained(error: Exception) -> str:
    if isinstance(error, ImportError) and (advice := library_advice()):
        return advice
    return f"Unexpected {type(error).__name__}: {error}. Set JOINTENRICH_DEBUG=1 for details to report."


def _run(words: list[str]) -> int:
    if words == [_READER_FLAG]:
        from core.data.formats.isolated import serve

        serve()
        return RESULT
    name = _ALIASES.get(words[0], words[0]) if words else ""
    if name in COMMANDS:
        parser, words = (
            argparse.ArgumentParser(f"jointenrich {name}", description=COMMANDS[name].capitalize()),
            words[1:],
        )
    elif name.isalpha() and not os.path.lexists(name):
        raise InputError(f'"{name}" is neither a command nor a file. {nearest(name, COMMANDS)}')
    else:
        name, parser = "window", _window_parser()
    command = importlib.import_module(f"app.commands.{name}")
    command.add_arguments(parser)
    parser.allow_abbrev = False  # a flag added later must not make an abbreviation ambiguous
    return int(command.run(parser.parse_args(words)))


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:<11}{purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "jointenrich",
        description="Design, run and simulate an adaptive enrichment trial. With no command, opens the window.",
        epilog=f"commands (jointenrich COMMAND --help tells more):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"JointEnrich {__version__}")
    return parser
