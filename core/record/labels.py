"""The warnings that tell how a result stands to the record."""

from collections.abc import Iterator
from dataclasses import replace

from core.design.design import Design
from core.monitoring.look import LookResult
from core.problems import Notice
from core.record.analysed import analysed_changes, mapping_words
from core.record.project import Plan, Project, RecordedLook
from core.record.seen_data import seen_before
from core.study.methods import METHOD_NAMES
from core.study.model import Study
from core.workflow.results import Analysis


def unrecorded_notices(project: Project, study: Study, analysis: Analysis) -> Iterator[Notice]:
    """About the first look of a locked project's analysis that is not recorded."""
    count, evidence = len(project.looks), [*analysis.evidence, *(one.evidence for one in analysis.overruns)]
    if len(evidence) <= count:
        return
    message = f"Look {count + 1} is not recorded yet, so it still follows its files and settings."
    yield Notice("look-not-recorded", message)
    if remapped := changed_meaning(project, study):
        message = f"Look {count + 1} maps the data differently from look {count}: {', '.join(remapped)}."
        yield Notice("mapping-changed", message, prominent=True)
    if notice := seen_before(project, study, count + 1, evidence[count].data):
        yield notice


def changed_meaning(project: Project, study: Study) -> list[str]:
    """The keys by which the next look would analyse its data differently from the last recorded one."""
    last = project.looks[-1] if project.looks else None
    then = mapping_words(last.study) if last and last.data else {}
    return [change.key for change in analysed_changes(then, study)]


def other_course(explored: LookResult, following: RecordedLook) -> Notice | None:
    """Where an exploration has no place for the recorded look that follows, which nobody can remove."""
    start = "Explored in this way, the trial"
    if not explored.may_go_on:
        message = f"{start} stops at look {explored.number}. Later ones are left out."
        return Notice("exploration-stops-earlier", message, prominent=True)
    if following.look.overrun and explored.decision == "continue":
        message = f"{start} does not stop at look {explored.number}. The over-run is left out."
        return Notice("exploration-goes-on", message, prominent=True)
    return None


def with_calibration_of(plan: Plan, design: Design) -> Design:
    """A frozen m was calibrated, although the study now gives it as numbers."""
    locked, key = plan.design, "events_per_information"
    if (
        locked.origin.get(key) != "calibrated"
        or locked.events_per_information != design.events_per_information
    ):
        return design
    if design.method == locked.method:
        return replace(design, origin=design.origin | {key: "calibrated"})
    message = (
        f"The events per information were calibrated for {METHOD_NAMES[locked.method]}, not for "
        f"{METHOD_NAMES[design.method]}. Calibrate them again."
    )
    return replace(design, notices=(Notice("calibrated-for-another-method", message, True), *design.notices))
