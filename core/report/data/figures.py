"""Figures and tables that describe a cohort, for the window and for reports. No Qt."""

import numpy as np

from core.data.cohort import Cohort
from core.data.summary import counts, group, kaplan_meier, median_trajectory, numbers_at_risk, trajectories
from core.report.figure import Axis, AxisRow, Figure, Line, Mark, Points
from core.report.numbers import count, fixed, plain
from core.report.sentences import ARMS, population_label
from core.study.mapping import SamplesSource
from core.study.populations import population_name

_MOST_POINTS = 600
_MOST_SAMPLES = 900


def population_title(cohort: Cohort, population: int) -> str:
    return population_label(population_name(cohort.subgroups, population))


def survival_figure(cohort: Cohort, population: int) -> Figure:
    """Kaplan–Meier curves by arm. `population` is a mask of subgroups; all share one time axis."""
    longest = 12 * float(cohort.time.max(initial=1 / 12))
    step = next((step for step in (1, 2, 3, 6, 12, 24, 60) if longest < 7 * step), 12 * (longest // 72 + 1))
    ticks = np.arange(0, longest + 1e-6, step)
    marks: list[Mark] = []
    rows = []
    for arm, (name, colour) in ARMS.items():
        own = group(cohort, population, arm)
        curve = kaplan_meier(own)
        # Beyond a few hundred steps, more would be finer than a pixel.
        kept = _thinned(np.arange(len(curve.time)))
        censored = _thinned(curve.censored, _MOST_POINTS // 3)
        marks.append(Line(12 * curve.time[kept], curve.share[kept], steps=True, label=name, colour=colour))
        marks.append(
            Points(12 * curve.time[censored], curve.share[censored], symbol="tick", colour=colour, size=7)
        )
        rows.append(
            AxisRow(name, ticks, [count(at_risk) for at_risk in numbers_at_risk(own, ticks / 12)], colour)
        )
    return Figure(
        population_title(cohort, population),
        Axis("Months from entry", low=0, high=1.02 * longest, ticks={float(at): plain(at) for at in ticks}),
        Axis("Event-free", low=0, high=1.02, percent=True),
        marks,
        rows,
        description="Kaplan–Meier curves by arm. Ticks mark censoring; the numbers at risk are below.",
    )


def _thinned(indices: np.ndarray, most: int = _MOST_POINTS) -> np.ndarray:
    return indices if len(indices) <= most else indices[np.linspace(0, len(indices) - 1, most).astype(int)]


def value_label(source: SamplesSource | None) -> str:
    if source is None:
        return "Biomarker"
    parameter = next((kept for name, kept in source.where.items() if name.upper() == "PARAMCD"), ())
    name = str(parameter[0]) if len(parameter) == 1 else source.value or "Biomarker"
    return name if source.transform == "none" else f"{source.transform}({name})"


def trajectory_figure(cohort: Cohort, population: int, label: str = "Biomarker") -> Figure:
    """Each patient's samples as a faint path, under each arm's running median."""
    paths: list[Mark] = []
    medians: list[Mark] = []
    drawn = sampled = 0
    for arm, (name, colour) in ARMS.items():
        own = group(cohort, population, arm)
        time, value, patients = trajectories(own, _MOST_SAMPLES)
        drawn, sampled = drawn + patients, sampled + int(np.count_nonzero(np.diff(own.sample_start)))
        opacity = 0.22 if patients > 30 else 0.45
        paths.append(Line(12 * time, value, colour=colour, width=1, dash="solid", opacity=opacity))
        lone = own.sample_start[:-1][np.diff(own.sample_start) == 1][:_MOST_POINTS]
        paths.append(
            Points(12 * own.sample_time[lone], own.sample_value[lone], colour=colour, size=4, opacity=0.4)
        )
        time, value = median_trajectory(own)
        medians.append(Line(12 * time, value, colour=colour, width=3, label=f"{name}, median"))
    some = f" ({count(drawn)} of {count(sampled)} patients drawn)" if drawn < sampled else ""
    return Figure(
        population_title(cohort, population) + some,
        _spanning("Months from entry", 12 * cohort.sample_time),
        _spanning(label, cohort.sample_value),
        [*paths, *medians],
        description="Each patient's samples, and the median of all samples over time, by arm.",
    )


def _spanning(label: str, values: np.ndarray) -> Axis:
    """An axis for the whole cohort's values, so that subgroups side by side can be compared."""
    if not len(values) or not np.ptp(values):
        return Axis(label)
    margin = 0.03 * float(np.ptp(values))
    return Axis(label, low=float(values.min()) - margin, high=float(values.max()) + margin)


def count_table(cohort: Cohort, by_arm: bool = True) -> tuple[list[str], list[list[str]]]:
    """Headers and rows: each subgroup, by arm or with both together, then everyone."""
    arms: dict[int | None, str] = {arm: name for arm, (name, _) in ARMS.items()} if by_arm else {None: "Both"}
    everyone = 2 ** len(cohort.subgroups) - 1
    groups = [
        (subgroup, name, group(cohort, 1 << index, arm))
        for index, subgroup in enumerate(cohort.subgroups)
        for arm, name in arms.items()
    ]
    rows = []
    for subgroup, arm_name, own in [*groups, (population_title(cohort, everyone), "Both", cohort)]:
        found = counts(own)
        median = fixed(None if found.median_survival is None else 12 * found.median_survival, 1)
        numbers = (found.patients, found.events, found.samples, found.with_two_samples)
        patients, events, samples, twice = map(count, numbers)
        rows.append([subgroup, arm_name, patients, events, median, samples, twice])
    headers = ["Subgroup", "Arm", "Patients", "Events", "Median, months", "Samples", "Sampled twice or more"]
    width = len(headers) if len(cohort.sample_time) else 5
    return headers[:width], [row[:width] for row in rows]
