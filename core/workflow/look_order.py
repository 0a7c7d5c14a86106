"""Whether a look may follow the looks before it."""

from collections.abc import Sequence

from core.problems import InputError
from core.study.model import Look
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
