"""A decision in the sentences that come first."""

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.report.numbers import apart, fixed, percent, probability, wald_interval, with_limits
from core.report.sentences import effect_words
from core.study.populations import FULL
from core.words import listed
from core.workflow.results import Analysis, Overrun


def decision_headline(look: LookResult) -> str:
    if not look.kept:
        return "Stop for futility: no subgroup is selected."
    where = "the full population" if look.selected == FULL else listed(look.kept)
    if look.decision == "continue":
        return f"Continue in {where}{'' if look.selected == FULL else ' only'}."
    if look.decision == "efficacy":
        return f"{'Efficacy is shown' if look.last else 'Stop for efficacy'} in {where}."
    if look.may_go_on:
        return f"The non-binding futility bound advises a stop in {where}."
    return (
        f"The trial ends without showing efficacy in {where}."
        if look.last
        else f"Stop for futility in {where}."
    )


def decision_detail(design: Design, look: LookResult) -> str:
    if look.z is None:
        found = [look.populations[name].z for name in design.subgroups]
        digits = max(apart(z, design.threshold) for z in found)
        values = [f"{fixed(z, digits)} in {name}" for name, z in zip(design.subgroups, found, strict=True)]
        return f"Z is {listed(values)}; none is above the threshold of {fixed(design.threshold, digits)}."
    digits = apart(look.z, look.futility, look.efficacy)
    z, low, high = (fixed(value, digits) for value in (look.z, look.futility, look.efficacy))
    if look.decision == "efficacy":
        return f"Z = {z} reaches the efficacy bound of {high}."
    if look.decision == "futility":
        place = (
            f"is below the final bound of {high}"
            if look.last
            else f"does not exceed the futility bound of {low}"
        )
        return f"Z = {z} {place}." + (" The trial may still go on." if look.may_go_on else "")
    place = f"lies between {low} and {high}"
    if look.efficacy is None:
        place = (
            "meets no bound at this look"
            if look.futility is None
            else f"is above the futility bound of {low}"
        )
    elif look.futility is None:
        place = f"is below the efficacy bound of {high}"
    return f"Z = {z} {place}. {_next_look(design, look)}"


def _next_look(design: Design, look: LookResult) -> str:
    coming = "final analysis" if look.number + 1 == design.looks else "next look"
    planned, seen = design.events[look.number], look.populations[look.selected].events
    if seen >= planned:
        return f"The {coming} is planned at {planned:,} events, and there are already {seen:,}."
    return f"The {coming} is at {planned:,} events."


def analysis_answer(analysis: Analysis) -> tuple[str, str]:
    """The headline and the detail of where the trial stands."""
    if analysis.undecided:
        return f"No decision at look {analysis.undecided.number}.", analysis.undecided.attempt.notices[
            0
        ].message
    look = analysis.looks[-1]
    detail = decision_detail(analysis.design, look)
    return decision_headline(look), f"{detail} {plain_sentence(look, analysis.evidence[-1].plain)}".strip()


def plain_sentence(look: LookResult, plain: Estimate | None) -> str:
    """The plain hazard ratio that goes with every efficacy decision."""
    if look.decision != "efficacy" or plain is None or not plain.ok:
        return ""
    return f"The plain Cox hazard ratio is {with_limits(wald_interval(plain.estimate, plain.se), as_ratio=True)}."


def conditional_power_sentence(design: Design, power: ConditionalPower) -> str:
    # Neither is ever certain, though its last digits may say so.
    planned, observed = (percent(min(max(p, 1e-9), 1 - 1e-9)) for p in (power.planned, power.observed))
    return (
        f"The conditional power is {planned} under the design alternative "
        f"({effect_words(design.method, power.planned_benefit)}), and {observed} under the "
        f"current estimate ({effect_words(design.method, power.observed_benefit)})."
    )


def inference_sentence(design: Design, inference: Inference) -> str:
    as_ratio = design.method != "rmst"
    scale = "hazard ratio" if as_ratio else "RMST difference in years"
    verdict = "rejected" if inference.rejected else "not rejected"
    naive = with_limits(inference.naive, as_ratio)
    estimates = f"The naive {scale} is {naive}; an irregular look has no adjusted one."
    if inference.adjusted:
        estimates = (
            f"Adjusted for selection and stopping, the {scale} is {with_limits(inference.adjusted, as_ratio)}; "
            f"the naive one is {naive}."
        )
    return f"One-sided p = {probability(inference.p_value)} (null hypothesis {verdict}). {estimates}"


def overrun_sentence(design: Design, overrun: Overrun) -> str:
    look = overrun.look
    # The trial has stopped, so the second sentence of a continuation, on the next look, does not apply.
    where = decision_detail(design, look).partition(". The ")[0].rstrip(".")
    events = f"{look.events:,} events" + (f" in {design.subgroups[0]}" if look.number == 1 else "")
    if look.number == 1 and look.kept:
        where = (
            f"the population is {'the full one' if look.selected == FULL else listed(look.kept)} and {where}"
        )
    outcome = (
        "This reverses the result, but the decision stands."
        if overrun.reverses
        else "This agrees with the decision."
    )
    return f"With the over-running data ({events}), {where}. {outcome}"
