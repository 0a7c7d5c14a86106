"""The biomarker's response to treatment, by arm."""

import math
from collections.abc import Mapping

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation.baseline import mean_samples
from core.estimation.estimate import Estimate
from core.estimation.inputs import arrays_of
from core.report.figure import Axis, AxisRow, ErrorBars, Figure, Mark, Points, Rule
from core.report.numbers import MISSING, Z_95, count, fixed, plain, wald_interval, with_limits
from core.report.sentences import ARMS
from core.report.tables import Table
from core.study.model import AnalysisPlan
from core.units import YEARS_PER

_MOST_POINTS = 300
_MEAN = "Mean, 95% CI"


def response_table(estimates: Mapping[str, Estimate]) -> Table:
    rows = [
        (
            name,
            count(found.patients),
            *map(count, found.left_out[::-1] if found.left_out else (None, None)),
            with_limits(wald_interval(found.estimate, found.se), as_ratio=False),
            fixed(found.z),
        )
        for name, estimate in estimates.items()
        if (found := estimate.response) and found.patients is not None
    ]
    header = (
        "Subgroup",
        "Measured",
        "Unmeasured, experimental",
        "Unmeasured, control",
        "Difference (95% CI)",
        "Z",
    )
    return Table("Biomarker response: experimental less control, given the baseline", header, rows)


def response_figure(cohort: Cohort, plan: AnalysisPlan, label: str) -> Figure | None:
    """Each patient's change from baseline to the response window. None if nobody has both."""
    change = changes(cohort, plan)
    if np.isnan(change).all():
        return None
    marks: list[Mark] = [Rule(y=0, dash="solid", opacity=0.4)]
    places, sizes, means = [], [], []
    for j in range(len(cohort.subgroups)):
        for arm, (name, colour) in ARMS.items():
            own = change[(cohort.subgroup == j) & (cohort.arm == arm) & ~np.isnan(change)]
            at = j + (0.2 - 0.4 * arm)
            marks += _swarm(own, at, name, colour)
            places.append(at)
            sizes.append(count(len(own)))
            means.append(fixed(float(own.mean())) if len(own) else MISSING)
    marks.sort(key=lambda mark: mark.label == _MEAN)  # over the points, and after the arms in the legend
    start, end = map(plain, plan.response_window)
    return Figure(
        f"Change from baseline to weeks {start}–{end}, by arm",
        Axis(low=-0.5, high=len(cohort.subgroups) - 0.5, ticks=dict(enumerate(cohort.subgroups))),
        Axis(f"Change in {label}"),
        marks,
        [AxisRow("Patients", places, sizes, "muted"), AxisRow("Mean", places, means)],
        description="Each point is a patient with a baseline and a sample in the window. The bars are each arm's "
        f"mean with its 95% interval. {plan.better.capitalize()} is better.",
    )


def changes(cohort: Cohort, plan: AnalysisPlan) -> Floats:
    """By patient, or nan. No baseline is filled in, as it is for the statistic."""
    data, (start, end) = arrays_of(cohort), (weeks * YEARS_PER["weeks"] for weeks in plan.response_window)
    baseline = mean_samples(data, -math.inf, plan.baseline_days * YEARS_PER["days"], True)
    return mean_samples(data, start, end, False) - baseline


def _swarm(values: Floats, at: float, name: str, colour: int) -> list[Mark]:
    ranks = np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).astype(int)
    # Steps of the golden ratio spread neighbours apart, the same way every time.
    spread = 0.2 * (np.arange(len(ranks)) * 0.618034 % 1 - 0.5)
    marks: list[Mark] = [
        Points(at + spread, np.sort(values)[ranks], colour=colour, size=6, opacity=0.6, label=name)
    ]
    if len(values) > 1:
        mean, margin = values.mean(), Z_95 * values.std(ddof=1) / math.sqrt(len(values))
        marks += [
            ErrorBars([at], [mean - margin], [mean + margin], colour="text", label=_MEAN),
            Points([at], [mean], colour="text", symbol="diamond", label=_MEAN),
        ]
    return marks
