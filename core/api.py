"""The functions that programs and notebooks may rely on; see docs/python.md."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from core.data.frames import Frames
from core.problems import Progress, no_progress
from core.record.opened import Opened
from core.study import file
from core.study.model import Study

if TYPE_CHECKING:
    import pandas as pd

    from core.design.design import Design
    from core.simulation.results import Run, Stress
    from core.workflow.results import Analysis, Fit


@dataclass(frozen=True)
class ProjectStudy(Study):
    """A project's study. Its results build on the project's record, and go into its log."""

    opened: Opened | None = field(default=None, repr=False, compare=False)


def load_study(path: str | Path, overrides: file.Overrides = ()) -> Study:
    """Read a study file or a project. Overrides are values by "table.key", or texts as for `--set`."""
    opened = Opened.at(path, overrides)
    return ProjectStudy(**vars(opened.study), opened=opened) if opened.project else opened.study


def save_study(study: Study, path: str | Path) -> None:
    """Write a study file, with its file names relative to it."""
    file.save_study(_opened(study).study, path)


def design_study(study: Study, progress: Progress = no_progress) -> Design:
    """The threshold, events and boundaries."""
    return _opened(study).design(progress)


def fit_study(
    study: Study,
    progress: Progress = no_progress,
    *,
    patients: pd.DataFrame | None = None,
    samples: pd.DataFrame | None = None,
) -> Fit:
    """Each population's estimate from all the data. A DataFrame stands in for the mapping's file."""
    return _opened(study, patients, samples).fit(progress)


def analyse_study(
    study: Study,
    progress: Progress = no_progress,
    *,
    patients: pd.DataFrame | None = None,
    samples: pd.DataFrame | None = None,
) -> Analysis:
    """Each look in turn; with none listed, the data are the first. A DataFrame stands in for the mapping's file."""
    return _opened(study, patients, samples).analyse(progress)


def simulate_study(
    study: Study,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Run], None] | None = None,
) -> Run:
    """Operating characteristics, from whole simulated trials. `watch` gets the results so far."""
    from core.workflow import simulate

    opened = _opened(study)
    run = simulate.simulate_study(opened.study, progress, threads, watch)
    notices = (*opened.plan_notices(), *run.simulation.notices)
    return replace(run, simulation=replace(run.simulation, notices=notices))


def stress_study(
    study: Study,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Stress], None] | None = None,
    *,
    both_kinds: bool = False,
) -> Stress:
    """The design in worlds where its model is wrong. `both_kinds` runs the other kind on the same patients."""
    from core.workflow import stress

    opened = _opened(study)
    found = stress.stress_study(opened.study, progress, threads, watch, both_kinds=both_kinds)
    return replace(found, notices=(*opened.plan_notices(), *found.notices))


def _opened(
    study: Study, patients: pd.DataFrame | None = None, samples: pd.DataFrame | None = None
) -> Opened:
    if not isinstance(study, Study):
        raise TypeError(
            f"Pass a Study, from load_study(path) or Study(design=…), not {type(study).__name__}."
        )
    frames = None if patients is None and samples is None else Frames(patients, samples)
    if not isinstance(study, ProjectStudy) or study.opened is None:
        return Opened(study, frames=frames)
    plain = Study(**{key.name: getattr(study, key.name) for key in fields(Study)})
    return replace(study.opened.with_study(plain), frames=frames)
