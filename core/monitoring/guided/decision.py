"""A look of the guided design, from its estimates; see "The guided design" in docs/methods.md."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from core.design.design import Design
from core.design.guided.sequential_test import TEST_LOOK
from core.design.ledger import DECISIONS, NO_DECISION, Ledger, finite
from core.estimation.estimate import Estimate, with_unions
from core.monitoring.guided.rule import candidate_within, guided_rules_of, take_guided_look
from core.monitoring.guided.selection import select, selection_notices
from core.monitoring.look import Decision, Guidance, Interval, LookResult, NoDecision, followed
from core.problems import InputError, Notice
from core.study.populations import (
    FULL,
    MOST_SUBGROUPS,
    mask_of,
    members,
    population_name,
    population_words,
    populations,
)


def decide_guided(
    design: Design,
    earlier: Sequence[LookResult],
    estimates: Mapping[str, Estimate],
    final: bool,
    selected: str | None,
    guidance: Guidance,
) -> LookResult:
    k, names, rules = len(earlier), design.subgroups, guided_rules_of(design)
    fitted = _shown(design, followed(design, earlier), estimates)
    selection = None if earlier else select(design, fitted, guidance)
    if selection and selected is None:
        chosen = candidate_within(rules, mask_of(names, selection.kept))
    elif selected in design.candidates:
        chosen = populations(names)[selected]
    else:
        message = f"Look 1 selected {selected}, which now has no share of α. Give it its share again."
        raise InputError(message, "design.alpha_shares")
    name = population_name(names, chosen)

    score, variance, events = np.zeros((3, len(names)))
    for j in members(chosen):
        part = fitted[names[j]]
        score[j], variance[j], events[j] = part.score or 0.0, part.score_variance or 0.0, part.events
    ledger = ledger_of(design, earlier)
    take_guided_look(rules, ledger, k, score, variance, events, final, chosen)
    row = ledger[k]
    if row["decision"] == NO_DECISION:
        raise NoDecision(
            f"{population_words(name)} is selected, but has too few events with both arms at risk for a log-rank test"
        )
    decision, bound = cast(Decision, DECISIONS[row["decision"]]), finite(row["efficacy"])
    look = LookResult(
        number=k + 1,
        method=design.method,
        populations=fitted,
        selected=name,
        kept=tuple(names[j] for j in members(chosen)),
        z=finite(row["z"]),
        efficacy=bound,
        futility=None,
        alpha_spent=float(row["alpha_spent"]),
        beta_spent=0.0,
        decision=decision,
        last=bool(row["last"]),
        irregular=bool(row["irregular"]),
        spending_time=float(row["spending_time"]),
        information={key: found.information for key, found in fitted.items() if found.information},
        events=fitted[name if k else names[0]].events,
        planned_events=design.events[k],
        may_go_on=decision == "continue",
        guided_selection=selection,
        repeated_interval=interval_around(fitted[name], bound) if chosen else None,
    )
    return replace(look, notices=(*selection_notices(design, look), *_notices(design, earlier, look, final)))


def ledger_of(design: Design, looks: Sequence[LookResult]) -> Ledger:
    """The selected population's test, with these looks filled in as they were recorded."""
    ledger = np.zeros(design.looks, TEST_LOOK)
    for row, look in zip(ledger, looks, strict=False):
        row["events"] = look.populations[look.selected].events
        row["information"] = look.information[look.selected]
        row["efficacy"] = math.inf if look.efficacy is None else look.efficacy
        for field in ("z", "spending_time", "alpha_spent", "last", "irregular"):
            row[field] = getattr(look, field)
    return ledger


def interval_around(found: Estimate, reach: float | None) -> Interval:
    """The estimate, and this many standard errors to either side."""
    if found.estimate is None or found.se is None or reach is None:
        return Interval(found.estimate, None, None)
    return Interval(found.estimate, found.estimate - reach * found.se, found.estimate + reach * found.se)


def _shown(
    design: Design, subgroups: Sequence[str], estimates: Mapping[str, Estimate]
) -> dict[str, Estimate]:
    """The followed subgroups and their unions. Many subgroups have hundreds, so then only those that matter."""
    masks, inside = populations(design.subgroups), mask_of(design.subgroups, subgroups)
    given = {name: found for name, found in estimates.items() if masks[name] & inside == masks[name]}
    every = with_unions(given, design.subgroups, design.prevalence)
    if len(design.subgroups) <= MOST_SUBGROUPS:
        return every
    return {name: found for name, found in every.items() if name in (*subgroups, *design.candidates, FULL)}


def _notices(design: Design, earlier: Sequence[LookResult], look: LookResult, final: bool) -> list[Notice]:
    notices, title = [], f"Look {look.number}"
    if look.irregular:
        then, now = earlier[-1].information[look.selected], look.information[look.selected]
        cause = f"its information has not grown ({then:.4g} before, {now:.4g} now)"
        message = (
            f"{title} is irregular, because {'an earlier look was' if earlier[-1].irregular else cause}. Its "
            "correlation with earlier looks is unknown, so it uses a stricter efficacy bound that holds for any "
            "correlation, and it has no conditional power."
        )
        notices.append(Notice("irregular-look", message, prominent=True))
    if look.kept and look.last and look.number < design.looks:
        cause = "it is marked as final" if final else "it has all the events planned for the trial"
        message = (
            f"{title} is the last look, because {cause}. It spends all that is left of this population's α."
        )
        notices.append(Notice("early-last-look", message, prominent=True))
    interval, rejects = look.repeated_interval, look.decision == "efficacy"
    if interval and interval.estimate is None:
        message = (
            f"{title} has no finite hazard ratio in {population_words(look.selected)}, as when one arm has no event "
            "while the other is at risk, and so no interval. The log-rank test needs none: its Z and the "
            "decision stand."
        )
        notices.append(Notice("no-estimate", message, prominent=True))
    elif interval and interval.upper is not None and (interval.upper < 0) != rejects:
        verdict = (
            "includes 1, though the test rejects" if rejects else "excludes 1, but the test does not reject"
        )
        message = (
            f"At look {look.number} the repeated interval of the hazard ratio {verdict}. The interval comes from "
            "the estimate and the test from the score, so they can disagree near the bound. The test decides."
        )
        notices.append(Notice("interval-disagrees", message))
    return notices
