"""Whole trials of the guided design, through the estimators and the decision rule that real data meet."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.design.guided.sequential_test import TEST_LOOK
from core.design.ledger import CONTINUE, EFFICACY, NO_DECISION
from core.estimation.log_rank import SCORE, SCORE_VARIANCE, score_log_rank
from core.estimation.signature import ESTIMATE, OK, SE, STATUS, Estimator
from core.literals import any_int
from core.monitoring.guided.rule import GuidedRules, candidate_within, kept_by_rule, take_guided_look
from core.simulation.cut import cut_at
from core.simulation.outcome import clear, note_decision, note_size
from core.simulation.patients import recruit
from core.simulation.random import branch
from core.simulation.world import Records, World


class GuidedProtocol(NamedTuple):
    """The plan, and the truth that its results are held against."""

    rules: GuidedRules
    events: Ints  # by look
    options: Floats
    signs: Floats  # by statistic of the rule, of an estimate that means benefit
    test_at: int  # the place of the survival test among those statistics, or −1
    first_visits_read: int
    later_visits_read: int
    null: Bools


@kernel
def run_guided_trials(
    estimators: tuple[Estimator, ...],
    world: World,
    protocol: GuidedProtocol,
    seed: int,
    first: int,
    patients: Records,
    outcomes: Records,
    first_z: Floats,
    paths: Floats,
) -> None:
    """Fill in the results of the trials from index `first` on. `patients` is left with the last one's.

    The estimators are those of the statistics that guide the selection.
    """
    rules, subgroups = protocol.rules, len(world.models)
    ledger, everyone = np.empty(len(protocol.events), TEST_LOOK), (1 << subgroups) - 1
    score, variance = np.empty(subgroups), np.empty(subgroups)
    events, samples = np.empty(subgroups), np.empty(subgroups)
    guides = np.empty((subgroups, len(protocol.signs)))
    for row in range(len(outcomes)):
        trial, outcome = branch(branch(0, seed), first + row), outcomes[row]
        clear(outcome, first_z[row], paths[row])
        count, when, enriched_at, followed = any_int(0), 0.0, math.inf, everyone
        for k in range(len(ledger)):
            counted = followed if k else 1
            count, due, reached = recruit(
                world, trial, patients, count, followed, counted, protocol.events[k], enriched_at
            )
            when = max(when, due)

            visits_read = protocol.later_visits_read if k else protocol.first_visits_read
            for j in range(subgroups):
                if not followed >> j & 1:
                    continue
                data, samples[j] = cut_at(world, patients, count, j, when, visits_read)
                test = score_log_rank(data, protocol.options)
                score[j], variance[j], events[j] = (
                    test[SCORE],
                    test[SCORE_VARIANCE],
                    np.count_nonzero(data.event),
                )
                if k:
                    continue
                first_z[row, j] = score[j] / math.sqrt(variance[j]) if test[STATUS] == OK else math.nan
                outcome["failed"] = outcome["failed"] or test[STATUS] != OK
                for place in range(len(protocol.signs)):
                    if place == protocol.test_at:
                        guides[j, place] = first_z[row, j]
                    else:
                        found = estimators[place](data, protocol.options)
                        z = protocol.signs[place] * found[ESTIMATE] / found[SE]
                        guides[j, place] = z if found[STATUS] == OK else math.nan

            if not k:
                followed = candidate_within(rules, kept_by_rule(rules, guides))
                enriched_at = math.inf if followed == everyone else when
            take_guided_look(rules, ledger, k, score, variance, events, not reached, followed)
            look = ledger[k]
            note_size(outcome, paths[row, k], k, when, count, samples, events, reached)
            # As with real data, a rule that has no statistic at all to go by decides nothing.
            if look["decision"] == NO_DECISION or (not k and np.isnan(guides).all()):
                outcome["failed"] = True
                break
            note_decision(outcome, paths[row, k], look, look["z"], -math.inf)
            if look["decision"] != CONTINUE:
                outcome["false_rejection"] = look["decision"] == EFFICACY and protocol.null[followed]
                if followed:
                    # The one-step estimate, which costs nothing. No decision rests on it.
                    outcome["se"] = 1 / math.sqrt(look["information"])
                    outcome["naive"] = look["z"] * outcome["se"]
                break
