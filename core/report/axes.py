"""The axis of a true effect, on either scale."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Floats
from core.report.figure import Axis
from core.report.sentences import given_level
from core.study.methods import Method, is_ratio


def effect_axis(method: Method, subgroup: str) -> Axis:
    """Benefit rises to the right, or upwards."""
    if is_ratio(method):
        return Axis(f"True hazard ratio in {subgroup}{given_level(method)}", log=True, reverse=True)
    return Axis(f"True RMST difference in {subgroup} (years)")


def on_effect_axis(method: Method, benefit: ArrayLike) -> Floats:
    benefits = np.atleast_1d(np.asarray(benefit, dtype=float))
    return np.exp(-benefits) if is_ratio(method) else benefits
