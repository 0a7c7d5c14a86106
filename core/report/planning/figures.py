"""An earlier study's data beside its fitted model."""

import numpy as np

from core.data.summary import kaplan_meier
from core.estimation.joint.curves import fitted_parameters, survival
from core.problems import InputError
from core.report.data.figures import value_label
from core.report.figure import Axis, Band, ErrorBars, Figure, Line, Mark, Points, Rule
from core.report.sentences import ARMS
from core.units import YEARS_PER
from core.workflow.planning.parameters import PastFit
from core.workflow.planning.past import Planning
from core.workflow.planning.simulated import Comparison, compare_samples

HOW_TO_READ = (
    "Dots, bars and steps are the study's data; lines and bands are simulated from the fit. The biomarker is shown "
    "by its median and quartiles among the patients still alive, with samples grouped to the nearest visit."
)
_WEEKS = Axis("Weeks from entry")


def fit_figures(planning: Planning, fit: PastFit) -> list[Figure]:
    try:
        comparison = compare_samples(planning, fit)
    except InputError:  # the scenario's own checks will say why
        return [_survival_figure(fit)]
    missed = [] if fit.cohort.sample_detected.all() else [_not_detected_figure(comparison)]
    return [_samples_figure(planning, comparison), *missed, _survival_figure(fit)]


def _samples_figure(planning: Planning, comparison: Comparison) -> Figure:
    weeks, limit = comparison.years / YEARS_PER["weeks"], planning.detection_limit
    marks: list[Mark] = [] if limit is None else [Rule(y=limit, text="Limit")]
    for arm, label, colour in _arms(list(comparison.observed)):
        seen, drawn = comparison.observed[arm].quartiles, comparison.simulated[arm].quartiles
        # The arms' bars stand a little apart, so that neither hides the other.
        beside = weeks + (arm - 0.5) * 0.012 * np.ptp(weeks) * (len(comparison.observed) > 1)
        marks += [
            Band(weeks, drawn[0], drawn[2], colour=colour, opacity=0.12),
            Line(weeks, drawn[1], colour=colour, label=label),
            ErrorBars(beside, seen[0], seen[2], colour=colour, width=1.2),
            Points(beside, seen[1], colour=colour, size=7),
        ]
    return Figure(
        "Biomarker: observed and simulated",
        _WEEKS,
        Axis(value_label(planning.samples)),
        marks,
        description="Dots and bars are the observed median and quartiles; lines and bands are the simulated ones.",
    )


def _not_detected_figure(comparison: Comparison) -> Figure:
    weeks = comparison.years / YEARS_PER["weeks"]
    marks: list[Mark] = []
    for arm, label, colour in _arms(list(comparison.observed)):
        marks += [
            Line(weeks, comparison.simulated[arm].not_detected, colour=colour, label=label),
            Points(weeks, comparison.observed[arm].not_detected, colour=colour, size=7),
        ]
    return Figure(
        "Not detected: observed and simulated",
        _WEEKS,
        Axis("Share of samples", low=0, percent=True),
        marks,
        description="Dots are the observed shares at each visit, and lines the simulated ones.",
    )


def _survival_figure(fit: PastFit) -> Figure:
    cohort, model = fit.cohort, fitted_parameters(fit.estimate)
    times = np.linspace(0, cohort.time.max(), 50)
    marks: list[Mark] = []
    for arm, label, colour in _arms(np.unique(cohort.arm).tolist()):
        seen = kaplan_meier(cohort.keep(cohort.arm == arm))
        marks += [
            Line(seen.time, seen.share, steps=True, colour=colour, width=1, dash="solid", opacity=0.6),
            Line(times, survival(model, arm, times), colour=colour, label=label),
        ]
    return Figure(
        "Survival: observed and fitted",
        Axis("Years from entry", low=0, high=float(times[-1])),
        Axis("Without the event", low=0, high=1, percent=True),
        marks,
        description="Smooth curves are the fitted joint model's, and steps are the Kaplan–Meier estimates.",
    )


def _arms(present: list[int]) -> list[tuple[int, str, int]]:
    """Each arm with its label and colour. A single arm needs no name."""
    return [
        (arm, label if len(present) > 1 else "", colour)
        for arm, (label, colour) in ARMS.items()
        if arm in present
    ]
