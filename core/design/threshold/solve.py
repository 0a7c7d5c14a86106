"""From the design's inputs to its events and boundaries; see "Numbers of events" in docs/methods.md."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from core.design.design import Design
from core.design.ledger import FUTILITY_RULES, LOOK, Ledger, Rules, finite
from core.design.outcomes import power_given_first
from core.design.spending import spending_rule
from core.design.threshold.boundaries import set_boundaries
from core.design.threshold.characteristics import characteristics
from core.problems import InputError, Notice
from core.study import design_checks as checks
from core.study.methods import Method
from core.study.model import DesignInputs
from core.study.populations import checked_prevalence, members, populations

# Below this, a threshold gives a first look with next to no information.
_LEAST_THRESHOLD = 1e-3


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


def solve_design(inputs: DesignInputs, method: Method, effect: float) -> Design:
    """The design that finds a benefit `effect` in the first subgroup."""
    schedule = _schedule(inputs, effect)
    fixed = checks.checked_events(inputs)
    last = _checked_last(schedule, fixed[1]) if len(fixed) == 2 else _solved_last(schedule, inputs)
    rules, ledger = schedule.planned(last)
    exact = tuple(float(count) for count in schedule.events(last))
    power = power_given_first(rules, ledger, effect)
    beta_spent = np.where(np.maximum.accumulate(ledger["last"]), 1 - power, ledger["beta_spent"])
    design = Design(
        method=method,
        subgroups=inputs.subgroups,
        prevalence=tuple(rules.prevalence.tolist()),
        alpha=inputs.alpha,
        target_power=inputs.power,
        effect=effect,
        threshold=rules.threshold,
        futility_rule=inputs.futility,
        alpha_spending=inputs.alpha_spending,
        beta_spending=inputs.beta_spending,
        events_per_information=schedule.events_per_information,
        events_exact=exact,
        events=tuple(max(math.ceil(count - 1e-9), 1) for count in exact),
        max_information=rules.max_information,
        information={
            name: tuple(ledger["information"][:, mask].tolist())
            for name, mask in populations(inputs.subgroups).items()
        },
        spending_time=tuple(ledger["spending_time"].tolist()),
        efficacy=tuple(map(finite, ledger["efficacy"])),
        futility=tuple(map(finite, ledger["futility"])),
        alpha_spent=tuple(ledger["alpha_spent"].tolist()),
        beta_spent=tuple(beta_spent.tolist()),
        power=power,
        power_assumed=inputs.events_per_information is None,
        overall_power=math.nan,
        selection={},
        expected_events=math.nan,
        origin=_origin(inputs),
    )
    found = characteristics(design, design.alternative)
    return replace(
        design,
        overall_power=found.overall_power,
        selection=found.selection,
        expected_events=found.expected_events,
        notices=_notices(design, ledger),
    )


def first_look_information(inputs: DesignInputs, effect: float) -> float:
    """I₁, at which the first subgroup's expected Z is twice the threshold."""
    threshold = checks.threshold_of(inputs)
    if threshold < _LEAST_THRESHOLD and inputs.threshold is None:
        raise InputError(
            "So low a selection probability is reached by chance alone, with no events. Raise it.",
            "design.selection_probability",
        )
    if threshold < _LEAST_THRESHOLD:
        raise InputError(
            "A threshold near 0 or below it cannot set the size of the first look. Raise it, or give both that "
            "look's events and the events per unit of information.",
            "design.threshold",
        )
    return (2 * threshold / effect) ** 2


def _schedule(inputs: DesignInputs, effect: float) -> _Schedule:
    prevalence = checked_prevalence(inputs)
    checks.check_error_rates(inputs)
    timing, fixed = checks.checked_timing(inputs), checks.checked_events(inputs)
    m = checks.checked_events_per_information(inputs)
    if m is None and not fixed:
        raise InputError(
            "Give the events per unit of information (near 4 for Cox at 1:1), or fix the events, or enter a "
            "scenario to calibrate from.",
            "design.events_per_information",
        )
    if m is None:
        m = (fixed[0] / first_look_information(inputs, effect),) * len(prevalence)
    rules = Rules(
        prevalence=np.array(prevalence),
        threshold=checks.threshold_of(inputs),
        alpha=float(inputs.alpha),
        beta=1.0 - inputs.power,
        effect=float(effect),
        max_information=math.nan,
        futility=FUTILITY_RULES.index(inputs.futility),
        alpha_spending=spending_rule(inputs.alpha_spending, len(timing) + 2, "design.alpha_spending"),
        beta_spending=spending_rule(inputs.beta_spending, len(timing) + 2, "design.beta_spending"),
    )
    return _Schedule(rules, m, fixed[0] if fixed else m[0] * first_look_information(inputs, effect), timing)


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


