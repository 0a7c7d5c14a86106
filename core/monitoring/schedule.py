"""Whether a look comes with the events and the information that were planned for it."""

from core.design.design import Design
from core.monitoring.look import LookResult
from core.problems import InputError, Notice
from core.words import counted

# A look is on time within this share of its planned events.
TOLERANCE = 0.1
# Information varies by chance, too; below this share of what its events should give, something is amiss.
_LEAST_YIELD = 0.6


def require_enough_events(design: Design, look: LookResult, final: bool) -> None:
    """Keep a routine review from ending the trial by accident."""
    if look.number == design.looks and _is_short(look) and not final:
        raise InputError(
            f"Look {look.number} is the last planned look and would end the trial, but it has only "
            f"{look.events} of the {look.planned_events} planned events. Wait for more, or mark it as final "
            "(final = true) if the trial is to end now.",
            f"looks.{look.number}.final",
        )


def information_share(design: Design, look: LookResult) -> float | None:
    """The look's information over that planned for it, in the population whose events it counts."""
    name = look.selected if look.number > 1 else design.subgroups[0]
    observed, planned = look.information.get(name), design.information.get(name)
    return observed / planned[look.number - 1] if observed and planned else None


def schedule_notices(design: Design, look: LookResult) -> tuple[Notice, ...]:
    notices, title = [], f"Look {look.number}"
    where = "the selected population" if look.number > 1 else design.subgroups[0]
    events, information = look.events / look.planned_events, information_share(design, look)
    starved = information is not None and information < _LEAST_YIELD * min(events, 1)
    if _is_short(look) or look.events > (1 + TOLERANCE) * look.planned_events + 1e-9:
        beside = f", and {information:.0%} of the planned information" if information and not starved else ""
        if look.number > 1:
            outcome = "Its boundaries allow for that, but the power is not the design's."
        elif look.kept:
            outcome = "Its boundaries allow for that, but the power and the chances of selection are not the design's."
        else:
            outcome = "The chances of selection were therefore not the design's."
        message = (
            f"{title} has {counted(look.events, 'event')} in {where}, {events:.0%} of the {look.planned_events} "
            f"planned{beside}. {outcome}"
        )
        notices.append(Notice("look-short" if _is_short(look) else "look-late", message, prominent=True))
    if starved:
        message = (
            f"{title} has only {information:.0%} of its planned information in {where}, from {events:.0%} of the "
            "planned events. Each event tells less than the design assumed, so a real benefit is more likely to "
            "be missed."
        )
        notices.append(Notice("information-short", message, prominent=True))
    return tuple(notices)


def _is_short(look: LookResult) -> bool:
    return look.events < (1 - TOLERANCE) * look.planned_events - 1e-9
