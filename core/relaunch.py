"""Starting another `jointenrich` from this one, however it was installed."""

import locale
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from core.simulation.threads import available_threads

_MOST_SECONDS = 1800
_MOST_AT_ONCE = 4


@dataclass(frozen=True)
class Part:
    """A share of a command's work, for a process of its own."""

    title: str
    after: tuple[str, ...] = ()  # the parts that compile what it uses


def relaunch(*words: str) -> "subprocess.Popen[str]":
    """The command with these words, in no console window, with both outputs piped."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        # The windowed program has the console one beside it.
        program = [str(Path(sys.executable).with_stem("jointenrich"))]
    else:
        # -P keeps the working folder, which may hold anybody's files, off the module path.
        program = [sys.executable, "-P", "-m", "app"]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
    return subprocess.Popen(
        [*program, *words],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=environment,
        encoding=locale.getpreferredencoding(False),
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def relaunch_parts(
    command: str, parts: Mapping[str, Part], watch: Callable[[int, Mapping[str, float]], None]
) -> dict[str, "subprocess.CompletedProcess[str]"]:
    """Run `command --part NAME` for each part, side by side, since one process compiles on one core only.

    `watch` is told often how many have ended and how long the running ones have taken. It may raise.
    """
    ended: dict[str, subprocess.CompletedProcess[str]] = {}
    running: dict[str, tuple[subprocess.Popen[str], float]] = {}
    try:
        while len(ended) < len(parts):
            waiting = (name for name in parts if name not in ended and name not in running)
            ready = [name for name in waiting if {*parts[name].after} <= {*ended}]
            for name in ready[: min(available_threads(), _MOST_AT_ONCE) - len(running)]:
                running[name] = (relaunch(command, "--part", name), time.monotonic())
            watch(len(ended), {name: time.monotonic() - began for name, (_, began) in running.items()})
            for name, (child, began) in list(running.items()):
                if time.monotonic() - began > _MOST_SECONDS:
                    child.kill()
                with suppress(subprocess.TimeoutExpired):
                    output, errors = child.communicate(timeout=0.05)
                    ended[name] = subprocess.CompletedProcess(child.args, child.returncode, output, errors)
                    del running[name]
    finally:
        for child, _ in running.values():
            child.kill()
            child.communicate()
    return {name: ended[name] for name in parts}


def last_words(ended: "subprocess.CompletedProcess[str]") -> str:
    """Why a command failed."""
    said = " ".join(ended.stderr.split()).rpartition("jointenrich: ")[2]
    return said[-600:] or f"ended with status {ended.returncode}"