def _solved_last(schedule: _Schedule, inputs: DesignInputs) -> float:
    low = schedule.fewest_last_events * (1 + 1e-6)
    if low < checks.MOST_EVENTS and schedule.power(low) >= inputs.power:
        raise _no_design(schedule, inputs)
    while low < checks.MOST_EVENTS:
        if schedule.power(2 * low) >= inputs.power:
            return float(brentq(lambda last: schedule.power(last) - inputs.power, low, 2 * low, rtol=1e-10))
        low *= 2
    raise InputError(
        f"This design needs more than {checks.MOST_EVENTS:,} events. Plan for a larger effect or a lower power.",
        "design.power",
    )


def _no_design(schedule: _Schedule, inputs: DesignInputs) -> InputError:
    without = replace(schedule, timing=())
    if schedule.timing and without.power(without.fewest_last_events * (1 + 1e-6)) < inputs.power:
        return InputError(
            f"The extra look at {schedule.timing[0]:g} would come before all patients together have their "
            "events of the first look. Move it later.",
            "design.timing",
        )
    if inputs.events:
        key, words = "events", "first look's events"
    elif inputs.threshold is not None:
        key, words = "threshold", "threshold"
    else:
        key, words = "selection_probability", "selection probability"
    return InputError(
        "There is no such design: the power is already reached with the events that all patients have at the "
        f"first look. Lower the {words}, or raise the power.",
        f"design.{key}",
    )


def _origin(inputs: DesignInputs) -> dict[str, str]:
    defaults, fixed = DesignInputs(), len(inputs.events or ())
    settable = (
        "alpha",
        "power",
        "selection_probability",
        "futility",
        "alpha_spending",
        "beta_spending",
        "timing",
    )
    origin = {
        key: "default" if getattr(inputs, key) == getattr(defaults, key) else "given" for key in settable
    }
    if inputs.threshold is not None or (fixed and inputs.events_per_information is not None):
        origin["selection_probability"] = "derived"
    return origin | {
        "prevalence": "given",
        "effect": "given",
        "threshold": "derived" if inputs.threshold is None else "given",
        "events_per_information": "implied" if inputs.events_per_information is None else "given",
        "first_events": "given" if fixed else "derived",
        "last_events": "given" if fixed == 2 else "derived",
        "power": "derived" if fixed == 2 else origin["power"],
    }


def _notices(design: Design, ledger: Ledger) -> tuple[Notice, ...]:
    notices = []
    m = design.events_per_information[0]
    if design.power_assumed:
        message = (
            f"The power is assumed, not shown: the fixed events imply {m:.3g} events per unit of information. "
            "Calibrate or simulate to see whether they are enough."
        )
        notices.append(Notice("power-assumed", message))
    if design.power_assumed and m < 4 and design.method != "rmst":
        message = (
            f"The events imply {m:.3g} events per unit of information, but even Cox at 1:1 needs about 4. "
            "The trial will have less power than stated: raise the events."
        )
        notices.append(Notice("implied-m-below-4", message, prominent=True))
    if design.method == "rmst":
        message = (
            "The information on an RMST difference depends on follow-up as well as on events, so the true power "
            "can be several points below the stated one. Simulate this design before relying on it. Its "
            "m is on the scale of years: one meant for a hazard ratio does not apply."
        )
        notices.append(Notice("rmst-power-approximate", message))
    if (last := int(ledger["last"].argmax()) + 1) < design.looks:
        message = (
            f"As planned, the futility bound meets the efficacy bound at look {last}, so the trial ends there "
            f"and never reaches look {design.looks}. Lower the events."
        )
        notices.append(Notice("ends-early", message, prominent=True))
    if design.alpha_spent[-1] < design.alpha * (1 - 1e-6):
        message = (
            f"As planned, only {design.alpha_spent[-1]:.4g} of α = {design.alpha:g} is spent, because no efficacy "
            "bound may be lower than that of a single test."
        )
        notices.append(Notice("alpha-unspent", message))
    return tuple(notices)
