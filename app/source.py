"""The study or project that a command works on. What a command shows of a project goes into its log."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.problems import InputError, Notice, Progress
from core.record.archive import is_project
from core.study.file import load_study
from core.study.model import Study

if TYPE_CHECKING:
    from core.design.design import Design
    from core.record.log import Entry
    from core.record.project import Project, StoredSimulation
    from core.record.project_results import View
    from core.record.store import Saved
    from core.workflow.results import Analysis, Fit


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY", help="a study file or a project")
    add_overrides(parser)
    add_json(parser)


def add_project_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT", help="a .jointenrich file")
    add_json(parser)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the tables")


def add_overrides(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        dest="overrides",
        action="append",
        default=[],
        metavar="TABLE.KEY=VALUE",
        help="override a key of the study with a TOML value; may repeat",
    )


@dataclass
class Source:
    study: Study  # with the overrides
    saved: Saved | None = None  # None for a study file
    overridden: bool = False

    @property
    def project(self) -> Project | None:
        return self.saved.project if self.saved else None

    @property
    def view(self) -> View:
        from core.record.project import Project
        from core.record.project_results import View

        return View(self.project or Project(self.study), self.study, self.overridden)

    @property
    def state(self) -> str:
        """A sentence on the record, if there is one."""
        from core.record.words import state_sentence

        return state_sentence(self.saved.project) if self.saved else ""

    def json(self) -> dict[str, Any]:
        """The key that a project adds to a command's JSON."""
        from core.record.words import record_json

        return {"record": record_json(self.saved.project, self.view.exploration)} if self.saved else {}

    def design(self, progress: Progress) -> Design:
        design = self.view.bare_design(progress)
        return replace(design, notices=(*self.plan_notices(), *design.notices))

    def plan_notices(self) -> tuple[Notice, ...]:
        """The labels of a design or a simulation. An exploration is logged by asking for them."""
        from core.record.shown_entries import plan_explored

        view = self.view
        return (*view.notices, *self.log(plan_explored(view.project, view.exploration)))

    def analyse(self, progress: Progress) -> Analysis:
        from core.record.shown_entries import analysis_seen

        view = self.view
        analysis = view.analyse(progress)
        unlogged = self.log(analysis_seen(view.project, self.study, view.exploration, analysis))
        return replace(analysis, further_notices=(*analysis.further_notices, *unlogged))

    def fit(self, progress: Progress) -> Fit:
        from core.record.shown_entries import fit_seen

        view = self.view
        fit, data = view.fit(progress)
        unlogged = self.log(fit_seen(view.project, self.study, view.exploration, data))
        return replace(fit, notices=(*unlogged, *fit.notices))

    def keep(self, new: StoredSimulation) -> None:
        """In place of the project's last simulation, or its last sweep."""
        from core.record.store import change_project

        def with_new(project: Project) -> Project:
            others = [old for old in project.simulations if (old.sweep is None) != (new.sweep is None)]
            return replace(project, simulations=(*others, new))

        if self.saved:
            self.saved = change_project(self.saved, with_new)

    def log(self, entry: Entry | None) -> tuple[Notice, ...]:
        """A read-only project can still be analysed, with a warning."""
        from core.record.store import change_project

        if self.saved and entry:
            try:
                self.saved = change_project(self.saved, lambda project: project.with_entry(entry))
            except InputError as error:
                return (Notice("not-logged", f"This is not in the project's log. {error}", prominent=True),)
        return ()


def source_of(arguments: argparse.Namespace) -> Source:
    return source_at(arguments.study, arguments.overrides)


def source_at(path: Path, overrides: Sequence[str] = ()) -> Source:
    if not is_project(path):
        return Source(load_study(path, overrides))
    from core.record.overrides import overridden

    saved = project_at(path)
    return Source(overridden(saved.project.study, overrides, saved.path.parent), saved, bool(overrides))


def project_at(path: Path) -> Saved:
    from core.record.store import open_project

    require_project(path)
    return open_project(path)


def require_project(path: Path) -> None:
    if path.is_file() and not is_project(path):
        raise InputError(
            f"{path} is not a project. Make one from a study file with: jointenrich save STUDY NAME.jointenrich"
        )
