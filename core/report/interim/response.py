"""The biomarker's response to treatment, by arm."""

import math
from collections.abc import Mapping

import numpy as np
from scipy.special import stdtrit

from core.arrays import Bools, Floats
from core.data.cohort import Cohort
from core.estimation.baseline import baselines, mean_samples
from core.estimation.estimate import Estimate
from core.estimation.inputs import arrays_of
from core.report.figure import Axis, AxisRow, ErrorBars, Figure, Mark, Points, Rule
from core.report.numbers import MISSING, count, fixed, plain, wald_interval, with_limits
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
    marks: list[Mark] = [Rule(y=0, dash="solid", opacity=0.4)]
    places, sizes, means, any_own, any_filled = [], [], [], False, False
    for j in range(len(cohort.subgroups)):
        for arm, (change, filled) in changes(cohort.of_subgroup(j), plan).items():
            at = j + (0.2 - 0.4 * arm)
            marks += _swarm(change, filled, at, *ARMS[arm])
            places.append(at)
            sizes.append(count(len(change)))
            means.append(fixed(float(change.mean())) if len(change) else MISSING)
            any_own, any_filled = any_own or not filled.all(), any_filled or bool(filled.any())
    if not any_own:
        return None
    marks.sort(key=lambda mark: mark.label == _MEAN)  # over the points, and after the arms in the legend
    start, end = map(plain, plan.response_window)
    return Figure(
        f"Change from baseline to weeks {start}–{end}, by arm",
        Axis(
            "Hollow: the baseline is the subgroup's mean" * bool(any_filled),
            low=-0.5,
            high=len(cohort.subgroups) - 0.5,
            ticks=dict(enumerate(cohort.subgroups)),
        ),
        Axis(f"Change in {label}"),
        marks,
        [AxisRow("Patients", places, sizes, "muted"), AxisRow("Mean", places, means)],
        description="Each point is a patient with a sample in the window. The bars are each arm's "
        f"mean with its 95% interval. {plan.better.capitalize()} is better.",
    )


def changes(cohort: Cohort, plan: AnalysisPlan) -> dict[int, tuple[Floats, Bools]]:
    """By arm of one subgroup: the response statistic's patients' changes, and whose baseline it filled in."""
    data, until = arrays_of(cohort), plan.baseline_days * YEARS_PER["days"]
    start, end = (weeks * YEARS_PER["weeks"] for weeks in plan.response_window)
    change = mean_samples(data, start, end, False) - baselines(data, until)
    filled = np.isnan(mean_samples(data, -math.inf, until, True))
    measured = {arm: (cohort.arm == arm) & ~np.isnan(change) for arm in ARMS}
    return {arm: (change[own], filled[own]) for arm, own in measured.items()}


def _swarm(values: Floats, filled: Bools, at: float, name: str, colour: int) -> list[Mark]:
    drawn = np.argsort(values)[np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).astype(int)]
    # Steps of the golden ratio spread neighbours apart, the same way every time.
    x, y = at + 0.2 * (np.arange(len(drawn)) * 0.618034 % 1 - 0.5), values[drawn]
    marks: list[Mark] = [
        Points(x[part], y[part], colour=colour, size=6, opacity=0.7, hollow=hollow, label=name)
        for hollow, part in ((False, ~filled[drawn]), (True, filled[drawn]))
    ]
    if len(values) > 1:
        mean, margin = (
            values.mean(),
            stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)),
        )
        marks += [
            ErrorBars([at], [mean - margin], [mean + margin], colour="text", label=_MEAN),
            Points([at], [mean], colour="text", symbol="diamond", label=_MEAN),
        ]
    return marks
