"""Reasons to doubt the figures of a solved design, of either kind."""

from core.design.design import Design
from core.problems import Notice
from core.study.methods import TRAITS
from core.study.plan import plain_events_per_information

# With this many expected, one arm or the other still has no event in over 1% of trials.
_ENOUGH_EVENTS = 10
_M = "design.events_per_information"


def allocation_words(ratio: float) -> str:
    """Experimental to control, such as "2:1" or "1:2"."""
    return f"{ratio:.3g}:1" if ratio >= 1 else f"1:{1 / ratio:.3g}"


def doubts_about(design: Design) -> tuple[Notice, ...]:
    found = (_few_events(design), _foreign_m(design), _typed_m(design), _unequal_allocation(design))
    return tuple(notice for notice in found if notice)


def _few_events(design: Design) -> Notice | None:
    """The design's probabilities take for granted that every subgroup has a normal estimate."""
    share, name = min(zip(design.prevalence, design.subgroups, strict=True))
    expected = design.events[0] * share / design.prevalence[0]
    if expected >= _ENOUGH_EVENTS:
        return None
    risk = (
        "its survival says little about whether to keep it"
        if design.traits.free_selection
        else "its fit may fail, which leaves the look without a decision, and the stated probabilities are rough"
    )
    message = (
        f"{name} is expected to have only {expected:.1f} events at the first look. With so few, {risk}. "
        "Simulate this design, or plan a later first look."
    )
    return Notice("few-first-events", message, prominent=expected < _ENOUGH_EVENTS / 2)


def _foreign_m(design: Design) -> Notice | None:
    """A typed m that the planned method cannot have, as when it was typed for another method."""
    traits, plain = TRAITS[design.method], plain_events_per_information(design.allocation_ratio)
    if design.origin["events_per_information"] != "given" or not traits.scale.is_ratio:
        return None
    m = design.events_per_information[0]
    if traits.at_given_level:
        fits, usual = m >= plain * (1.02 if traits.corrects_error else 0.95), f"more than {plain:.3g}"
    else:
        # A strong effect unbalances the risk sets, which raises m; good covariates lower it.
        fits, usual = (0.7 if traits.score_test else 0.95) <= m / plain <= 1.15, f"about {plain:.3g}"
    if fits:
        return None
    outcome = "more events than its power needs" if m > plain * 1.15 else "less power than stated"
    remedy = (
        "Calibrate it, or type this method's own." if design.traits.calibrates else "Clear it, or correct it."
    )
    message = (
        f"The events per unit of information, m = {m:.3g}, do not look like this method's: {traits.label} at "
        f"{allocation_words(design.allocation_ratio)} needs {usual}. The trial would have {outcome}. {remedy}"
    )
    return Notice("m-not-of-method", message, prominent=True, key=_M)


def _typed_m(design: Design) -> Notice | None:
    if design.allocation_ratio == 1 or design.origin["events_per_information"] not in ("given", "implied"):
        return None
    factor = plain_events_per_information(design.allocation_ratio) / 4
    what = "events are" if design.power_assumed else "events per unit of information are"
    message = (
        f"The {what} taken as typed, so the allocation of {allocation_words(design.allocation_ratio)} does "
        f"not change them. At that ratio a trial needs about {factor:.3g} times the events of one at 1:1; check "
        "that they allow for it."
    )
    return Notice("m-typed-with-allocation", message, key=_M)


def _unequal_allocation(design: Design) -> Notice | None:
    """With few events in the smaller arm, a Wald test is skewed; the log-rank test's error is simulated apart."""
    if design.allocation_ratio <= 1 or TRAITS[design.method].score_test or design.nominal_alpha is not None:
        return None
    message = (
        f"At an allocation of {allocation_words(design.allocation_ratio)} this design's test is liberal: its real "
        f"error rate can exceed α = {design.alpha:g}. Find by simulation the nominal α that holds the real one, or "
        "allocate 1:1."
    )
    return Notice("unequal-allocation", message, prominent=True, key="design.nominal_alpha")
