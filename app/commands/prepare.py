"""`jointenrich prepare`"""

import argparse
import json
import sys
import time
from collections.abc import Mapping

from app.console import NO_RESULT, RESULT, complain, progress_bar
from app.preparation import PARTS, run_part
from app.source import add_json
from core.machine_code import folders
from core.machine_code.inventory import Kernel, all_kernels
from core.problems import Progress, no_progress
from core.relaunch import last_words, relaunch_parts

_COUNT_SECONDS = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)
    parser.add_argument("--part", choices=PARTS, help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    if arguments.part:
        run_part(arguments.part)
        return RESULT
    folder = folders.writable_folder()
    if not folder.is_relative_to(folders.cache_folder()):
        complain(f"{folders.cache_folder()} cannot be written. Set JOINTENRICH_CACHE to a folder that can.")
        return NO_RESULT
    with progress_bar() as progress:
        count = _Count(progress if sys.stderr.isatty() else no_progress)
        ended = relaunch_parts("prepare", PARTS, count.watch)
    for name, part in ended.items():
        if part.returncode:
            complain(f"Preparing {PARTS[name].title} failed: {last_words(part)}")
            return NO_RESULT
    if arguments.json:
        left_out = [".".join(kernel) for kernel in count.waiting()]
        print(json.dumps({"folder": str(folder), "not_compiled": left_out, "warnings": []}))
    else:
        print("The calculations are ready for this computer.")
    return RESULT


class _Count:
    """Progress is the share of the kernels whose machine code is on the disk."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._kernels = progress, all_kernels()
        self._places = (*folders.shipped_for_this_processor(), folders.writable_folder())
        self._due = 0.0

    def waiting(self) -> list[Kernel]:
        return [kernel for kernel in self._kernels if not any(map(kernel.is_compiled_in, self._places))]

    def watch(self, ended: int, running: Mapping[str, float]) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _COUNT_SECONDS
            total = len(self._kernels)
            done = total - len(self.waiting())
            # The last jobs find further forms of kernels that are counted already.
            self._progress((done + ended) / (total + len(PARTS)), f"Compiled {done} of {total}")
