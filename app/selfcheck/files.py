"""What ships beside the code, and the project file."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import resources
from app.selfcheck.cases import cases_of
from app.selfcheck.check import Check, Section, holds
from core.record.looks import next_look, record
from core.record.plans import lock
from core.record.project import new_project
from core.record.store import change_project, open_project, save_project
from core.record.verify import verify_project
from core.study.file import load_study


def check_files() -> Iterator[Section]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        checks = tuple(_project(Path(folder, "trial θ.jointenrich")))
    yield Section("A project, locked, recorded and read back", "The brute-force score", checks)
    shipped = [holds("The manual is there", (resources.MANUAL / "install.md").is_file())]
    if getattr(sys, "frozen", False):
        shipped.append(holds("The third-party licences are there", resources.LICENCES.is_file()))
    yield Section("Shipped files", "", tuple(shipped))


def _project(path: Path) -> Iterator[Check]:
    saved = save_project(lock(new_project(load_study(resources.EXAMPLE))), path)
    change_project(saved, lambda project: record(project, next_look(project)))
    z = next(answer for answer in cases_of("window")[0].answers if answer.name == "Z")
    yield Check("The recorded Z", z.value, open_project(path).project.looks[0].result.z, z.tolerance)
    yield holds("It passes verification", verify_project(path).passed)
