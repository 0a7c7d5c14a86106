"""`--set` for the study inside a project."""

import os
from pathlib import Path

from core.study.file import Overrides, apply_overrides
from core.study.keys import study_from_tables, study_to_tables, with_paths
from core.study.model import Study


def overridden(study: Study, overrides: Overrides, folder: Path) -> Study:
    """File names count from the project's folder, as they would from a study file's."""
    if not overrides:
        return study
    tables = study_to_tables(study)
    apply_overrides(tables, overrides)
    return with_paths(study_from_tables(tables), lambda name: os.path.normpath(folder / name))
