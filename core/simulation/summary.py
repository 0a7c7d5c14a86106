"""Operating characteristics from single trials, each with its Monte Carlo error."""

import math

import numpy as np

from core.arrays import Bools, Floats
from core.design.design import Design
from core.design.ledger import EFFICACY, FUTILITY, NO_DECISION, finite
from core.design.normal import quantile
from core.simulation.results import UNMEASURED, Accuracy, Measured, MethodSummary
from core.simulation.truth import Truth
from core.simulation.world import Records
from core.study.methods import benefit_sign
from core.study.populations import FULL, NONE, populations


def summarise(outcome: Records, design: Design, truth: Truth) -> MethodSummary:
    selected, decision = outcome["selected"], outcome["decision"]
    rejected = decision == EFFICACY
    at_look = [outcome["looks"] == k + 1 for k in range(design.looks)]
    mask, sign, named = np.maximum(selected, 0), benefit_sign(design.method), populations(design.subgroups)
    choices = selectable(design)
    listed = {name: own for name, own in named.items() if name in (*choices, *design.subgroups, FULL)}
    target = truth.target[mask]
    naive, adjusted = outcome["naive"] - target, outcome["adjusted"] - target
    naive_covers = np.abs(naive) <= quantile(0.975) * outcome["se"]
    stated = not np.isnan(truth.target[-1])
    return MethodSummary(
        selection={name: share(selected == own) for name, own in (listed | {NONE: 0}).items()},
        reject_any=share(rejected),
        fwer=share(outcome["false_rejection"]),
        power=share(rejected[selected == 1]),
        overall_power=share(rejected & ~truth.null[mask]),
        stop_efficacy=tuple(share(here & rejected) for here in at_look),
        stop_futility=tuple(share(here & (decision == FUTILITY)) for here in at_look),
        failed_fits=share(outcome["failed"]),
        no_decision=share(decision == NO_DECISION),
        events_ran_out=share(outcome["ran_out"]),
        patients=mean(outcome["patients"]),
        events=mean(outcome["events"]),
        visits_per_patient=mean(outcome["samples"] / np.maximum(outcome["patients"], 1)),
        years=mean(outcome["years"]),
        naive=_accuracy(sign * naive, naive_covers) if stated else None,
        adjusted=_accuracy(sign * adjusted, outcome["covered"]) if stated else None,
        false_claims=share(rejected & truth.no_gain[mask]),
        true_claims=share(rejected & ~truth.no_gain[mask]),
        patients_90th=percentile(outcome["patients"], 0.9),
        true_nulls=tuple(name for name, own in choices.items() if truth.null[own]),
    )


def selectable(design: Design) -> dict[str, int]:
    """The populations that the design can select, with their masks."""
    named = populations(design.subgroups)
    return {name: named[name] for name in named if name in (design.candidates or named)}


def share(happened: Bools) -> Measured:
    count = len(happened)
    if not count:
        return UNMEASURED
    value = int(np.count_nonzero(happened)) / count
    return Measured(value, math.sqrt(value * (1 - value) / count), count)


def mean(values: Floats) -> Measured:
    count = len(values)
    se = finite(values.std(ddof=1) / math.sqrt(count)) if count > 1 else None
    return Measured(finite(values.mean()) if count else None, se, count)


def percentile(values: Floats, below: float) -> Measured:
    """Its error comes from the order statistics two binomial standard errors to either side."""
    count = len(values)
    if not count:
        return UNMEASURED
    ordered, place, spread = np.sort(values), count * below, math.sqrt(count * below * (1 - below))
    value = (float(ordered[math.ceil(place) - 1]) + float(ordered[int(place)])) / 2
    reach = int(2 * spread)
    if count < 10 or int(place) + reach >= count:
        return Measured(finite(value), None, count)
    low, high = float(ordered[int(place) - reach]), float(ordered[int(place) + reach])
    return Measured(finite(value), finite((high - low) * spread / (2 * reach)), count)


def _accuracy(error: Floats, covered: Bools) -> Accuracy:
    has = ~np.isnan(error)
    return Accuracy(percentile(error[has], 0.5), share(covered[has]))
