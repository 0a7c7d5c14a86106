"""A decision in the sentences that come first."""

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.monitoring.schedule import information_share
from core.record.standing import STOPPED
from core.report.numbers import apart, fixed, percent, plain, probability, ratio, wald_interval, with_limits
from core.report.sentences import effect_name, effect_words
from core.study.methods import METHOD_NAMES, is_ratio
from core.study.populations import FULL, population_words
from core.words import counted, listed
from core.workflow.results import Analysis, Overrun


def analysis_answer(analysis: Analysis) -> tuple[str, str]:
    """The headline and the detail of where the trial stands."""
    if undecided := analysis.undecided:
        return f"No decision at look {undecided.number}.", undecided.attempt.notices[0].message
    design, look = analysis.design, analysis.looks[-1]
    plain_cox = plain_sentence(look, analysis.evidence[-1].plain)
    if stopped_by_committee(analysis):
        before = (
            f"At look {look.number} the boundaries said: {_headline(design, look)} {_standing(design, look)}."
        )
        return "The committee has stopped the trial.", f"{before} {plain_cox}".strip()
    chosen = look.guided_selection and look.guided_selection.reason is not None
    open_to_committee = design.traits.free_selection and not look.kept and not analysis.overruns
    sentences = (
        "The committee made this selection." if chosen else "",
        f"{_standing(design, look)}.",
        _what_follows(design, look),
        plain_cox,
        "The plan lets the committee make its own selection instead, with a reason." * open_to_committee,
    )
    return _headline(design, look), " ".join(filter(None, sentences))


def stopped_by_committee(analysis: Analysis) -> bool:
    return any(notice.code == STOPPED for notice in analysis.further_notices)


def plain_sentence(look: LookResult, cox: Estimate | None) -> str:
    """The plain hazard ratio that goes with every efficacy decision."""
    if look.decision != "efficacy" or cox is None or not cox.ok:
        return ""
    return f"The plain Cox hazard ratio is {with_limits(wald_interval(cox.estimate, cox.se), as_ratio=True)}."


def maturity_words(design: Design, look: LookResult) -> str:
    """Events can be on time while the information, which the test lives on, is far behind."""
    where = population_words(design.subgroups[0] if look.number == 1 else look.selected)
    words = f"{counted(look.events, 'event')} in {where}: {percent(look.events / look.planned_events, 0)} of the plan"
    share = information_share(design, look)
    return f"{words}, with {percent(share, 0)} of the planned information" if share else words


def conditional_power_sentence(design: Design, power: ConditionalPower) -> str:
    # Neither is ever certain, though its last digits may say so.
    planned, observed = (percent(min(max(p, 1e-9), 1 - 1e-9)) for p in (power.planned, power.observed))
    return (
        f"The conditional power is {planned} under the design alternative "
        f"({effect_words(design.method, power.planned_benefit)}), and {observed} under the "
        f"current estimate ({effect_words(design.method, power.observed_benefit)})."
    )


def repeated_sentence(design: Design, look: LookResult) -> str:
    """The guided design's estimate at any look."""
    if not design.traits.free_selection or not look.kept:
        return ""
    found, interval, where = (
        look.populations[look.selected],
        look.repeated_interval,
        population_words(look.selected),
    )
    if not found.ok:
        return f"The hazard ratio in {where} has no finite estimate."
    estimate = f"The hazard ratio in {where} is {ratio(found.estimate)}, not adjusted for the selection."
    if interval is None or interval.lower is None:
        return f"{estimate} There is no repeated interval, since this look has no efficacy bound."
    return (
        f"{estimate} Its repeated {percent(1 - 2 * design.alpha, None)} interval, which allows for the selection "
        f"and for every look, is {ratio(interval.lower)} to {ratio(interval.upper)}."
    )


def inference_sentence(design: Design, look: LookResult, inference: Inference) -> str:
    as_ratio, scale = is_ratio(look.method), effect_name(look.method)
    naive = with_limits(inference.naive, as_ratio)
    if design.traits.free_selection:
        estimates = repeated_sentence(design, look)
    elif inference.adjusted:
        estimates = (
            f"Adjusted for selection and stopping, the {scale} is {with_limits(inference.adjusted, as_ratio)}; "
            f"the naive one is {naive}."
        )
    else:
        estimates = f"The naive {scale} is {naive}; an irregular look has no adjusted one."
    proviso = "If the trial stops here: " if look.may_go_on else ""
    verdict = "rejected" if inference.rejected else "not rejected"
    test = f"{proviso}One-sided p = {probability(inference.p_value)} (null hypothesis {verdict})."
    if (candidate := design.candidates.get(look.selected)) and candidate.share < 1:
        test += (
            f" That is the p of this population's own test, divided by its share of α ({plain(candidate.share, 4)})"
            f"{' and capped at 1' * (inference.p_value == 1)}."
        )
    if design.boundary_alpha != design.alpha:
        test += f" It is to be held against the nominal α of {plain(design.boundary_alpha)}."
    return f"{test} {estimates}"


