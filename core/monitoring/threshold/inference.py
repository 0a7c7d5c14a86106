"""Conditional power, the p-value and the adjusted estimate; see "Inference" in docs/methods.md."""

import math
from collections.abc import Sequence

import numpy as np

from core.design.design import Design
from core.design.ledger import Ledger, Rules, rules_of
from core.design.normal import cdf, quantile
from core.design.paths import above, from_point
from core.design.threshold.boundaries import set_boundaries, under_null
from core.design.threshold.outcomes import REJECTS, stops
from core.monitoring.look import ConditionalPower, Inference, Interval, LookResult
from core.monitoring.power_curve import power_over_benefits
from core.monitoring.threshold.decision import ledger_of
from core.monitoring.threshold.rule import set_spending_time
from core.monitoring.threshold.stagewise import benefit_at, selection_limit
from core.problems import Notice
from core.study.methods import benefit_sign, is_ratio

LIMITS = (0.025, 0.975)
HIGHEST_LOG_HAZARD_RATIO = math.log(100)


def threshold_power(design: Design, looks: Sequence[LookResult], z: float) -> ConditionalPower | None:
    rules, ledger, k = rules_of(design), ledger_of(design, looks), len(looks) - 1
    mask = int(ledger[0]["selected"])
    if not _plan_later_looks(design, rules, ledger, k):
        return None
    information, later = ledger["information"][k : k + 2, mask].tolist()

    def power(benefit: float) -> float:
        paths = from_point(z, information, later, benefit)
        return min(float(stops(paths, ledger, k + 1, mask, benefit, True)[:, REJECTS].sum()), 1.0)

    return power_over_benefits(design, mask, z / math.sqrt(information), power)


def threshold_inference(design: Design, looks: Sequence[LookResult], z: float, horizon: float) -> Inference:
    stop, k = looks[-1], len(looks) - 1
    rules, ledger = rules_of(design), ledger_of(design, looks)
    sign, se = benefit_sign(stop.method), stop.information[stop.selected] ** -0.5
    naive = _on_scale(sign, [(z + quantile(p)) * se for p in (0.5, *LIMITS)], math.inf)
    adjusted = None
    if not stop.irregular:
        limit = selection_limit(rules, ledger)
        benefits = [benefit_at(rules, ledger, k, limit, p) for p in (0.5, *LIMITS)]
        adjusted = _on_scale(sign, benefits, HIGHEST_LOG_HAZARD_RATIO if is_ratio(stop.method) else horizon)
    p_value = _p_value(rules, ledger, looks)
    rejected = stop.decision == "efficacy"
    return Inference(p_value, rejected, naive, adjusted, _notices(design, sign, p_value, rejected, adjusted))


def _plan_later_looks(design: Design, rules: Rules, ledger: Ledger, k: int) -> bool:
    """Fill in the looks still to come at their planned events, and say whether there are any."""
    mask, full = ledger[0]["selected"], 2 ** len(design.subgroups) - 1
    seen = ledger[k]["events"][mask]
    rate = np.zeros_like(ledger[0]["information"])
    rate[1 : full + 1] = ledger[0]["information"][1 : full + 1] / ledger[0]["events"][1 : full + 1]
    rate[mask] = ledger[k]["information"][mask] / seen
    ahead = [events for events in design.events[k + 1 :] if events > seen]
    for j, events in enumerate(ahead, k + 1):
        ledger[j]["information"] = np.maximum(events * rate, ledger[j - 1]["information"])
        ledger[j]["last"] = j == k + len(ahead)
        set_spending_time(rules, ledger, j)
        set_boundaries(rules, ledger, j)
        if ledger[j]["last"]:
            break
    return bool(ahead)


def _p_value(rules: Rules, ledger: Ledger, looks: Sequence[LookResult]) -> float:
    stop, k = looks[-1], len(looks) - 1
    z = float(ledger[k]["z"][ledger[k]["selected"]])
    null = under_null(rules, ledger, k)
    here = len(null) * cdf(-z) if stop.irregular else sum(above(paths, z) for paths in null)
    total = (looks[-2].alpha_spent if k else 0.0) + here
    # With Z on the bound itself, rounding could put p a hair above the α that placed the bound.
    return min(total, stop.alpha_spent if stop.decision == "efficacy" else 1.0)


def _on_scale(sign: float, benefits: Sequence[float], most_harm: float) -> Interval:
    estimate, *limits = (sign * b if math.isfinite(b) and b >= -most_harm else None for b in benefits)
    return Interval(estimate, *(limits if sign > 0 else reversed(limits)))


def _notices(
    design: Design, sign: float, p_value: float, rejected: bool, adjusted: Interval | None
) -> tuple[Notice, ...]:
    notices = []
    if p_value <= design.alpha and not rejected:
        message = (
            f"The p-value is at most α = {design.alpha:g}, but the null hypothesis is not rejected: Z did not "
            "reach the efficacy bound. That can happen after an early stop for futility, or with α unspent"
            + (", or because the boundaries spend a lower, nominal α." if design.nominal_alpha else ".")
        )
        notices.append(Notice("p-value-not-rejected", message, prominent=True))
    if adjusted is None:
        return tuple(notices)
    if None in (adjusted.estimate, adjusted.lower, adjusted.upper):
        message = (
            "The adjusted estimate or one of its limits is not estimable. The adjustment runs away toward harm "
            "when Z at the first look lies only just above the least value that gives this selection."
        )
        notices.append(Notice("adjusted-not-estimable", message))
    least = adjusted.lower if sign > 0 else adjusted.upper
    if (least is not None and sign * least > 0) != rejected:
        verdict = (
            "includes no effect, though the test rejects"
            if rejected
            else "excludes no effect, but the test does not reject"
        )
        message = (
            f"The adjusted 95% interval {verdict}. The interval is conditional on the selection and the test is "
            "not, so they can disagree near the boundary. The test decides."
        )
        notices.append(Notice("interval-disagrees", message))
    return tuple(notices)
