"""The joint model's survival curves over the Kaplan–Meier ones."""

from dataclasses import replace

import numpy as np

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate
from core.report.data.figures import survival_figure
from core.report.figure import Figure, Line
from core.study.methods import TRAITS


def fitted_survival_figure(cohort: Cohort, population: int, estimate: Estimate) -> Figure:
    """Only a fitted joint model has curves of its own."""
    figure = survival_figure(cohort, population)
    if not TRAITS[estimate.method].joint_model or not estimate.ok:
        return figure
    from core.estimation.joint.curves import fitted_parameters, survival

    model, years = fitted_parameters(estimate), np.linspace(0, cohort.time.max(), 80)
    observed = [replace(mark, width=1.2) if isinstance(mark, Line) else mark for mark in figure.marks]
    fitted = [
        Line(12 * years, survival(model, arm, years), colour=1 - arm, width=3.2, opacity=0.55, label=label)
        for arm, label in ((1, "Experimental, fitted"), (0, "Control, fitted"))
    ]
    description = f"{figure.description} The thick, smooth curves are the joint model's."
    return replace(figure, marks=[*observed, *fitted], description=description)
