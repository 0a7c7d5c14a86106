"""Conditional power at the benefits that are reported, however a kind of design works it out."""

from collections.abc import Callable

import numpy as np

from core.design.design import Design
from core.monitoring.look import ConditionalPower
from core.study.populations import mean_effect


def power_over_benefits(
    design: Design, mask: int, observed: float, power: Callable[[float], float]
) -> ConditionalPower:
    planned = mean_effect(design.prevalence, design.alternative, mask)
    low, high = min(-design.effect / 2, observed), max(1.5 * design.effect, 1.2 * observed)
    curve = np.linspace(low, high, 61).tolist()
    return ConditionalPower(
        power(planned), power(observed), planned, observed, tuple(curve), tuple(map(power, curve))
    )
