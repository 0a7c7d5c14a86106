"""From the plan to its events and boundaries; see "Events" in docs/methods.md."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.design.design import Design
from core.design.events import power_reached_already, rounded_up, solve_last_events
from core.design.ledger import FUTILITY_RULES, LOOK, Ledger, Rules, finite
from core.design.spending import spending_rule
from core.design.threshold.boundaries import set_boundaries
from core.design.threshold.characteristics import characteristics
from core.design.threshold.outcomes import power_given_first
from core.problems import InputError, Notice
from core.study.design_checks import MOST_EVENTS
from core.study.methods import is_ratio
from core.study.plan import TrialPlan, plain_events_per_information
from core.study.populations import members, populations


@dataclass(frozen=True)
class _Schedule:
    """All of a design but the events of its last look."""

    rules: Rules
    events_per_information: tuple[float, ...]
    first_events: float
    timing: tuple[float, ...]

    @property
    def fewest_last_events(self) -> float:
        """Every later look must lie beyond the full population's events at the first."""
        return self.first_events / self.rules.prevalence[0] / min((*self.timing, 1.0))

    def events(self, last: float) -> tuple[float, ...]:
        return (self.first_events, *(share * last for share in self.timing), last)

    def planned(self, last: float) -> tuple[Rules, Ledger]:
        shares, m = self.rules.prevalence.tolist(), self.events_per_information
        events = self.events(last)
        ledger = np.zeros(len(events), LOOK)
        full = 2 ** len(shares) - 1
        for mask in range(1, full + 1):
            share = sum(shares[j] for j in members(mask))
            pooled_m = sum(shares[j] * m[j] for j in members(mask)) / share
            ledger["information"][:, mask] = np.array([events[0] * share / shares[0], *events[1:]]) / pooled_m
        rules = self.rules._replace(max_information=float(ledger["information"][-1, full]))
        ledger["spending_time"] = np.minimum(ledger["information"][:, full] / rules.max_information, 1)
        for k in range(len(ledger)):
            set_boundaries(rules, ledger, k)
            if ledger[k]["last"]:
                later = ledger[k + 1 :]
                later["efficacy"], later["futility"] = math.inf, -math.inf
                later["alpha_spent"], later["beta_spent"] = ledger[k]["alpha_spent"], ledger[k]["beta_spent"]
                break
        return rules, ledger

    def power(self, last: float) -> float:
        return power_given_first(*self.planned(last), self.rules.effect)


def solve_threshold(plan: TrialPlan, effect: float) -> Design:
    """The design that finds a benefit `effect` in the first subgroup."""
    schedule = _schedule(plan, effect)
    fixed = plan.events
    last = _checked_last(schedule, fixed[1]) if len(fixed) == 2 else _solved_last(schedule, plan)
    rules, ledger = schedule.planned(last)
    exact = tuple(float(count) for count in schedule.events(last))
    power = power_given_first(rules, ledger, effect)
    beta_spent = np.where(np.maximum.accumulate(ledger["last"]), 1 - power, ledger["beta_spent"])
    design = Design(
        method=plan.method,
        subgroups=plan.subgroups,
        prevalence=tuple(rules.prevalence.tolist()),
        alpha=plan.alpha,
        target_power=plan.power,
        effect=effect,
        threshold=rules.threshold,
        futility_rule=plan.futility,
        alpha_spending=plan.alpha_spending,
        beta_spending=plan.beta_spending,
        events_per_information=schedule.events_per_information,
        events_exact=exact,
        events=tuple(map(rounded_up, exact)),
        max_information=rules.max_information,
        information={
            name: tuple(ledger["information"][:, mask].tolist())
            for name, mask in populations(plan.subgroups).items()
        },
        spending_time=tuple(ledger["spending_time"].tolist()),
        efficacy=tuple(map(finite, ledger["efficacy"])),
        futility=tuple(map(finite, ledger["futility"])),
        alpha_spent=tuple(ledger["alpha_spent"].tolist()),
        beta_spent=tuple(beta_spent.tolist()),
        power=power,
        power_assumed=plan.events_per_information is None,
        overall_power=math.nan,
        selection={},
        expected_events=math.nan,
        origin={},
        allocation_ratio=plan.allocation_ratio,
        nominal_alpha=plan.nominal_alpha,
    )
    found = characteristics(design, design.alternative)
    return replace(
        design,
        overall_power=found.overall_power,
        selection=found.selection,
        expected_events=found.expected_events,
        notices=_notices(design, ledger),
    )


