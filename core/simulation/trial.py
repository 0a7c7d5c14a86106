"""Whole trials, through the estimators and the decision rule that real data meet."""

import math
from typing import Any, NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.design.ledger import CONTINUE, EFFICACY, LOOK, NO_DECISION, NON_BINDING, Ledger, Rules
from core.estimation.signature import ESTIMATE, OK, SE, STATUS, Estimator
from core.literals import any_int
from core.monitoring.rule import BY_THRESHOLD, take_look
from core.monitoring.stagewise import as_extreme, benefit_at, selection_limit
from core.simulation.cut import cut_at
from core.simulation.patients import recruit
from core.simulation.random import branch
from core.simulation.results import EFFICACY_BOUND, FUTILITY_BOUND, PATH_SIZE, YEARS, Z
from core.simulation.world import Records, World

_PRIMARY, _FALLBACK = range(2)


class Protocol(NamedTuple):
    """One method's plan, and the truth that its results are held against."""

    rules: Rules
    events: Ints  # by look
    options: Floats
    sign: float  # of an estimate that means benefit
    has_fallback: bool
    visits_read: int
    null: Bools  # by mask: whether rejecting there is an error
    target: Floats  # by mask: the true benefit, or nan where the scenario does not state it


@kernel
def run_trials(
    primary: Estimator,
    fallback: Estimator,
    world: World,
    protocol: Protocol,
    seed: int,
    first: int,
    patients: Records,
    outcomes: Records,
    first_z: Floats,
    paths: Floats,
) -> None:
    """Fill in the results of the trials from index `first` on. `patients` is left with the last one's."""
    rules, subgroups = protocol.rules, len(world.models)
    ledger = np.empty(len(protocol.events), LOOK)
    benefit, information = np.empty(subgroups), np.empty(subgroups)
    events, samples = np.empty(subgroups), np.empty(subgroups)
    for row in range(len(outcomes)):
        trial, outcome = branch(branch(0, seed), first + row), outcomes[row]
        _clear(outcome, first_z[row], paths[row])
        count, when, method, followed, stopped = any_int(0), 0.0, _PRIMARY, (1 << subgroups) - 1, False
        enriched_at = math.inf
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
                    fit = primary if method == _PRIMARY else fallback
                    found = fit(data, protocol.options)
                    benefit[j], information[j] = protocol.sign * found[ESTIMATE], found[SE] ** -2
                    events[j] = np.count_nonzero(data.event)
                    if found[STATUS] != OK and method == _PRIMARY and protocol.has_fallback:
                        j, method = 0, _FALLBACK
                        continue
                    estimated = estimated and found[STATUS] == OK
                j += 1

            if not stopped:
                outcome["looks"], outcome["years"], outcome["patients"] = k + 1, when, count
                outcome["samples"], outcome["events"] = samples.sum(), events.sum()
                outcome["failed"], outcome["ran_out"] = method == _FALLBACK or not estimated, not reached
                outcome["decision"], paths[row, k, YEARS] = NO_DECISION, when
            if not estimated:
                break
            chosen = followed if k else BY_THRESHOLD
            take_look(rules, ledger, k, benefit, information, events, any_int(method), not reached, chosen)
            followed, decision = ledger[k]["selected"], ledger[k]["decision"]
            if not k and followed != (1 << subgroups) - 1:
                enriched_at = when
            if not stopped:
                _note_look(ledger, k, outcome, first_z[row], paths[row, k])
                stopped = decision != CONTINUE
                if stopped and followed:
                    _note_estimates(protocol, ledger, k, outcome)
            outcome["false_rejection"] = decision == EFFICACY and protocol.null[followed]
            # The error rate must hold even if a non-binding bound is overruled, so a true null goes on.
            overruled = rules.futility == NON_BINDING and followed > 0 and protocol.null[followed]
            if decision == EFFICACY or ledger[k]["last"] or (decision != CONTINUE and not overruled):
                break


@kernel(inline="always")
def _clear(outcome: Any, first_z: Floats, path: Floats) -> None:
    outcome["naive"] = outcome["se"] = outcome["adjusted"] = math.nan
    outcome["selected"], outcome["false_rejection"], outcome["covered"] = -1, False, False
    for j in range(len(first_z)):
        first_z[j] = math.nan
    for k in range(len(path)):
        for place in range(PATH_SIZE):
            path[k, place] = math.nan


@kernel(inline="always")
def _note_look(ledger: Ledger, k: int, outcome: Any, first_z: Floats, step: Floats) -> None:
    look = ledger[k]
    outcome["selected"], outcome["decision"] = look["selected"], look["decision"]
    step[Z] = look["z"][look["selected"]] if look["selected"] else math.nan
    step[FUTILITY_BOUND], step[EFFICACY_BOUND] = look["futility"], look["efficacy"]
    for j in range(len(first_z)):
        first_z[j] = ledger[0]["z"][1 << j]


@kernel(inline="always")
def _note_estimates(protocol: Protocol, ledger: Ledger, k: int, outcome: Any) -> None:
    rules, mask = protocol.rules, ledger[k]["selected"]
    outcome["se"] = 1 / math.sqrt(ledger[k]["information"][mask])
    outcome["naive"] = ledger[k]["z"][mask] * outcome["se"]
    if not ledger[k]["irregular"]:
        limit = selection_limit(rules, ledger)
        outcome["adjusted"] = benefit_at(rules, ledger, k, limit, 0.5)
        if not math.isnan(protocol.target[mask]):
            outcome["covered"] = 0.025 <= as_extreme(rules, ledger, k, limit, protocol.target[mask]) <= 0.975
