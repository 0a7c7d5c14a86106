"""A look of the threshold design, from its subgroups' estimates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from core.design.design import Design
from core.design.ledger import DECISIONS, LOOK, Ledger, finite, rules_of
from core.estimation.estimate import Estimate, with_unions
from core.monitoring.look import Decision, Guidance, LookResult, followed
from core.monitoring.threshold.rule import BY_THRESHOLD, take_look
from core.problems import Notice
from core.study.methods import METHOD_NAMES, METHODS, benefit_sign
from core.study.populations import NONE, members, population_name, populations


def decide_by_threshold(
    design: Design,
    earlier: Sequence[LookResult],
    estimates: Mapping[str, Estimate],
    final: bool,
    selected: str | None,
    guidance: Guidance,
) -> LookResult:
    """The threshold alone selects, so the guidance plays no part."""
    k, names, masks = len(earlier), design.subgroups, populations(design.subgroups)
    used = {name: estimates[name] for name in followed(design, earlier)}
    if not all(estimate.ok for estimate in used.values()):
        raise ValueError("A decision needs an estimate in every subgroup that is followed.")
    method = next(iter(used.values())).method
    benefit, information, events = np.zeros((3, len(names)))
    for name, estimate in used.items():
        j = names.index(name)
        benefit[j] = benefit_sign(method) * (estimate.estimate or 0.0)
        information[j], events[j] = estimate.information, estimate.events
    chosen = BY_THRESHOLD if selected is None else masks[selected]

    ledger = ledger_of(design, earlier)
    take_look(rules_of(design), ledger, k, benefit, information, events, METHODS.index(method), final, chosen)
    row = ledger[k]
    chosen, last = int(row["selected"]), bool(row["last"])
    decision = cast(Decision, DECISIONS[row["decision"]])
    overrulable = decision == "futility" and design.futility_rule == "non-binding" and chosen > 0 and not last
    result = LookResult(
        number=k + 1,
        method=method,
        populations=with_unions(used, names, design.prevalence),
        selected=population_name(names, chosen),
        kept=tuple(names[j] for j in members(chosen)),
        z=float(row["z"][chosen]) if chosen else None,
        efficacy=finite(row["efficacy"]),
        futility=finite(row["futility"]),
        alpha_spent=float(row["alpha_spent"]),
        beta_spent=float(row["beta_spent"]),
        decision=decision,
        last=last,
        irregular=bool(row["irregular"]),
        spending_time=float(row["spending_time"]),
        information={name: float(row["information"][mask]) for name, mask in masks.items()},
        events=int(row["events"][chosen if k else 1]),
        planned_events=design.events[k],
        may_go_on=decision == "continue" or overrulable,
    )
    return replace(result, notices=_notices(design, earlier, result, final))


def ledger_of(design: Design, looks: Sequence[LookResult]) -> Ledger:
    """A ledger with these looks filled in as they were recorded."""
    ledger, masks = np.zeros(design.looks, LOOK), populations(design.subgroups)
    for row, look in zip(ledger, looks, strict=False):
        for name, mask in masks.items():
            row["information"][mask] = look.information[name]
            if estimate := look.populations.get(name):
                row["events"][mask], row["z"][mask] = estimate.events, estimate.z
        if look.z is not None:
            row["z"][masks[look.selected]] = look.z
        row["efficacy"] = math.inf if look.efficacy is None else look.efficacy
        row["futility"] = -math.inf if look.futility is None else look.futility
        row["selected"] = 0 if look.selected == NONE else masks[look.selected]
        row["decision"], row["method"] = DECISIONS.index(look.decision), METHODS.index(look.method)
        for field in ("spending_time", "alpha_spent", "beta_spent", "last", "irregular"):
            row[field] = getattr(look, field)
    return ledger


def _notices(
    design: Design, earlier: Sequence[LookResult], look: LookResult, final: bool
) -> tuple[Notice, ...]:
    notices, title = [], f"Look {look.number}"
    if look.irregular:
        message = (
            f"{title} is irregular, because {_why_irregular(earlier[-1], look)}. Its correlation with earlier "
            "looks is unknown, so it uses a stricter efficacy bound that holds for any correlation. There is no "
            "futility bound before the last look, no conditional power and no adjusted estimate."
        )
        notices.append(Notice("irregular-look", message, prominent=True))
    unspent = look.last and look.alpha_spent < design.boundary_alpha * (1 - 1e-6)
    if look.last and look.number < design.looks:
        cause = "its futility bound would reach its efficacy bound"
        if final or look.spending_time >= 1:
            cause = "it is marked as final" if final else "it has all the information planned for the trial"
        message = f"{title} is the last look, because {cause}."
        message += "" if unspent else " It spends all the α that is left."
        notices.append(Notice("early-last-look", message, prominent=True))
    if unspent:
        message = (
            f"{title} leaves {design.boundary_alpha - look.alpha_spent:.3g} of α unspent, because no "
            "efficacy bound may be lower than that of a single test."
        )
        notices.append(Notice("alpha-unspent", message))
    if earlier and earlier[-1].decision == "futility" and design.futility_rule == "non-binding":
        message = f"The trial went on past the non-binding futility bound of look {earlier[-1].number}."
        notices.append(Notice("futility-overruled", message, prominent=True))
    return tuple(notices)


def _why_irregular(before: LookResult, look: LookResult) -> str:
    if before.irregular:
        return "an earlier look was"
    if before.method != look.method:
        return f"its method, {METHOD_NAMES[look.method]}, is not that of the look before"
    then, now = before.information[look.selected], look.information[look.selected]
    return f"its information has not grown ({then:.4g} before, {now:.4g} now)"
