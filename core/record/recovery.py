"""Copies of unsaved work, for after a crash; see "Saving and recovery" in docs/projects.md."""

import glob
from dataclasses import replace
from pathlib import Path

from core.files import replacing
from core.paths import full_path
from core.record.archive import packed
from core.record.layout import members_of
from core.record.project import Project
from core.study.model import Study

_ENDING = ".recovery"


def copy_path(original: Path, token: str) -> Path:
    """Beside the original. Each window has a token of its own."""
    return original.with_name(f"{original.name[:200]}.{token}{_ENDING}")


def copies_of(original: Path) -> list[Path]:
    """The newest first."""
    found = original.parent.glob(f"{glob.escape(original.name[:200])}.????????{_ENDING}")
    try:
        return sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)
    except OSError:
        return []


def write_copy(work: Project, path: Path) -> None:
    """It opens as a project does."""
    with replacing(path) as stream:
        stream.write(packed(members_of(work, full_path(path).parent)))


def without_results(study: Study) -> Study:
    """What may be kept in the user's own folder: no typed results, and no filter, which may list patients."""
    filtered = any(source and source.where for source in (study.patients, study.samples))
    if filtered or any(look.summary for look in study.looks):
        # Half of a mapping, or some of the looks, would come back as a different analysis.
        study = replace(study, looks=())
    return replace(study, patients=None, samples=None) if filtered else study
