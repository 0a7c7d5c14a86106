"""From the plan to the guided design's events and boundaries; see "The guided design" in docs/methods.md."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.design.design import Candidate, Design
from core.design.events import power_reached_already, rounded_up, solve_last_events
from core.design.guided.sequential_test import TEST_LOOK, chance_of_rejecting, reaching, set_bound
from core.design.ledger import Ledger, finite
from core.design.spending import spending_rule
from core.problems import InputError, Notice
from core.study.design_checks import MOST_EVENTS
from core.study.plan import TrialPlan
from core.study.populations import members, population_words, populations
from core.words import listed


@dataclass(frozen=True)
class _Schedule:
    """All of a design but the events of its last look."""

    plan: TrialPlan
    effect: float
    events_per_information: float
    first_events: float

    @property
    def fewest_last_events(self) -> float:
        return self.first_events / min((*self.plan.timing, 1.0))

    def events(self, population: str, last: float) -> tuple[float, ...]:
        plan = self.plan
        share = sum(plan.prevalence[j] for j in members(populations(plan.subgroups)[population]))
        return (self.first_events * share / plan.prevalence[0], *(part * last for part in plan.timing), last)

    def test(self, population: str, last: float) -> Ledger:
        """The population's own test, with every look on time."""
        ledger = np.zeros(self.plan.looks, TEST_LOOK)
        ledger["events"] = self.events(population, last)
        ledger["information"] = ledger["events"] / self.events_per_information
        level = self.plan.alpha * self.plan.alpha_shares[population]
        ledger["efficacy"], ledger["alpha_spent"], ledger["spending_time"] = math.inf, level, 1.0
        for k in range(len(ledger)):
            set_bound(ledger, k, level, spending_rule(self.plan.alpha_spending), last)
            if ledger[k]["last"]:
                break
        return ledger

    def power(self, last: float) -> float:
        ledger = self.test(self.plan.subgroups[0], last)
        return chance_of_rejecting(reaching(ledger, 0, self.effect), ledger, 0, self.effect)


def solve_guided(plan: TrialPlan, effect: float) -> Design:
    """The design in which the first subgroup's own test finds a log hazard ratio of −`effect`."""
    assert plan.events_per_information  # this kind's plan always has one
    first, m = plan.subgroups[0], plan.events_per_information[0]
    first_events = plan.events[0] if plan.events else m * plan.first_look_information(effect)
    schedule = _Schedule(plan, effect, m, first_events)
    last = _checked_last(schedule) if len(plan.events) == 2 else _solved_last(schedule)
    candidates = {name: _candidate(schedule, name, last) for name in plan.alpha_shares}
    own, exact = candidates[first], (float(first_events), *schedule.events(first, last)[1:])
    return Design(
        kind=plan.kind,
        method=plan.method,
        subgroups=plan.subgroups,
        prevalence=plan.prevalence,
        allocation_ratio=plan.allocation_ratio,
        alpha=plan.alpha,
        target_power=plan.power,
        effect=effect,
        threshold=plan.threshold,
        keep_if=plan.keep_if,
        candidates=candidates,
        futility_rule=plan.futility,
        alpha_spending=plan.alpha_spending,
        beta_spending=plan.beta_spending,
        events_per_information=(m,) * len(plan.subgroups),
        events_exact=exact,
        events=own.events,
        max_information=last / m,
        information={name: tuple(count / m for count in schedule.events(name, last)) for name in candidates},
        spending_time=own.spending_time,
        efficacy=own.efficacy,
        futility=(None,) * plan.looks,
        alpha_spent=own.alpha_spent,
        beta_spent=(0.0,) * plan.looks,
        power=schedule.power(last),
        power_assumed=False,
        overall_power=math.nan,
        selection={},
        expected_events=math.nan,
        origin={},
        notices=_notices(plan, candidates),
    )


def _candidate(schedule: _Schedule, population: str, last: float) -> Candidate:
    ledger = schedule.test(population, last)
    return Candidate(
        share=schedule.plan.alpha_shares[population],
        events=tuple(map(rounded_up, ledger["events"])),
        spending_time=tuple(ledger["spending_time"].tolist()),
        efficacy=tuple(map(finite, ledger["efficacy"])),
        alpha_spent=tuple(ledger["alpha_spent"].tolist()),
    )


def _checked_last(schedule: _Schedule) -> float:
    last = schedule.plan.events[1]
    if last <= schedule.fewest_last_events * (1 + 1e-12):
        raise InputError(
            "Every later look must have more events than the first. Raise the last look's events above "
            f"{math.floor(schedule.fewest_last_events + 1e-9)}, or lower the first look's"
            + (", or move the extra looks later." if schedule.plan.timing else "."),
            "design.events",
        )
    return float(last)


def _solved_last(schedule: _Schedule) -> float:
    plan, fewest = schedule.plan, schedule.fewest_last_events * (1 + 1e-6)
    if fewest < MOST_EVENTS and schedule.power(fewest) >= plan.power:
        alone = replace(schedule, plan=replace(plan, timing=()))
        by_timing = bool(plan.timing) and alone.power(alone.fewest_last_events * (1 + 1e-6)) < plan.power
        raise power_reached_already(plan, f"the patients of {plan.subgroups[0]}", by_timing)
    return solve_last_events(schedule.power, fewest, plan.power)


def _notices(plan: TrialPlan, candidates: dict[str, Candidate]) -> tuple[Notice, ...]:
    notices = []
    if early := [name for name, found in candidates.items() if found.events[0] >= found.events[1]]:
        message = (
            f"If {listed(map(population_words, early), 'or')} is selected, it is expected to have the second "
            "look's events at the first look already, so its test cannot run as planned. Plan an earlier first "
            "look, or later ones after it."
        )
        notices.append(Notice("candidate-ends-early", message, prominent=True))
    if (total := math.fsum(plan.alpha_shares.values())) < 1 - 1e-3:
        message = f"The shares add up to {total:.3g}, so only {total * plan.alpha:.4g} of α = {plan.alpha:g} is used."
        notices.append(Notice("alpha-unspent", message))
    return tuple(notices)
