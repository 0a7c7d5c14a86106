"""File names that keep the drive letter of a mapped Windows drive."""

import os.path as names
from pathlib import Path


def full_path(path: str | Path) -> Path:
    """Use this in place of `Path.resolve`, which turns Z:\\trial into \\\\server\\share\\trial.

    A file dialog goes on saying Z:, so the two would seem to lie on different drives.
    """
    real, drive = names.realpath(path), names.splitdrive(names.abspath(path))[0]  # noqa: PTH100
    if drive:
        root = names.realpath(drive + names.sep).rstrip(names.sep) + names.sep
        if names.normcase(real + names.sep).startswith(names.normcase(root)):
            real = drive + names.sep + real[len(root) :]
    return Path(real)


def relative_name(name: str, folder: Path) -> str:
    """A file's name as a study or a project in `folder` stores it."""
    # One of the two may name a network folder by its drive letter, and the other by its server.
    for spelled in (names.abspath, names.realpath):
        try:
            return names.relpath(spelled(name), spelled(folder)).replace(names.sep, "/")
        except ValueError:  # on another Windows drive
            continue
    return name.replace(names.sep, "/")
