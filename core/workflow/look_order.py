"""Whether a look may follow the looks before it, and whether its events do."""

from collections.abc import Sequence

from core.monitoring.look import LookResult
from core.problems import InputError, Notice
from core.study.model import Look
from core.words import listed
from core.workflow.results import Analysis


def check_order(looks: Sequence[Look], analysis: Analysis, index: int) -> None:
    title, key = f"Look {index + 1}", f"looks.{index + 1}"
    look, before = looks[index], analysis.looks[-1] if analysis.looks else None
    if look.overrun and (before is None or before.decision == "continue"):
        raise InputError(
            f"{title} is marked as over-run, but the trial has not stopped. Remove the mark.",
            f"{key}.overrun",
        )
    if before and not look.overrun and (not before.may_go_on or looks[index - 1].overrun):
        raise InputError(
            f"{title} comes after the trial stopped for {before.decision} at look {before.number}. Remove it, "
            "or mark it as over-run (overrun = true) for a supplementary analysis.",
            f"{key}.overrun",
        )
    latest = max((earlier.cutoff for earlier in looks[:index] if earlier.cutoff), default=None)
    if look.cutoff and latest and look.cutoff < latest:
        raise InputError(
            f"{title} is cut at {look.cutoff}, before an earlier look's {latest}. Put the looks in order.",
            f"{key}.cutoff",
        )
    if index and look.keep is not None:
        raise InputError(
            f"{title} has a choice of subgroups, but only the first look selects. Remove it.", f"{key}.keep"
        )


def lost_events(analysis: Analysis, look: LookResult, typed: bool) -> tuple[Notice, ...]:
    """Where either look is typed, its counts are all that can be held against the look before."""
    if not analysis.looks or not (typed or analysis.evidence[-1].data is None):
        return ()
    before = analysis.looks[-1]
    fewer = [
        f"{now.events:,} in {name} against {then.events:,}"
        for name in analysis.design.subgroups
        if (now := look.populations.get(name))
        and (then := before.populations.get(name))
        and now.events < then.events
    ]
    if not fewer:
        return ()
    message = (
        f"Look {len(analysis.looks) + len(analysis.overruns) + 1} has fewer events than look {before.number}: "
        f"{listed(fewer)}. A summary must cover all patients and events from the start of the trial, not only the "
        "new ones. Check it before you rely on this result."
    )
    return (Notice("summary-fewer-events", message, prominent=True),)
