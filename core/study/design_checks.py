"""Checks of the design's inputs, each with the key to change."""

import math
from itertools import pairwise
from statistics import NormalDist

from core.problems import InputError
from core.study.model import DesignInputs

MOST_LOOKS = 5
MOST_EVENTS = 1_000_000


def check_error_rates(inputs: DesignInputs) -> None:
    if not 1e-6 <= inputs.alpha < 0.5:
        raise InputError(
            "The one-sided α must be from 0.000001 to below 0.5: write 2.5% as 0.025.", "design.alpha"
        )
    if not inputs.alpha < inputs.power <= 0.9999:
        raise InputError("The power must be above α and at most 0.9999: write 90% as 0.9.", "design.power")


def threshold_of(inputs: DesignInputs) -> float:
    """ζ, as given, or such that the first subgroup alone is selected with probability ψ."""
    if inputs.threshold is not None:
        if not -10 <= inputs.threshold <= 10:
            raise InputError("The threshold is a Z value: give one from −10 to 10.", "design.threshold")
        return float(inputs.threshold)
    count = len(inputs.subgroups)
    if not 0.5**count < inputs.selection_probability < 1:
        raise InputError(
            f"With {count} subgroups the selection probability must be above {0.5**count:g} and below 1.",
            "design.selection_probability",
        )
    return NormalDist().inv_cdf(min(inputs.selection_probability ** (1 / count), 1 - 1e-16))


def log_hazard_ratio_of(inputs: DesignInputs) -> float | None:
    """The design's log hazard ratio, from either of its keys."""
    value, ratio = inputs.log_hazard_ratio, inputs.hazard_ratio
    if ratio is not None:
        if not 0.0001 <= ratio <= 1 - 1e-9:
            raise InputError(
                "A benefit is a hazard ratio between 0 and 1, such as 0.6.", "design.hazard_ratio"
            )
        if value is not None and abs(value - math.log(ratio)) > 1e-3:
            raise InputError(
                "The hazard ratio and its logarithm disagree. Keep only one.", "design.hazard_ratio"
            )
        return math.log(ratio) if value is None else value
    if value is not None and not -10 <= value <= -1e-9:
        raise InputError(
            "A benefit is a negative log hazard ratio, such as −0.5, and not below −10.",
            "design.log_hazard_ratio",
        )
    return value


def checked_timing(inputs: DesignInputs) -> tuple[float, ...]:
    timing, key = inputs.timing, "design.timing"
    if len(timing) > MOST_LOOKS - 2:
        raise InputError(
            f"A design has at most {MOST_LOOKS} looks: list at most {MOST_LOOKS - 2} extra ones.", key
        )
    if not all(earlier < later for earlier, later in pairwise((0, *timing, 1))):
        raise InputError(
            "Extra looks are shares of the last look's events: list them in rising order, above 0 and below 1.",
            key,
        )
    return timing


def checked_events(inputs: DesignInputs) -> tuple[int, ...]:
    """No count, that of the first look, or those of the first and the last."""
    events = inputs.events or ()
    if len(events) > 2:
        raise InputError(
            "Give the events of the first and the last look only; the timing places any others.",
            "design.events",
        )
    if not all(1 <= count <= MOST_EVENTS for count in events):
        raise InputError(f"Numbers of events must be from 1 to {MOST_EVENTS:,}.", "design.events")
    return events


def checked_events_per_information(inputs: DesignInputs) -> tuple[float, ...] | None:
    given, count, key = inputs.events_per_information, len(inputs.subgroups), "design.events_per_information"
    if given is None:
        return None
    values = given if isinstance(given, tuple) else (given,) * count
    if len(values) != count:
        raise InputError(f"Give the events per unit of information for each of the {count} subgroups.", key)
    if not all(1e-6 <= value <= 1e6 for value in values):
        raise InputError(
            "Events per unit of information must be positive; for Cox at 1:1 they are near 4.", key
        )
    return tuple(float(value) for value in values)
