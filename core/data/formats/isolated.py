"""Running a reader in a process of its own.

On a damaged file a compiled library may crash, hang or ask for all the memory there is, and on a sound
one it holds the interpreter's lock until it is done. In a child process none of that reaches the
window, and cancelling is immediate. The data pass through a pipe, never through the disk.
"""

import gc
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar

from core.data.table import Unreadable
from core.problems import Progress

# The packaged program has no separate interpreter: given this one argument, it calls `serve`.
READER_FLAG = "--table-reader"

_MOST_MEMORY = 6 << 30
_SECONDS, _SECONDS_PER_MEGABYTE = 30.0, 2.0
_DAMAGED = "could not be read: it is damaged, truncated or not what its name says. Copy or export it again."

Result = TypeVar("Result")


def isolated(reader: Callable[..., Result], path: Path, *arguments: Any, progress: Progress) -> Result:
    """`reader(path, *arguments)`, or Unreadable however it fails."""
    megabytes = path.stat().st_size / 1e6
    started = time.monotonic()
    with _start() as child, ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(_exchange, child, (reader, (path, *arguments)))
            while not wait([answer], 0.05).done:
                waited = time.monotonic() - started
                # The libraries report nothing, so the share is a guess that never reaches 1.
                progress(waited / (waited + 0.5 + megabytes / 50), f"Reading {path.name}")
                if waited > _SECONDS + _SECONDS_PER_MEGABYTE * megabytes:
                    raise Unreadable(_DAMAGED)
        finally:
            child.kill()
    try:
        outcome = answer.result()
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        raise Unreadable(_DAMAGED) from error
    if isinstance(outcome, Unreadable):
        raise outcome
    return outcome


def serve() -> None:
    """The child's whole life: read one request and answer it."""
    with os.fdopen(0, "rb") as requests, os.fdopen(os.dup(1), "wb") as answers:
        # Whatever a library prints must not land in the answer.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        reader, arguments = pickle.load(requests)
        _limit_resources()
        gc.disable()  # Nothing here lives long, and sweeping millions of rows again and again is slow.
        try:
            outcome = reader(*arguments)
        except Unreadable as refusal:
            outcome = refusal
        except MemoryError:
            outcome = Unreadable("needs too much memory. Export only the rows and columns needed, as CSV.")
        except BaseException:  # a panic in a Rust library is no Exception
            outcome = Unreadable(_DAMAGED)
        pickle.dump(outcome, answers, pickle.HIGHEST_PROTOCOL)


def _start() -> "subprocess.Popen[bytes]":
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    if getattr(sys, "frozen", False):
        command = [sys.executable, READER_FLAG]
    else:
        # -P keeps the working folder, which may hold anybody's files, off the module path.
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, sys.path))
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _exchange(child: "subprocess.Popen[bytes]", request: object) -> Any:
    assert child.stdin and child.stdout
    with child.stdin:
        pickle.dump(request, child.stdin)
    return pickle.load(_Yielding(child.stdout))


class _Yielding:
    """A stream whose reads go through Python, so that other threads run while a big answer is unpickled."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    def read(self, size: int) -> bytes:
        return self._stream.read(size)

    def readline(self) -> bytes:
        return self._stream.readline()


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put patient data on the disk.
        for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MOST_MEMORY)):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))
