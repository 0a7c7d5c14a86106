"""A simulated trial as files, to be saved or rehearsed."""

from __future__ import annotations

import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QWidget

from core.problems import InputError, Progress
from core.study.file import load_study
from core.study.methods import Method
from core.study.model import Study
from ui.document import Document

if TYPE_CHECKING:
    from core.simulation.rehearsal import Rehearsal


@dataclass(frozen=True, eq=False)
class Prepared:
    """The folder removes itself if no window ever takes it."""

    rehearsal: Rehearsal
    study: Study
    folder: tempfile.TemporaryDirectory[str]


def rehearsed(study: Study, number: int, method: Method, progress: Progress) -> Rehearsal:
    from core.workflow.simulate import rehearse_trial

    return rehearse_trial(study, number, method, progress)


def saved(rehearsal: Rehearsal, folder: Path) -> Path:
    from core.simulation.rehearsal import save_rehearsal

    return save_rehearsal(rehearsal, folder)


def prepare(rehearsal: Rehearsal) -> Prepared:
    """Write the trial to temporary files, so that it is read as real data would be."""
    try:
        folder = tempfile.TemporaryDirectory(prefix="jointenrich-rehearsal-", ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(
            f"No temporary folder could be made: {error}. Save the trial as files instead."
        ) from error
    return Prepared(rehearsal, load_study(saved(rehearsal, Path(folder.name))), folder)


def ask_folder(parent: QWidget, document: Document, number: int) -> Path | None:
    """A new folder for a trial's files, inside one that the user chooses."""
    start = document.path.parent if document.path else Path.home()
    chosen = QFileDialog.getExistingDirectory(parent, "Where to make a folder for this trial", str(start))
    if not chosen:
        return None
    folder, copy = Path(chosen, f"simulated-trial-{number}"), 1
    while folder.exists():
        copy += 1
        folder = Path(chosen, f"simulated-trial-{number}-{copy}")
    return folder
