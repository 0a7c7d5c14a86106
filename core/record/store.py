"""Opening and saving a project, without ever losing the last good file or another program's work."""

import glob
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from core.files import replacing
from core.problems import InputError
from core.record.archive import packed, unpacked
from core.record.layout import members_of, project_of
from core.record.log import SIGHTINGS, sha256
from core.record.project import Project

_ABANDONED_SECONDS = 600
_TRIES = 8


class Conflict(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            f"{path} has been changed by another program or window since it was opened here, and has been "
            "left as it is. Open it again, or save your work under another name."
        )


@dataclass(frozen=True)
class Saved:
    """A project as its file held it."""

    path: Path
    project: Project
    digest: str  # the SHA-256 of the file


def open_project(path: Path) -> Saved:
    content = _content(path)
    return Saved(path.resolve(), project_of(unpacked(content, path), path), sha256(content))


def save_project(project: Project, path: Path) -> Saved:
    """Save under a new name. It may replace a project, but not a locked, damaged or newer one."""
    before = _state(path)
    if before is not None and path.is_file() and path.stat().st_size and open_project(path).project.plans:
        raise InputError(
            f"{path} holds a locked plan, which saving over it would destroy. Choose another name."
        )
    return _write(project, path, before)


def change_project(saved: Saved, change: Callable[[Project], Project]) -> Saved:
    """Apply a change to a project's file. What others have only looked at meanwhile stays in the log."""
    for attempt in range(_TRIES):
        before = _state(saved.path)
        if before is not None:
            saved = _caught_up(saved)
        project = change(saved.project)
        if before is not None and project == saved.project:
            return saved
        with suppress(Conflict):
            return _write(project, saved.path, before)
        time.sleep(0.02 * attempt)
    raise Conflict(saved.path)


def _caught_up(saved: Saved) -> Saved:
    if sha256(_content(saved.path)) == saved.digest:
        return saved
    latest, count = open_project(saved.path), len(saved.project.log)
    earlier = replace(latest.project, log=latest.project.log[:count])
    folder = saved.path.parent
    only_seen = all(entry.action in SIGHTINGS for entry in latest.project.log[count:])
    if not only_seen or members_of(earlier, folder) != members_of(saved.project, folder):
        raise Conflict(saved.path)
    return latest


def _write(project: Project, path: Path, before: tuple[int, ...] | None) -> Saved:
    if before is not None and not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only. Allow writing to it, or save under another name.")
    path = path.resolve()
    content = packed(members_of(project, path.parent))
    _remove_abandoned_drafts(path)
    with replacing(path) as stream:
        stream.write(content)
        # The slow part comes first, so that no time is left between this check and the replacement.
        stream.flush()
        os.fsync(stream.fileno())
        if _state(path) != before:
            raise Conflict(path)
    return Saved(path, project, sha256(content))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the project's file name."
        ) from error


def _state(path: Path) -> tuple[int, ...] | None:
    try:
        about = path.stat()
    except OSError:
        return None
    return about.st_ino, about.st_size, about.st_mtime_ns


def _remove_abandoned_drafts(path: Path) -> None:
    """A save that was killed leaves a hidden part of a file, with unblinded data in it."""
    for draft in path.parent.glob(f".{glob.escape(path.name[:80])}.????????.part"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
