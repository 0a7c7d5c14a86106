"""A study file or a project, opened for its results. What is shown of a project goes into its log."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from core.problems import InputError, Notice, Progress, no_progress
from core.record.archive import is_project
from core.record.overrides import overridden
from core.record.project import Project, StoredSimulation
from core.record.shown_entries import analysis_seen, fit_seen, plan_explored
from core.record.store import Saved, open_project, update_project
from core.study.file import Overrides, load_study
from core.study.model import Study

if TYPE_CHECKING:
    from core.data.frames import Frames
    from core.design.design import Design
    from core.record.log import Entry
    from core.record.project_results import View
    from core.workflow.results import Analysis, Fit


@dataclass
class Opened:
    study: Study  # with the overrides
    saved: Saved | None = None  # None for a study file
    overridden: bool = False
    frames: Frames | None = None

    @classmethod
    def at(cls, path: str | Path, overrides: Overrides = ()) -> Self:
        if not is_project(Path(path)):
            return cls(load_study(path, overrides))
        saved = open_project(Path(path))
        return cls(overridden(saved.project.study, overrides, saved.path.parent), saved, bool(overrides))

    def with_study(self, study: Study) -> Self:
        """Whatever differs from the project's own study is exploration."""
        return replace(self, study=study, overridden=self.project is not None and study != self.project.study)

    @property
    def project(self) -> Project | None:
        return self.saved.project if self.saved else None

    @property
    def view(self) -> View:
        from core.record.project_results import View

        return View(self.project or Project(self.study), self.study, self.overridden, frames=self.frames)

    def design(self, progress: Progress = no_progress) -> Design:
        design = self.view.bare_design(progress)
        return replace(design, notices=(*self.plan_notices(), *design.notices))

    def plan_notices(self) -> tuple[Notice, ...]:
        """The labels of a design or a simulation. An exploration is logged by asking for them."""
        view = self.view
        return (*view.notices, *self.log(plan_explored(view.project, view.exploration)))

    def analyse(self, progress: Progress = no_progress) -> Analysis:
        view = self.view
        analysis = view.analyse(progress)
        unlogged = self.log(analysis_seen(view.project, self.study, view.exploration, analysis))
        return replace(analysis, further_notices=(*analysis.further_notices, *unlogged))

    def fit(self, progress: Progress = no_progress) -> Fit:
        view = self.view
        fit, data = view.fit(progress)
        unlogged = self.log(fit_seen(view.project, self.study, view.exploration, data))
        return replace(fit, notices=(*unlogged, *fit.notices))

    def keep(self, new: StoredSimulation) -> None:
        """In place of the project's last result of the same kind."""
        if self.saved:
            self.saved = update_project(self.saved, lambda project: project.with_simulation(new))

    def log(self, entry: Entry | None) -> tuple[Notice, ...]:
        """A read-only project can still be analysed, with a warning."""
        if self.saved and entry:
            try:
                self.saved = update_project(self.saved, lambda project: project.with_entry(entry))
            except InputError as error:
                return (Notice("not-logged", f"This is not in the project's log. {error}", prominent=True),)
        return ()
