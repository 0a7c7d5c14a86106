"""Writing a file so that it is either whole or untouched, and by one program at a time."""

import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from core.problems import InputError

_PATIENCE_SECONDS = 60


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only once all of it is on the disk."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:80]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as stream:
            with suppress(OSError):
                _copy_access(target, draft)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        _move(draft, target)
    except OSError as error:
        raise _not_written(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Keep other programs and threads that ask for `path` waiting. The system frees a killed one's lock."""
    from filelock import FileLock, Timeout

    target = Path(os.path.realpath(path))
    marker = target.with_name(f".{target.name[:80]}.writing")
    if not target.parent.is_dir():  # The library would make it.
        raise _not_written(path, OSError("its folder does not exist"))
    # The marker is empty, and a colleague must be able to take over one that a killed writer left.
    lock = FileLock(marker, timeout=_PATIENCE_SECONDS, mode=0o666)
    try:
        lock.acquire(poll_interval=0.01)
    except Timeout as error:
        raise InputError(
            f"Another program has been writing {path} for over a minute, so nothing was changed here. "
            "Try again when it has finished."
        ) from error
    except OSError as error:
        raise _not_written(path, error) from error
    try:
        yield
    finally:
        # While it is still held: a waiter that then locks the removed marker notices, and starts again.
        with suppress(OSError):
            marker.unlink()
        lock.release()


def _not_written(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path} could not be written: {error.strerror or error}. Any earlier version is unchanged. "
        "Close it in other programs, free some space, or choose another folder."
    )


def _copy_access(target: Path, draft: Path) -> None:
    """Give the new file the old one's owner, group, permissions and access lists, as far as one may."""
    old = target.stat()
    mode = stat.S_IMODE(old.st_mode)
    if sys.platform != "win32":
        for owner in (-1, old.st_uid):  # Only an administrator may give a file away.
            with suppress(OSError):
                os.chown(draft, owner, old.st_gid)
        if draft.stat().st_gid != old.st_gid:  # What one group was allowed must not pass to another.
            mode = mode & ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    with suppress(OSError):
        shutil.copystat(target, draft)
    draft.chmod(mode)
    os.utime(draft)


def _move(draft: Path, target: Path) -> None:
    # On Windows a virus scanner or an indexer holds a new file open for a moment.
    for pause in (0.05, 0.2, 0.5):
        try:
            draft.replace(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    draft.replace(target)
