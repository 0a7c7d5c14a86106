"""Recording a look: its data, selection and boundaries, for good."""

from dataclasses import dataclass, replace

from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.problems import InputError, Notice, Progress, no_progress
from core.record.changes import in_brief, without_folders
from core.record.layout import with_frozen
from core.record.log import Entry
from core.record.project import Project, RecordedLook
from core.record.project_results import View, changed_meaning
from core.record.sources import without_note
from core.record.stored_data import StoredData
from core.study.model import Study
from core.workflow.analyse import looks_of
from core.workflow.results import Analysis, Evidence


class NoDecision(InputError):
    """The data allow no decision, so there is nothing to record."""


@dataclass(frozen=True)
class NextLook:
    """What recording would freeze."""

    recorded: RecordedLook
    data: StoredData | None
    analysis: Analysis


def next_look(project: Project, progress: Progress = no_progress) -> NextLook:
    """The first look that is not recorded. Raises InputError if it cannot be recorded."""
    study, plan, index = project.study, project.plan, len(project.looks)
    if plan is None:
        raise InputError("Lock the plan before you record a look.")
    if project.draft:
        changes = in_brief(project.departures(project.draft))
        raise InputError(f"An exploration cannot be recorded ({changes}). Amend the plan, or revert.")
    if index >= len(looks_of(study)):
        raise InputError("Every look of the study is recorded. Add the next one first.", "looks")
    looks = looks_of(study)[: index + 1]
    analysis = View(project, replace(study, looks=looks)).analyse(progress, with_diagnostics=False)
    result, evidence, power, inference = outcome_of(analysis, index + 1)
    data = None
    if evidence.data:
        data = StoredData.of(without_note(evidence.data))
        result = _with_notices(result, [n for n in analysis.further_notices if n.code == "mapping-changed"])
    recorded = RecordedLook(
        number=index + 1,
        plan=plan.number,
        study=without_folders(Study(patients=study.patients, samples=study.samples, looks=looks[-1:])),
        data=data.digest if data else None,
        result=_with_notices(result, list(project.notices)),
        conditional_power=power,
        inference=inference,
    )
    return NextLook(recorded, data, analysis)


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


def record(project: Project, look: NextLook) -> Project:
    recorded = look.recorded
    if (recorded.number, recorded.plan) != (len(project.looks) + 1, len(project.plans)):
        raise InputError("The record has changed since this look was worked out. Try again.")
    entry = Entry("recorded", _in_words(project, look), unblinded=True)
    data = project.data | ({look.data.digest: look.data} if look.data else {})
    study = replace(project.study, looks=looks_of(project.study))
    return with_frozen(replace(project, study=study, data=data), recorded, entry)


def _with_notices(result: LookResult, notices: list[Notice]) -> LookResult:
    return replace(result, notices=(*notices, *result.notices))


def _in_words(project: Project, next_look: NextLook) -> str:
    recorded, data = next_look.recorded, next_look.data
    look = recorded.look
    origin = ", ".join(source.name for source in data.about.sources) if data else "typed summaries"
    cut = f", cut at {look.cutoff}" if look.cutoff else ""
    kind = f" (over-run of look {recorded.result.number})" if look.overrun else ""
    sentences = [f"Recorded look {recorded.number}{kind} from {origin}{cut}."]
    if project.looks and project.looks[-1].result.decision == "futility" and not look.overrun:
        sentences.append(
            f"The trial went on past the non-binding futility bound of look {len(project.looks)}."
        )
    if data and (remapped := changed_meaning(project, project.study)):
        sentences.append(f"The data are mapped differently from the look before: {', '.join(remapped)}.")
    if project.notices:
        sentences.append("Type I error not guaranteed.")
    return " ".join(sentences)
