"""The figures of a scenario: the survival and the biomarker that it implies in one subgroup."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from core.report.figure import Axis, Figure, Line, Mark, Rule
from core.report.numbers import fixed, percent, plain
from core.report.sentences import ARMS
from core.report.tables import Table

if TYPE_CHECKING:
    from core.simulation.preview import SubgroupPreview

# Each arm's place in a pair, its name and its colour.


def survival_figure(name: str, found: SubgroupPreview) -> Figure:
    curves = [
        Line(found.times, found.survival[arm], label=label, colour=colour)
        for arm, (label, colour) in ARMS.items()
    ]
    return Figure(
        f"Survival in {name}",
        Axis("Years from entry", low=0, high=float(found.times[-1])),
        Axis("Without the event", low=0, high=1, percent=True),
        [Rule(y=0.5, dash="dot"), *curves],
        description="The true curves, averaged over the patients' biomarkers and without dropout.",
    )


def trajectory_figure(name: str, found: SubgroupPreview) -> Figure:
    marks: list[Mark] = []
    # Beyond the last sample the means would run on, and flatten the early weeks that matter most.
    last = max((times.max(initial=0.0) for _, times, _ in found.trajectories), default=0.0)
    shown = np.searchsorted(found.times, last or np.inf) + 1
    years = found.times[:shown]
    for arm, (_, colour) in ARMS.items():
        own = [(times, values) for each, times, values in found.trajectories if each == arm]
        if own:
            x, y = (
                np.concatenate([np.append(part, np.nan) for part in parts])
                for parts in zip(*own, strict=True)
            )
            marks.append(Line(x, y, colour=colour, dash="solid", width=1, opacity=0.45))
    marks += [
        Line(years, found.mean_biomarker[arm][:shown], label=f"{label}, mean", colour=colour, width=2.5)
        for arm, (label, colour) in ARMS.items()
    ]
    if found.mean_reading is not None:
        label = "Experimental, as measured"
        marks.append(
            Line(years, found.mean_reading[:shown], label=label, colour=ARMS[1][1], dash="dot", width=2.5)
        )
    if found.detection_limit is not None:
        marks.append(
            Rule(y=found.detection_limit, label=f"Detection limit ({percent(found.not_detected, 0)} below)")
        )
    return Figure(
        f"Biomarker in {name}",
        Axis("Years from entry", low=0, high=float(years[-1])),
        Axis("Biomarker"),
        marks,
        description="Thin lines join the samples of some simulated patients, until their event or last "
        "visit. The mean is that of the true biomarker in all who entered, as if none had the event.",
    )


def preview_table(previews: dict[str, SubgroupPreview], horizon: float) -> Table:
    def median(found: SubgroupPreview, arm: int) -> str:
        years = found.median[arm]
        return f">{fixed(found.times[-1])}" if years is None else fixed(years)

    rows = [
        (name, median(found, 1), median(found, 0), fixed(found.rmst_difference, 3))
        for name, found in previews.items()
    ]
    gain = f"RMST difference to {plain(horizon)} years, Δ"
    return Table("Survival, in years", ("Subgroup", "Median, experimental", "Median, control", gain), rows)


def preview_sentence(previews: dict[str, SubgroupPreview]) -> str:
    name, found = next(iter(previews.items()))
    control, experimental = (
        f"over {fixed(found.times[-1])}" if years is None else fixed(years) for years in found.median
    )
    return f"In {name}, median survival is {experimental} years with treatment and {control} without."
