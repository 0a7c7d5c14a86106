"""Operating characteristics from single trials, each with its Monte Carlo error."""

import math

import numpy as np

from core.arrays import Bools, Floats
from core.design.design import Design
from core.design.ledger import EFFICACY, FUTILITY, NO_DECISION, finite
from core.design.normal import quantile
from core.simulation.results import Accuracy, Measured, MethodSummary, Trials
from core.simulation.trial import Protocol
from core.study.populations import NONE, populations


def summarise(trials: Trials, design: Design, protocol: Protocol) -> MethodSummary:
    outcome = trials.outcome
    selected, decision = outcome["selected"], outcome["decision"]
    rejected = decision == EFFICACY
    at_look = [outcome["looks"] == k + 1 for k in range(design.looks)]
    target = protocol.target[np.maximum(selected, 0)]
    naive, adjusted = outcome["naive"] - target, outcome["adjusted"] - target
    naive_covers = np.abs(naive) <= quantile(0.975) * outcome["se"]
    stated = not np.isnan(protocol.target[-1])
    return MethodSummary(
        selection={
            name: share(selected == mask)
            for name, mask in (populations(design.subgroups) | {NONE: 0}).items()
        },
        reject_any=share(rejected),
        fwer=share(outcome["false_rejection"]),
        power=share(rejected[selected == 1]),
        overall_power=share(rejected & ~protocol.null[np.maximum(selected, 0)]),
        stop_efficacy=tuple(share(here & rejected) for here in at_look),
        stop_futility=tuple(share(here & (decision == FUTILITY)) for here in at_look),
        failed_fits=share(outcome["failed"]),
        no_decision=share(decision == NO_DECISION),
        events_ran_out=share(outcome["ran_out"]),
        patients=mean(outcome["patients"]),
        events=mean(outcome["events"]),
        visits_per_patient=mean(outcome["samples"] / outcome["patients"]),
        years=mean(outcome["years"]),
        naive=_accuracy(protocol.sign * naive, naive_covers) if stated else None,
        adjusted=_accuracy(protocol.sign * adjusted, outcome["covered"]) if stated else None,
    )


def share(happened: Bools) -> Measured:
    count = len(happened)
    if not count:
        return Measured(None, None, 0)
    value = int(np.count_nonzero(happened)) / count
    return Measured(value, math.sqrt(value * (1 - value) / count), count)


def mean(values: Floats) -> Measured:
    count = len(values)
    se = finite(values.std(ddof=1) / math.sqrt(count)) if count > 1 else None
    return Measured(finite(values.mean()) if count else None, se, count)


def median(values: Floats) -> Measured:
    """Its error comes from the order statistics two binomial standard errors to either side."""
    count = len(values)
    if not count:
        return Measured(None, None, 0)
    ordered = np.sort(values)
    middle = (float(ordered[(count - 1) // 2]) + float(ordered[count // 2])) / 2
    reach = math.isqrt(count)
    if count < 10:
        return Measured(finite(middle), None, count)
    low, high = float(ordered[count // 2 - reach]), float(ordered[count // 2 + reach])
    return Measured(finite(middle), finite((high - low) * math.sqrt(count) / (4 * reach)), count)


def _accuracy(error: Floats, covered: Bools) -> Accuracy:
    has = ~np.isnan(error)
    return Accuracy(median(error[has]), share(covered[has]))