def overrun_sentence(design: Design, overrun: Overrun) -> str:
    look = overrun.look
    where = _standing(design, look)
    events = counted(look.events, "event") + f" in {design.subgroups[0]}" * (look.number == 1)
    if look.method != design.method:
        events += f", by the fallback, {METHOD_NAMES[look.method]}"
    if look.number == 1 and look.kept:
        where = (
            f"the population is {'the full one' if look.selected == FULL else listed(look.kept)} and {where}"
        )
    elif not where.startswith("Z"):
        where = where[0].lower() + where[1:]
    outcome = (
        "This reverses the result, but the decision stands."
        if overrun.reverses
        else "This agrees with the decision."
    )
    return f"With the over-running data ({events}), {where}. {outcome}"


def _headline(design: Design, look: LookResult) -> str:
    if not look.kept:
        kept = look.guided_selection and look.guided_selection.kept
        return f"Stop for futility: no {'population' if kept else 'subgroup'} is selected."
    where = _selected(look)
    if look.decision == "continue":
        return f"Continue in {where}{'' if look.selected == FULL else ' only'}."
    if look.decision == "efficacy" and look.may_go_on:
        return f"Efficacy is shown in {where}, and the committee goes on."
    if look.decision == "efficacy":
        return f"{'Efficacy is shown' if look.last else 'Stop for efficacy'} in {where}."
    if look.may_go_on and design.futility_rule == "binding":
        return f"The committee goes on in {where}, past the futility bound."
    if look.may_go_on:
        return f"The non-binding futility bound advises a stop in {where}."
    return (
        f"The trial ends without showing efficacy in {where}."
        if look.last
        else f"Stop for futility in {where}."
    )


def _selected(look: LookResult) -> str:
    return population_words(FULL) if look.selected == FULL else listed(look.kept)


def _standing(design: Design, look: LookResult) -> str:
    """Where Z lies, as a sentence without its full stop."""
    if look.z is None:
        return _none_selected(design, look)
    digits = apart(look.z, look.futility, look.efficacy)
    z, low, high = (fixed(value, digits) for value in (look.z, look.futility, look.efficacy))
    if look.decision == "efficacy":
        place = f"reaches the efficacy bound of {high}"
    elif look.decision == "futility":
        place = (
            f"is below the final bound of {high}"
            if look.last
            else f"does not exceed the futility bound of {low}"
        )
    elif look.efficacy is None:
        place = (
            "meets no bound at this look"
            if look.futility is None
            else f"is above the futility bound of {low}"
        )
    else:
        place = (
            f"is below the efficacy bound of {high}"
            if look.futility is None
            else f"lies between {low} and {high}"
        )
    return f"Z = {z} {place}"


def _none_selected(design: Design, look: LookResult) -> str:
    if choice := look.guided_selection:
        if choice.kept:
            return f"The kept subgroups ({listed(choice.kept)}) hold no population that has a share of α"
        return "No subgroup has a statistic above its threshold"
    found = [look.populations[name].z for name in design.subgroups]
    digits = max(apart(z, design.threshold) for z in found)
    values = [f"{fixed(z, digits)} in {name}" for name, z in zip(design.subgroups, found, strict=True)]
    return f"Z is {listed(values)}; none is above the threshold of {fixed(design.threshold, digits)}"


def _what_follows(design: Design, look: LookResult) -> str:
    if look.decision != "continue":
        return (
            "The trial may still go on." if look.may_go_on and design.futility_rule == "non-binding" else ""
        )
    coming = "final analysis" if look.number + 1 == design.looks else "next look"
    planned, seen = design.events[look.number], look.populations[look.selected].events
    if seen >= planned:
        return f"The {coming} is planned at {counted(planned, 'event')}, and there are already {seen:,}."
    return f"The {coming} is at {counted(planned, 'event')}."
