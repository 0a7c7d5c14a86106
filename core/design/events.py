"""The search for the last look's events, which every kind of design makes."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from core.problems import InputError
from core.study.design_checks import MOST_EVENTS
from core.study.plan import TrialPlan


def solve_last_events(power_at: Callable[[float], float], fewest: float, power: float) -> float:
    """The events that give `power`, where `fewest` give less."""
    low = fewest
    while low < MOST_EVENTS:
        if power_at(2 * low) >= power:
            return float(brentq(lambda last: power_at(last) - power, low, 2 * low, rtol=1e-10))
        low *= 2
    raise InputError(
        f"This design needs more than {MOST_EVENTS:,} events. Plan for a larger effect or a lower power.",
        "design.power",
    )


def power_reached_already(plan: TrialPlan, patients: str, by_timing: bool) -> InputError:
    """Why there is no design, when the fewest last events that are allowed give more than the power."""
    if by_timing:
        return InputError(
            f"The extra look at {plan.timing[0]:g} would come before {patients} have their events of the first "
            "look. Move it later.",
            "design.timing",
        )
    if plan.events:
        key, words = "events", "first look's events"
    elif plan.selection_probability is None:
        key, words = "threshold", "threshold"
    else:
        key, words = "selection_probability", "selection probability"
    return InputError(
        f"There is no such design: the power is already reached with the events that {patients} have at the "
        f"first look. Lower the {words}, or raise the power.",
        f"design.{key}",
    )


def rounded_up(events: float) -> int:
    return max(math.ceil(events - 1e-9), 1)
