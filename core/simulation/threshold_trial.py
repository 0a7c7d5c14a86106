"""Whole trials of the threshold design, through the estimators and the decision rule that real data meet."""

import math
from typing import Any, NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.design.ledger import CONTINUE, EFFICACY, LOOK, NON_BINDING, Ledger, Rules
from core.estimation.signature import ESTIMATE, OK, SE, STATUS, Estimator
from core.literals import any_int
from core.monitoring.fallback_rule import NO_METHOD, PRIMARY, next_method
from core.monitoring.threshold.rule import BY_THRESHOLD, take_look
from core.monitoring.threshold.stagewise import as_extreme, benefit_at, selection_limit
from core.simulation.cut import cut_at
from core.simulation.outcome import clear, note_decision, note_size
from core.simulation.patients import recruit
from core.simulation.random import branch
from core.simulation.world import Records, World


class ThresholdProtocol(NamedTuple):
    """One method's plan, and the truth that its results are held against."""

    rules: Rules
    events: Ints  # by look
    options: Floats
    sign: float  # of an estimate that means benefit
    has_fallback: bool
    visits_read: int
    null: Bools
    target: Floats


@kernel
def run_threshold_trials(
    estimators: tuple[Estimator, ...],
    world: World,
    protocol: ThresholdProtocol,
    seed: int,
    first: int,
    patients: Records,
    outcomes: Records,
    first_z: Floats,
    paths: Floats,
) -> None:
    """Fill in the results of the trials from index `first` on. `patients` is left with the last one's.

    The estimators are the planned method's and the fallback's.
    """
    rules, subgroups = protocol.rules, len(world.models)
    ledger, everyone = np.empty(len(protocol.events), LOOK), (1 << subgroups) - 1
    benefit, information = np.empty(subgroups), np.empty(subgroups)
    events, samples = np.empty(subgroups), np.empty(subgroups)
    for row in range(len(outcomes)):
        trial, outcome = branch(branch(0, seed), first + row), outcomes[row]
        clear(outcome, first_z[row], paths[row])
        count, when, enriched_at = any_int(0), 0.0, math.inf
        method, followed, stopped = any_int(PRIMARY), everyone, False
        for k in range(len(ledger)):
            counted = followed if k else 1
            count, due, reached = recruit(
                world, trial, patients, count, followed, counted, protocol.events[k], enriched_at
            )
            when = max(when, due)

            j, estimated = 0, True
            while j < subgroups:
                if followed >> j & 1:
                    data, samples[j] = cut_at(world, patients, count, j, when, protocol.visits_read)
                    found = estimators[method](data, protocol.options)
                    benefit[j], information[j] = protocol.sign * found[ESTIMATE], found[SE] ** -2
                    events[j] = np.count_nonzero(data.event)
                    if found[STATUS] != OK:
                        following = next_method(method, protocol.has_fallback)
                        if following != NO_METHOD:
                            j, method = 0, following
                            continue
                        estimated = False
                j += 1

            if not stopped:
                note_size(outcome, paths[row, k], k, when, count, samples, events, reached)
                outcome["failed"] = method != PRIMARY or not estimated
            if not estimated:
                break
            chosen = followed if k else BY_THRESHOLD
            take_look(rules, ledger, k, benefit, information, events, method, not reached, chosen)
            followed, decision = ledger[k]["selected"], ledger[k]["decision"]
            if not k:
                enriched_at = math.inf if followed == everyone else when
                for j in range(subgroups):
                    first_z[row, j] = ledger[0]["z"][1 << j]
            if not stopped:
                z = ledger[k]["z"][followed] if followed else math.nan
                note_decision(outcome, paths[row, k], ledger[k], z, ledger[k]["futility"])
                stopped = decision != CONTINUE
                if stopped and followed:
                    _note_estimates(protocol, ledger, k, outcome)
            outcome["false_rejection"] = decision == EFFICACY and protocol.null[followed]
            # The error rate must hold even if a non-binding bound is overruled, so a true null goes on.
            overruled = rules.futility == NON_BINDING and followed > 0 and protocol.null[followed]
            if decision == EFFICACY or ledger[k]["last"] or (decision != CONTINUE and not overruled):
                break


@kernel(inline="always")
def _note_estimates(protocol: ThresholdProtocol, ledger: Ledger, k: int, outcome: Any) -> None:
    rules, mask = protocol.rules, ledger[k]["selected"]
    outcome["se"] = 1 / math.sqrt(ledger[k]["information"][mask])
    outcome["naive"] = ledger[k]["z"][mask] * outcome["se"]
    if not ledger[k]["irregular"]:
        limit = selection_limit(rules, ledger)
        outcome["adjusted"] = benefit_at(rules, ledger, k, limit, 0.5)
        if not math.isnan(protocol.target[mask]):
            outcome["covered"] = 0.025 <= as_extreme(rules, ledger, k, limit, protocol.target[mask]) <= 0.975
