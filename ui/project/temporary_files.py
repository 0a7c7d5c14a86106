"""The data files of a study that has no file of its own, such as the example."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from core.files import replacing
from core.problems import InputError
from core.study.keys import with_paths
from core.study.model import Study


def file_names(study: Study) -> list[str]:
    names: list[str] = []

    def note(name: str) -> str:
        names.append(name)
        return name

    with_paths(study, note)
    return names


def copy_data(names: Sequence[str], study_file: Path) -> dict[str, str]:
    """Copy files into a new folder beside the study, so that nothing already there is overwritten."""
    folder, number = study_file.with_name(f"{study_file.stem}-data"), 1
    while folder.exists():
        number += 1
        folder = study_file.with_name(f"{study_file.stem}-data-{number}")
    copies: dict[str, str] = {}
    for name in names:
        target = folder / Path(name).name
        if target.exists():
            target = target.with_stem(f"{target.stem}-{len(copies) + 1}")
        try:
            folder.mkdir(exist_ok=True)
            with Path(name).open("rb") as source, replacing(target) as stream:
                shutil.copyfileobj(source, stream)
        except OSError as error:
            raise InputError(
                f"{name} could not be copied to {folder}: {error.strerror}. Choose another folder."
            ) from error
        copies[name] = str(target)
    return copies
