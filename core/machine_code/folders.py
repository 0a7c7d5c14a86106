"""The user's cache of machine code, and the code that an installer brought."""

import atexit
import os
import secrets
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from core.machine_code import processors
from core.machine_code.stamps import ROOT

KERNELS = "kernels"
SHIPPED = ROOT / KERNELS  # only a bundle has it
_KEPT_DAYS = 90


def cache_folder() -> Path:
    """Where machine code is kept. It holds no trial data, and may be deleted at any time."""
    chosen = os.environ.get("JOINTENRICH_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("JointEnrich", appauthor=False)


@cache
def writable_folder() -> Path:
    folder = cache_folder() / KERNELS
    # Not tempfile's own probe: in a folder that Windows refuses, it goes on trying names for hours.
    probe = folder / f"{secrets.token_hex(8)}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        temporary = tempfile.mkdtemp(prefix="jointenrich-")
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        return Path(temporary)
    with suppress(OSError):
        probe.unlink()
    return folder


def shipped_for_this_processor() -> list[Path]:
    """The installer's folder, if there is one and this processor can run its code."""
    return [SHIPPED] if SHIPPED.is_dir() and processors.meets_baseline() else []


def mark_as_used(folder: Path) -> None:
    with suppress(OSError):
        os.utime(folder)


@cache
def prune(kernels: Path) -> None:
    """Delete the machine code of versions that nobody has run for months."""
    for folder in kernels.glob("[0-9a-f]" * 16):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEPT_DAYS * 86_400:
                shutil.rmtree(folder)
