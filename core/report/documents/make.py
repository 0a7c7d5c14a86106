"""From a study or a project to the report that was asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from core.diagnostics.forecast import FASTEST_PER_WEEK
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.log import Entry
from core.record.project_results import View
from core.record.shown_entries import analysis_seen, plan_explored
from core.report.blocks import Report
from core.report.documents.closed import closed_report
from core.report.documents.design import design_report
from core.report.documents.open import open_report
from core.report.documents.request import Request
from core.report.interim.stages import stage_of
from core.report.record.history import view_at
from core.workflow.results import Analysis, LookError

# Puts what a report shows into the project's log, and says so if it cannot.
Log = Callable[[Entry | None], Sequence[Notice]]


def make_report(
    view: View, request: Request, progress: Progress = no_progress, log: Log = lambda entry: ()
) -> Report:
    if not 0 <= (request.patients_per_week or 0) <= FASTEST_PER_WEEK:
        raise InputError(f"Give a recruitment rate from 0 to {FASTEST_PER_WEEK} patients a week.")
    if request.kind == "design":
        report = design_report(view, request, progress)
        return replace(report, notices=(*log(plan_explored(view.project, view.exploration)), *report.notices))
    view = view if request.look is None else view_at(view, request.look)
    if request.kind == "open":
        return open_report(view, request, progress)
    analysis = _analysis(view, request.look, part_of(progress, 0, 0.8))
    unlogged = log(analysis_seen(view.project, view.study, view.exploration, analysis))
    analysis = replace(analysis, further_notices=(*analysis.further_notices, *unlogged))
    return closed_report(view, analysis, request, part_of(progress, 0.8, 1))


def _analysis(view: View, look: int | None, progress: Progress) -> Analysis:
    """A report never stands in for the one that was asked for."""
    try:
        analysis = view.analyse(progress)
    except LookError as error:
        if not error.partial.looks:
            raise
        advice = f"Look {stage_of(error.partial)} can be reported as it is."
        raise InputError(f"{error.message} {advice}", error.key) from error
    if look and stage_of(analysis) < look:
        raise InputError(
            f"Look {look} has no analysis, since look {stage_of(analysis)} is the last with one."
        )
    return analysis
