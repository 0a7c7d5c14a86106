"""A design beside fixed trials, and the search for the selection probability that costs least."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from core.design.design import Design
from core.design.origin import origin_of
from core.design.threshold.solve import solve_threshold
from core.problems import InputError, Progress, no_progress
from core.study.model import AnalysisPlan, DesignInputs, Study
from core.study.plan import plan_of
from core.study.populations import FULL

_HIGHEST_POWER = 0.9999


@dataclass(frozen=True)
class FixedTrial:
    """A trial with one analysis, in one population."""

    population: str
    events_exact: float
    events: int
    overall_power: float


@dataclass(frozen=True)
class Tried:
    """The inputs that give the wanted overall power at one selection probability, and their design."""

    inputs: DesignInputs
    design: Design


@dataclass(frozen=True)
class Search:
    overall_power: float
    tried: tuple[Tried, ...]  # in order of selection probability
    best: Tried


def fixed_trials(design: Design) -> tuple[FixedTrial, FixedTrial]:
    """Trials in all patients and in the first subgroup, with the design's α and overall power."""
    quantile = NormalDist().inv_cdf
    success = min(max(design.overall_power, design.alpha), 1 - 1e-12)
    drift = quantile(1 - design.alpha) + quantile(success)

    def trial(population: str, m: float, benefit: float) -> FixedTrial:
        events = m * (drift / benefit) ** 2
        return FixedTrial(population, events, math.ceil(events), success)

    full_m = float(np.dot(design.prevalence, design.events_per_information))
    return (
        trial(FULL, full_m, design.prevalence[0] * design.effect),
        trial(design.subgroups[0], design.events_per_information[0], design.effect),
    )


def search_selection_probability(
    inputs: DesignInputs, design: Design, overall_power: float, progress: Progress = no_progress
) -> Search:
    """The ψ with the fewest expected events under the design alternative, at this overall power.

    At each ψ the power given selection is whatever gives the overall power; m stays the design's.
    """
    if not design.alpha < overall_power < 1:
        raise InputError("The overall chance of success must be above α and below 1, such as 0.7.")
    free = replace(inputs, threshold=None, events=None, events_per_information=design.events_per_information)
    tried: dict[float, Tried] = {}

    def cost(probability: float) -> float:
        progress(min(len(tried) / 30, 0.95), "Trying selection probabilities")
        found = _with_overall_power(
            replace(free, selection_probability=float(probability)), design, overall_power
        )
        if found is None:
            return 1e12
        tried[probability] = found
        return found.design.expected_events

    grid = np.linspace(0.5 ** len(design.subgroups), 1, 26)
    costs = [cost(probability) for probability in grid[1:-1]]
    if not tried:
        raise InputError(
            f"No selection probability gives an overall chance of success of {overall_power:g} with these "
            "inputs. Ask for another, or move any extra looks later."
        )
    around = int(np.argmin(costs))
    minimize_scalar(cost, bounds=(grid[around], grid[around + 2]), method="bounded", options={"xatol": 1e-3})
    ordered = tuple(tried[probability] for probability in sorted(tried))
    return Search(overall_power, ordered, min(ordered, key=lambda found: found.design.expected_events))


def _with_overall_power(inputs: DesignInputs, like: Design, overall_power: float) -> Tried | None:
    def solved(power: float) -> Tried:
        changed = replace(inputs, power=power)
        plan = plan_of(Study(design=changed, analysis=AnalysisPlan(like.method)))
        return Tried(changed, replace(solve_threshold(plan, like.effect), origin=origin_of(changed)))

    def excess(power: float) -> float:
        # Too low a power has no design, as the first look alone exceeds it.
        try:
            return solved(power).design.overall_power - overall_power
        except InputError:
            return -1.0

    # Success needs the first subgroup to be kept, which happens with probability ψ^(1/J).
    if inputs.selection_probability ** (1 / len(inputs.subgroups)) <= overall_power:
        return None
    with suppress(ValueError, InputError):  # no change of sign, or a root at the edge of the designs
        found = solved(brentq(excess, overall_power, _HIGHEST_POWER, xtol=1e-6))
        if abs(found.design.overall_power - overall_power) < 1e-4:
            return found
    return None
