"""A calibration as a figure and a table."""

import numpy as np

from core.report.figure import Axis, ErrorBars, Figure, Line, Mark, Points
from core.report.numbers import count, percent, plain
from core.report.tables import Table
from core.simulation.results import Calibration
from core.study.methods import METHOD_NAMES


def calibration_figure(calibration: Calibration) -> Figure:
    marks: list[Mark] = []
    for j, (name, found) in enumerate(calibration.subgroups.items()):
        m, most = found.events_per_information, max(found.events)
        mean, spread = np.array(found.information), np.array(found.information_sd)
        label = f"{name}: m = {plain(m, 4)}"
        marks += [
            ErrorBars(found.events, mean - spread, mean + spread, colour=j, opacity=0.5, width=1.2),
            Line([0, most], [0, most / m], colour=j, width=1.5, label=label),
            Points(found.events, mean, colour=j, label=label),
        ]
    return Figure(
        f"Information against events: {METHOD_NAMES[calibration.method]}",
        Axis("Events in the subgroup", low=0),
        Axis("Information (mean ± SD)", low=0),
        marks,
        description="Each point is a mean over simulated trials. The line through the origin has slope 1/m.",
    )


def calibration_table(calibration: Calibration) -> Table:
    rows = [
        (
            name,
            plain(found.events_per_information, 4),
            plain(found.se, 2),
            count(found.trials),
            percent(found.failed_fits),
        )
        for name, found in calibration.subgroups.items()
    ]
    return Table(
        "", ("Subgroup", "Events per information, m", "Standard error", "Trials", "Failed fits"), rows
    )
