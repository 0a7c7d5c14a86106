"""The stopping look again, with events that were reported after it; see "Over-run" in docs/methods.md."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.decision import decide
from core.monitoring.look import LookResult
from core.problems import Notice
from core.workflow.results import Analysis, Evidence, Overrun

NO_OVERRUN_ESTIMATE = Notice(
    "overrun-not-analysed",
    "The data with the over-running events give no estimate, so there is no supplementary analysis.",
    prominent=True,
)


def repeated(
    design: Design, earlier: Sequence[LookResult], stop: LookResult, estimates: Mapping[str, Estimate]
) -> LookResult:
    """With the selection held. A subgroup that the new data leave out keeps its estimate."""
    method = next(iter(estimates.values())).method
    old = {
        name: replace(found, method=method)
        for name, found in stop.populations.items()
        if name in design.subgroups
    }
    selected = stop.selected if stop.kept else None
    guidance = stop.guided_selection.guidance if stop.guided_selection else None
    result = decide(design, earlier, {**old, **estimates}, stop.last, selected, guidance)
    shown = {
        name: found
        for name, found in result.populations.items()
        if method == stop.method or name in (*estimates, selected)
    }
    return replace(result, populations=shown)


def with_overrun(analysis: Analysis, again: LookResult, evidence: Evidence) -> Analysis:
    stop = analysis.looks[-1]
    reverses = again.decision != stop.decision
    own = (notice for notice in again.notices if notice.code.startswith(("summary", "fallback", "irregular")))
    # These stand beside the decision, and must not be taken to be about the data that it was made on.
    told = (*stop.notices, *analysis.evidence[-1].notices)
    notices = tuple(
        notice if notice in told else replace(notice, message=f"In the over-run only: {notice.message}")
        for notice in (*own, *evidence.notices)
    )
    if reverses:
        message = (
            f'With the over-running events, look {stop.number} would have been "{again.decision}", not '
            f'"{stop.decision}". The decision stands; report this reversal with it.'
        )
        notices = (Notice("overrun-reverses", message, prominent=True), *notices)
    overrun = Overrun(again, replace(evidence, notices=notices), reverses)
    # An over-run shows that a non-binding bound was obeyed.
    looks = (*analysis.looks[:-1], replace(stop, may_go_on=False))
    return replace(analysis, looks=looks, overruns=(*analysis.overruns, overrun))
