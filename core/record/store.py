"""Opening and saving a project, without ever losing the last good file or another program's work."""

import glob
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from core.files import replacing, sole_writer
from core.paths import full_path
from core.problems import InputError
from core.record.archive import packed, unpacked
from core.record.layout import members_of, project_of
from core.record.log import REMARKS, sha256
from core.record.project import Project

Change = Callable[[Project], Project]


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
    return Saved(full_path(path), project_of(*unpacked(content, path), path), sha256(content))


def save_project(project: Project, path: Path, *, replace_unlocked: bool = True) -> Saved:
    """Save under a new name. It may replace a project, but not a locked, damaged or newer one."""
    with sole_writer(path):
        if path.is_file() and path.stat().st_size:
            if not replace_unlocked:
                raise Conflict(path)
            if open_project(path).project.plans:
                raise InputError(
                    f"{path} holds a locked plan, which saving over it would destroy. Choose another name."
                )
        return _write(project, path)


def change_project(saved: Saved, change: Change) -> Saved:
    """Apply a change that was decided on `saved`. Others may since have looked, or added notes, but no more."""
    return _changed(saved, change, _caught_up)


def update_project(saved: Saved, change: Change) -> Saved:
    """Apply a change to the project as it is by now, whatever others have done to it since `saved`."""
    return _changed(saved, change, _latest)


def _changed(saved: Saved, change: Change, catch_up: Callable[[Saved], Saved]) -> Saved:
    """The slow part, which is the change, is done without the lock unless somebody else gets in between."""
    if saved.path.exists():
        saved = catch_up(saved)
    project = change(saved.project)
    if project == saved.project and saved.path.exists():
        return saved
    with sole_writer(saved.path):
        latest = catch_up(saved) if saved.path.exists() else saved
        return _write(project if latest is saved else change(latest.project), saved.path)


def _latest(saved: Saved) -> Saved:
    return saved if sha256(_content(saved.path)) == saved.digest else open_project(saved.path)


def _caught_up(saved: Saved) -> Saved:
    latest, count, folder = _latest(saved), len(saved.project.log), saved.path.parent
    if latest is saved:
        return saved
    earlier = replace(latest.project, log=latest.project.log[:count])
    only_remarks = all(entry.action in REMARKS for entry in latest.project.log[count:])
    if not only_remarks or members_of(earlier, folder) != members_of(saved.project, folder):
        raise Conflict(saved.path)
    return latest


def _write(project: Project, path: Path) -> Saved:
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path} is read-only. Allow writing to it, or save under another name.")
    path = full_path(path)
    content = packed(members_of(project, path.parent))
    # A save that was killed leaves a hidden part of a file, with unblinded data in it.
    for draft in path.parent.glob(f".{glob.escape(path.name[:80])}.????????.part"):
        with suppress(OSError):
            draft.unlink()
    with replacing(path) as stream:
        stream.write(content)
    return Saved(path, project, sha256(content))


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the project's file name."
        ) from error
