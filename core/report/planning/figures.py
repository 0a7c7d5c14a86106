"""Fitting an earlier study, with the figures of the fit. All of this is done on a worker."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core.data.summary import kaplan_meier
from core.estimation.joint.curves import fitted_parameters, survival
from core.problems import Progress
from core.record.archive import is_project
from core.record.earlier import fit_earlier
from core.record.store import open_project
from core.report.figure import Axis, Figure, Line, Mark
from core.report.planning.words import fit_label, parameters_table, planning_headline
from core.report.simulation.scenario_figures import ARMS
from core.report.tables import Table
from core.study.file import load_study
from core.workflow.planning import PastFit, Planning


@dataclass(frozen=True, eq=False)
class PlanningView:
    planning: Planning
    headline: str
    table: Table
    figures: list[Figure]


def fit_and_show(path: Path, knots: tuple[float, ...] | None, progress: Progress) -> PlanningView:
    """Without `knots`, those of the earlier study's own analysis plan."""
    saved = open_project(path) if is_project(path) else None
    earlier = saved.project.study if saved else load_study(path)
    if knots is not None:
        earlier = replace(earlier, analysis=replace(earlier.analysis, knots=knots))
    planning = fit_earlier(earlier, saved, progress)
    figures = [fitted_figure(name, fit) for name, fit in planning.fits.items() if fit.parameters]
    return PlanningView(planning, planning_headline(planning), parameters_table(planning), figures)


def fitted_figure(name: str, fit: PastFit) -> Figure:
    cohort, model = fit.cohort, fitted_parameters(fit.estimate)
    times = np.linspace(0, cohort.time.max(), 50)
    arms = [each for each in ARMS if (cohort.arm == each[0]).any()]
    marks: list[Mark] = []
    for arm, label, colour in arms:
        seen = kaplan_meier(cohort.keep(cohort.arm == arm))
        marks += [
            Line(seen.time, seen.share, steps=True, colour=colour, width=1, dash="solid", opacity=0.6),
            Line(
                times, survival(model, arm, times), colour=colour, label=label if len(arms) > 1 else "Model"
            ),
        ]
    return Figure(
        f"{fit_label(name)}: model over Kaplan–Meier",
        Axis("Years from entry", low=0, high=float(times[-1])),
        Axis("Without the event", low=0, high=1, percent=True),
        marks,
        description="Smooth curves are the fitted joint model's, and steps are the Kaplan–Meier estimates.",
    )
