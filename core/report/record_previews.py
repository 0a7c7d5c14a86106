"""The questions that first work out what a step would do: locking, amending, showing and recording."""

from collections.abc import Sequence
from dataclasses import replace

from core.problems import Notice, Progress
from core.record.changes import plan_changes
from core.record.looks import NextLook
from core.record.plans import analysed_entry, next_plan
from core.record.project import Plan, Project
from core.record.project_results import View
from core.record.standing import entry_mark, plan_mark
from core.report.blocks import Block, Callout, Grid
from core.report.design.sentences import design_headline
from core.report.design.tables import assumptions_table, boundaries_table
from core.report.documents.tables import plan_table
from core.report.interim.sentences import overrun_sentence
from core.report.interim.stages import answer
from core.report.record.analysed import analysed_blocks
from core.report.record.continuity import continuity_blocks
from core.report.record.questions import REASON, Question
from core.report.record.words import counts_table
from core.study.model import Study
from core.workflow.continuity import continuity_of


def lock_question(project: Project, study: Study, where: str, progress: Progress) -> Question:
    plan = next_plan(project, study, progress)
    meaning = (
        "Locking freezes all that is shown below. From then on, a change is exploration until you amend the "
        f"plan, with a reason. A lock cannot be undone. {where}"
    )
    marks = [plan_mark(plan)] if plan.unguarded else []
    return Question("Lock the plan", meaning.strip(), _plan_blocks(project, plan, study, marks))


def amend_question(project: Project, study: Study, progress: Progress) -> Question:
    """About the plan, what is analysed, or both."""
    changed = analysed_entry(project, study)
    changes = list(map(str, project.analysed_departures(study)))
    marks = [entry_mark(changed, len(project.looks))] if changed and changed.unguarded else []
    stay = " Recorded looks stay as they are." * bool(project.looks)
    if changed and project.plan and not plan_changes(project.plan.study, study):
        blocks = [*_warnings(project, marks), *analysed_blocks(study)]
        return Question(
            "Change what is analysed", f"This changes: {'; '.join(changes)}.{stay}", blocks, REASON
        )
    plan = next_plan(project, study, progress)
    marks += [plan_mark(plan)] if plan.unguarded else []
    meaning = (
        f"Amendment {plan.number - 1} changes: {'; '.join([*plan.changes, *changes]) or 'nothing'}.{stay}"
    )
    return Question("Amend the plan", meaning, _plan_blocks(project, plan, study, marks), REASON)


def show_question(project: Project, study: Study, number: int, progress: Progress) -> Question:
    view = View(project, replace(study, looks=study.looks[: number - 1]))
    earlier = view.analyse(progress, with_diagnostics=False).looks if number > 1 else ()
    counts = View(project, study).counts(number - 1, earlier, progress)
    look = study.looks[counts.number - 1] if study.looks else None
    cut = f"is cut at {look.cutoff}" if look and look.cutoff else "has no cutoff"
    settings = f"It {cut}, and is {'' if look and look.final else 'not '}marked as final."
    meaning = (
        "Seeing the result fixes this look's cutoff, whether it is final, and what is analysed. If any of these "
        "changes afterwards, the type I error is not guaranteed. The log will say that you have seen it."
    )
    blocks = [Callout(counts.sentence, settings), Grid(counts_table(counts)), *analysed_blocks(study)]
    return Question(f"Show look {counts.number}", meaning, blocks)


def record_question(look: NextLook) -> Question:
    """With every warning that is still open, since none can be mended afterwards."""
    analysis, number = look.analysis, look.recorded.number
    meaning = (
        "Recording freezes this look's data, selection and boundaries in the project. Later looks build on them, "
        "even if the data are cleaned afterwards. It can be withdrawn, with a reason, but never removed."
    )
    outcome = answer(analysis)
    if analysis.overruns:
        outcome = Callout(
            "Over-run: the decision stands.", overrun_sentence(analysis.design, analysis.overruns[-1])
        )
    blocks: list[Block] = [outcome, *(one for one in analysis.notices if one.code != "look-not-recorded")]
    if look.contradiction:
        compared = [one for one in continuity_of(analysis) if one.number == number]
        blocks += [block for block in continuity_blocks(compared) if isinstance(block, Grid)]
    asks_for = "Reason for recording it, although it contradicts the look before" * bool(look.contradiction)
    return Question(f"Record look {number}", meaning, blocks, asks_for)


def _plan_blocks(project: Project, plan: Plan, study: Study, marks: Sequence[Notice]) -> list[Block]:
    design = plan.design
    tables = (assumptions_table(design), plan_table(study.analysis, design.keep_if), boundaries_table(design))
    return [
        Callout(design_headline(design)),
        *_warnings(project, marks),
        *design.notices,
        *map(Grid, tables),
        *analysed_blocks(study),
    ]


def _warnings(project: Project, marks: Sequence[Notice]) -> list[Notice]:
    if marks:
        start = "Every later result will carry this mark."
        return [Notice("will-be-marked", f"{start} {mark.message}", prominent=True) for mark in marks]
    message = "Unblinded results have been seen, and the log will say so. The decision rule has not changed."
    return [Notice("after-unblinding", message)] if project.first_unblinding else []
