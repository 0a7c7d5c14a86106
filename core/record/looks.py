"""Recording a look: its data, selection and boundaries, for good."""

from dataclasses import dataclass, replace

from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.problems import InputError, Notice, Progress, no_progress
from core.record.analysed import look_words
from core.record.changes import in_brief, without_folders
from core.record.labels import changed_meaning
from core.record.layout import with_frozen
from core.record.log import Entry
from core.record.project import Project, RecordedLook
from core.record.project_results import View
from core.record.seen_columns import column_fixes
from core.record.seen_data import OTHER_COLUMNS, OTHER_DATA, fingerprint
from core.record.shown_entries import mapping_fixes
from core.record.sources import without_note
from core.record.standing import MARK_SENTENCE
from core.record.stored_data import StoredData
from core.study.model import Study
from core.words import listed
from core.workflow.analyse import looks_of
from core.workflow.continuity import continuity_of
from core.workflow.results import Analysis, Evidence


class NoDecision(InputError):
    """The data allow no decision, so there is nothing to record."""


@dataclass(frozen=True)
class NextLook:
    """What recording would freeze."""

    recorded: RecordedLook
    data: StoredData | None
    analysis: Analysis
    contradiction: Notice | None = None  # of the look before; it takes a reason to record this one
    seen_otherwise: Notice | None = None


def next_look(project: Project, progress: Progress = no_progress, with_diagnostics: bool = False) -> NextLook:
    """The first look that is not recorded. Raises InputError if it cannot be recorded."""
    study, plan, index = project.study, project.plan, len(project.looks)
    if plan is None:
        raise InputError("Lock the plan before you record a look.")
    if changes := project.departures(project.draft or study):
        raise InputError(
            f"An exploration cannot be recorded ({in_brief(changes)}). Amend the plan, or revert."
        )
    if (stop := project.course.stop) and not project.may_record:
        raise InputError(
            f"The committee stopped the trial on {stop.time[:10]}, so no further look can be recorded. The "
            "estimates from all the data can still be fitted."
        )
    if index >= len(looks_of(study)):
        raise InputError("Every look of the study is recorded. Add the next one first.", "looks")
    looks = looks_of(study)[: index + 1]
    analysis = View(project, replace(study, looks=looks)).analyse(progress, with_diagnostics)
    result, evidence, power, inference = outcome_of(analysis, index + 1)
    data = StoredData.of(without_note(evidence.data)) if evidence.data else None
    # These are worked out only while the look is not recorded, and every later report must still say them.
    lasting = [n for n in analysis.further_notices if n.code in ("mapping-changed", OTHER_DATA)]
    recorded = RecordedLook(
        number=index + 1,
        plan=plan.number,
        study=without_folders(Study(patients=study.patients, samples=study.samples, looks=looks[-1:])),
        data=data.digest if data else None,
        result=_with_notices(result, [*project.marks, *lasting]),
        conditional_power=power,
        inference=inference,
    )
    doubted = [one for one in continuity_of(analysis) if one.number == index + 1 and one.doubts]
    contradiction = doubted[0].notices[0] if doubted else None
    seen = next((n for n in analysis.further_notices if n.code in (OTHER_COLUMNS, OTHER_DATA)), None)
    return NextLook(recorded, data, analysis, contradiction, seen)


def outcome_of(
    analysis: Analysis, number: int
) -> tuple[LookResult, Evidence, ConditionalPower | None, Inference | None]:
    """What an analysis that ends with the study's look `number` found there."""
    if len(analysis.looks) + len(analysis.overruns) < number:
        cause = [n.message for n in analysis.notices if n.code in ("no-decision", "overrun-not-analysed")]
        raise NoDecision(" ".join(cause))
    if analysis.overruns:
        return analysis.overruns[-1].look, analysis.overruns[-1].evidence, None, None
    return analysis.looks[-1], analysis.evidence[-1], analysis.conditional_power, analysis.inference


def record(project: Project, look: NextLook, reason: str = "") -> Project:
    recorded = look.recorded
    if (recorded.number, recorded.plan) != (len(project.looks) + 1, len(project.plans)):
        raise InputError("The record has changed since this look was worked out. Try again.")
    if look.contradiction and not reason.strip():
        raise InputError(f"{look.contradiction.message} To record it all the same, give a reason (--reason).")
    reread = look.seen_otherwise is not None and look.seen_otherwise.code == OTHER_COLUMNS
    fixes = look_words(recorded.number, recorded.look)
    if look.data:  # They count again if the look is withdrawn.
        fixes |= mapping_fixes(project, project.study) | column_fixes(project.study)
        fixes |= fingerprint(project.study, recorded.number, look.data.load())
    entry = Entry(
        "recorded",
        " ".join(_sentences(project, look) + [MARK_SENTENCE] * bool(project.marks or reread)),
        reason.strip(),
        unblinded=True,
        fixes=fixes,
        unguarded=(f"columns that look {recorded.number} reads from its files",) * reread,
    )
    data = project.data | ({look.data.digest: look.data} if look.data else {})
    study = replace(project.study, looks=looks_of(project.study))
    return with_frozen(replace(project, study=study, data=data), recorded, entry)


def _with_notices(result: LookResult, notices: list[Notice]) -> LookResult:
    return replace(result, notices=(*notices, *result.notices))


def _sentences(project: Project, next_look: NextLook) -> list[str]:
    recorded, data, before = next_look.recorded, next_look.data, len(project.looks)
    look = recorded.look
    origin = ", ".join(source.name for source in data.about.sources) if data else "typed summaries"
    cut = f", cut at {look.cutoff}" if look.cutoff else ""
    kind = f" (over-run of look {recorded.result.number})" if look.overrun else ""
    again = " again" * any(old.number == recorded.number for old in project.withdrawn)
    sentences = [
        f"Recorded look {recorded.number}{again}{kind} from {origin}{cut}{', as final' * look.final}."
    ]
    if look.keep is not None and next_look.analysis.design.traits.free_selection:
        kept = listed(look.keep) or "no subgroup"
        sentences.append(f"The committee chose to keep {kept}, with the reason: {look.reason.rstrip('.')}.")
    overruled = before in project.course.overruled
    if before and project.looks[-1].result.decision == "futility" and not (look.overrun or overruled):
        sentences.append(f"The trial went on past the non-binding futility bound of look {before}.")
    if data and (remapped := changed_meaning(project, project.study)):
        sentences.append(f"The data are mapped differently from the look before: {', '.join(remapped)}.")
    if next_look.contradiction:
        sentences.append("Its patients contradict those of the look before.")
    if seen := next_look.seen_otherwise:
        reread = "It reads other columns of its files than the results seen before it."
        sentences.append(
            "Its result had first been seen with other data." if seen.code == OTHER_DATA else reread
        )
    return sentences
