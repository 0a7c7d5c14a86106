"""Conditional power and the p-value in the guided design; see docs/methods.md."""

import math
from collections.abc import Sequence

from core.design.design import Design
from core.design.guided.sequential_test import chance_of_rejecting, reaching, set_bound
from core.design.normal import cdf, quantile
from core.design.paths import above, from_point
from core.monitoring.guided.decision import interval_around, ledger_of
from core.monitoring.guided.rule import guided_rules_of
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.monitoring.power_curve import power_over_benefits
from core.study.populations import populations


def guided_power(design: Design, looks: Sequence[LookResult], z: float) -> ConditionalPower | None:
    now, k = looks[-1], len(looks) - 1
    rules, ledger, mask = (
        guided_rules_of(design),
        ledger_of(design, looks),
        populations(design.subgroups)[now.selected],
    )
    found, information = now.populations[now.selected], now.information[now.selected]
    ahead = [events for events in design.events[k + 1 :] if events > found.events]
    if not ahead:
        return None
    for j, events in enumerate(dict.fromkeys(ahead), k + 1):
        ledger[j]["events"], ledger[j]["information"] = events, events * information / found.events
        set_bound(ledger, j, rules.levels[mask], rules.alpha_spending, rules.last_events)

    def power(benefit: float) -> float:
        paths = from_point(z, information, ledger[k + 1]["information"], benefit)
        return chance_of_rejecting(paths, ledger, k + 1, benefit)

    observed = z / math.sqrt(information) if found.estimate is None else -found.estimate
    return power_over_benefits(design, mask, observed, power)


def guided_inference(design: Design, looks: Sequence[LookResult], z: float, horizon: float) -> Inference:
    """The stage-wise p of the selected population's own test, over its share. Nothing adjusts the estimate."""
    stop, k = looks[-1], len(looks) - 1
    here = cdf(-z) if stop.irregular else above(reaching(ledger_of(design, looks), k, 0.0), z)
    own, rejected = (looks[-2].alpha_spent if k else 0.0) + here, stop.decision == "efficacy"
    if rejected:  # with Z on the bound itself, rounding could put p a hair above the α that placed the bound
        own = min(own, stop.alpha_spent)
    p_value = min(own / design.candidates[stop.selected].share, 1.0)
    return Inference(
        p_value, rejected, interval_around(stop.populations[stop.selected], quantile(0.975)), None
    )
