"""Starting another `jointenrich` from this one, however it was installed."""

import locale
import os
import subprocess
import sys
from pathlib import Path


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