def _schedule(plan: TrialPlan, effect: float) -> _Schedule:
    prevalence, timing, fixed, m = plan.prevalence, plan.timing, plan.events, plan.events_per_information
    if m is None and not fixed:
        raise InputError(
            "Give the events per unit of information (near 4 for Cox at 1:1), or fix the events, or enter a "
            "scenario to calibrate from.",
            "design.events_per_information",
        )
    if m is None:
        m = (fixed[0] / plan.first_look_information(effect),) * len(prevalence)
    rules = Rules(
        prevalence=np.array(prevalence),
        threshold=plan.threshold,
        alpha=plan.nominal_alpha or plan.alpha,
        beta=1.0 - plan.power,
        effect=float(effect),
        max_information=math.nan,
        futility=FUTILITY_RULES.index(plan.futility),
        alpha_spending=spending_rule(plan.alpha_spending),
        beta_spending=spending_rule(plan.beta_spending),
    )
    return _Schedule(rules, m, fixed[0] if fixed else m[0] * plan.first_look_information(effect), timing)


def _checked_last(schedule: _Schedule, last: int) -> float:
    if last <= schedule.fewest_last_events * (1 + 1e-12):
        raise InputError(
            f"All patients together are expected to have {schedule.first_events / schedule.rules.prevalence[0]:.0f} "
            "events at the first look, and every later look must lie beyond that. Raise the last look's events "
            f"above {math.floor(schedule.fewest_last_events + 1e-9)}, or lower the first look's"
            + (", or move the extra looks later." if schedule.timing else "."),
            "design.events",
        )
    return last


def _solved_last(schedule: _Schedule, plan: TrialPlan) -> float:
    fewest = schedule.fewest_last_events * (1 + 1e-6)
    if fewest < MOST_EVENTS and schedule.power(fewest) >= plan.power:
        without = replace(schedule, timing=())
        by_timing = bool(plan.timing) and without.power(without.fewest_last_events * (1 + 1e-6)) < plan.power
        raise power_reached_already(plan, "all patients together", by_timing)
    return solve_last_events(schedule.power, fewest, plan.power)


def _notices(design: Design, ledger: Ledger) -> tuple[Notice, ...]:
    notices = []
    m, plain = design.events_per_information[0], plain_events_per_information(design.allocation_ratio)
    if design.power_assumed:
        message = (
            f"The power is assumed, not shown: the fixed events imply {m:.3g} events per unit of information. "
            "Calibrate or simulate to see whether they are enough."
        )
        notices.append(Notice("power-assumed", message))
    if design.power_assumed and m < plain and is_ratio(design.method):
        message = (
            f"The events imply {m:.3g} events per unit of information, but even Cox at "
            f"{design.allocation_ratio:g}:1 needs about {plain:.3g}. "
            "The trial will have less power than stated: raise the events."
        )
        notices.append(Notice("implied-m-below-4", message, prominent=True))
    if not is_ratio(design.method):
        message = (
            "The joint model's test is a little liberal: in the paper's base case its error rate is about 2.8% "
            "for an α of 2.5%. Its power holds if m was calibrated. With a typed m or fixed events it can be "
            "several points lower, since the information on an RMST difference depends on follow-up too. Simulate "
            "this design before relying on it. Its m is on the scale of years: one meant for a hazard ratio does "
            "not apply."
        )
        notices.append(Notice("rmst-power-approximate", message))
    if (last := int(ledger["last"].argmax()) + 1) < design.looks:
        message = (
            f"As planned, the futility bound meets the efficacy bound at look {last}, so the trial ends there "
            f"and never reaches look {design.looks}. Lower the events."
        )
        notices.append(Notice("ends-early", message, prominent=True))
    if design.alpha_spent[-1] < design.boundary_alpha * (1 - 1e-6):
        message = (
            f"As planned, only {design.alpha_spent[-1]:.4g} of α = {design.boundary_alpha:g} is spent, "
            "because no efficacy bound may be lower than that of a single test."
        )
        notices.append(Notice("alpha-unspent", message))
    return tuple(notices)
