"""Checks of the design's inputs, each with the key to change."""

import math
from itertools import pairwise

from core.problems import InputError
from core.study.kinds import KINDS
from core.study.methods import METHODS, RESPONSE
from core.study.model import DesignInputs, Spending
from core.study.populations import checked_prevalence, populations, usual_name
from core.words import nearest

MOST_EVENTS = 1_000_000


def check_design(inputs: DesignInputs) -> None:
    checked_prevalence(inputs)
    _check_error_rates(inputs)
    _check_threshold(inputs)
    log_hazard_ratio_of(inputs)
    _check_timing(inputs)
    checked_events(inputs)
    _check_events_per_information(inputs)
    for key in ("alpha_spending", "beta_spending"):
        _check_spending(getattr(inputs, key), len(inputs.timing) + 2, f"design.{key}")
    if not 0.1 <= inputs.allocation_ratio <= 10:
        raise InputError(
            "The allocation ratio is experimental patients for each control patient: give one from 0.1 to 10.",
            "design.allocation_ratio",
        )
    _check_shares(inputs)
    for name in inputs.keep_if:
        if name not in (RESPONSE, *METHODS):
            message = (
                f'"{name}" is not a statistic that can keep a subgroup. {nearest(name, (RESPONSE, *METHODS))}'
            )
            raise InputError(message, "design.keep_if")


def _check_error_rates(inputs: DesignInputs) -> None:
    if not 1e-6 <= inputs.alpha < 0.5:
        raise InputError(
            "The one-sided α must be from 0.000001 to below 0.5: write 2.5% as 0.025.", "design.alpha"
        )
    if not inputs.alpha < inputs.power <= 0.9999:
        raise InputError("The power must be above α and at most 0.9999: write 90% as 0.9.", "design.power")
    if inputs.nominal_alpha is not None and not 1e-6 <= inputs.nominal_alpha <= inputs.alpha:
        raise InputError(
            f"The nominal α must be from 0.000001 to α, which is {inputs.alpha:g}.", "design.nominal_alpha"
        )


def _check_threshold(inputs: DesignInputs) -> None:
    if inputs.threshold is not None:
        if not -10 <= inputs.threshold <= 10:
            raise InputError("The threshold is a Z value: give one from −10 to 10.", "design.threshold")
        return
    count = len(inputs.subgroups)
    if not 0.5**count < inputs.selection_probability < 1:
        raise InputError(
            f"With {count} subgroups the selection probability must be above {0.5**count:g} and below 1.",
            "design.selection_probability",
        )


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


def _check_timing(inputs: DesignInputs) -> None:
    timing, key, most = inputs.timing, "design.timing", KINDS[inputs.kind].most_looks
    if len(timing) > most - 2:
        raise InputError(f"This design has at most {most} looks: list at most {most - 2} extra ones.", key)
    if not all(earlier < later for earlier, later in pairwise((0, *timing, 1))):
        raise InputError(
            "Extra looks are shares of the last look's events: list them in rising order, above 0 and below 1.",
            key,
        )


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


def _check_events_per_information(inputs: DesignInputs) -> None:
    given, count, key = inputs.events_per_information, len(inputs.subgroups), "design.events_per_information"
    if given is None:
        return
    values = given if isinstance(given, tuple) else (given,) * count
    if len(values) != count:
        raise InputError(f"Give the events per unit of information for each of the {count} subgroups.", key)
    if not all(1e-6 <= value <= 1e6 for value in values):
        raise InputError(
            "Events per unit of information must be positive; for Cox at 1:1 they are near 4.", key
        )


def _check_spending(spending: Spending, looks: int, key: str) -> None:
    family, parameter = spending.family, spending.power
    if parameter is not None and family not in ("power", "hwang-shih-decani"):
        raise InputError(f'The "{family}" spending has no parameter. Remove it.', f"{key}.parameter")
    if spending.cumulative is not None and family != "custom":
        raise InputError('Cumulative shares need the family "custom". Change one.', f"{key}.cumulative")
    if family == "power" and not 0 < (parameter or 0) <= 20:
        raise InputError("The spending's power must be above 0 and at most 20.", f"{key}.parameter")
    if family == "hwang-shih-decani" and (parameter is None or abs(parameter) > 40):
        raise InputError(
            "Hwang–Shih–DeCani spending needs a parameter from −40 to 40: −4 is like O'Brien–Fleming, "
            "and 1 like Pocock.",
            f"{key}.parameter",
        )
    if family == "custom":
        _check_cumulative(spending.cumulative or (), looks, f"{key}.cumulative")


def _check_cumulative(shares: tuple[float, ...], looks: int, key: str) -> None:
    if len(shares) == looks - 1 and shares[-1] < 1:
        shares = (*shares, 1.0)
    if len(shares) != looks:
        raise InputError(f"Give {looks} cumulative shares, one for each look.", key)
    if shares[-1] != 1 or shares[-2] >= 1 or any(b < a for a, b in pairwise((0.0, *shares))):
        raise InputError(
            "Cumulative shares are shares of the total error: they must not fall, must stay from 0 to below "
            "1 before the last look, and must end at 1.",
            key,
        )


def _check_shares(inputs: DesignInputs) -> None:
    if not inputs.alpha_shares:
        return
    key, known, first = "design.alpha_shares", populations(inputs.subgroups), inputs.subgroups[0]
    shares = {usual_name(inputs.subgroups, name): share for name, share in inputs.alpha_shares.items()}
    for name, share in shares.items():
        if name not in known:
            raise InputError(
                f'"{name}" has a share of α, but is not a population. {nearest(name, known)}', key
            )
        if share and not 0.001 <= share <= 1:
            raise InputError(f"The share of {name} must be 0, or from 0.001 to 1: write half as 0.5.", key)
    if len(shares) < len(inputs.alpha_shares):
        raise InputError("One population has two shares of α, under two names. Remove one.", key)
    if (total := math.fsum(shares.values())) > 1 + 1e-9:
        raise InputError(
            f"The shares of α add up to {total:.6g}. Lower them, so that they add up to at most 1.", key
        )
    if not shares.get(first):
        raise InputError(
            f"{first} has no share of α, but the events are planned for its test. Give it a share, or list first "
            "the subgroup that is expected to benefit.",
            key,
        )
