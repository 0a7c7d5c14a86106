"""The log's entries for results that were shown, which is how a project knows that it is unblinded."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.data.account import LookData
from core.data.cut import last_day
from core.data.dates import day_of
from core.record.analysed import look_words, mapping_words
from core.record.changes import NOT_GIVEN, rule_of, without_folders
from core.record.format_1 import subject_then
from core.record.log import Entry, digest_of
from core.record.project import Project
from core.record.seen_columns import column_fixes, values_digest
from core.record.seen_data import fingerprint
from core.record.values import plain
from core.study.methods import METHOD_NAMES, TRAITS
from core.study.model import Look, Study
from core.workflow.results import Analysis


def analysis_seen(project: Project, study: Study, changes: Sequence[str], analysis: Analysis) -> Entry | None:
    """None if it shows nothing, or only the record."""
    evidence = [*analysis.evidence, *(overrun.evidence for overrun in analysis.overruns)]
    evidence += [analysis.undecided.evidence] if analysis.undecided else []
    if len(evidence) <= (0 if changes else len(project.looks)):
        return None
    looks = (study.looks or (Look(),))[: len(evidence)]
    cut = f" (cutoff {looks[-1].cutoff})" if looks[-1].cutoff else ""
    what = f"the analysis of look {len(looks)}{cut} by {METHOD_NAMES[study.analysis.method]}"
    data = [found.data for found in evidence]
    fixes = mapping_fixes(project, study) if any(data) else {}
    # An exploration shows enough to choose by, so it fixes the project's own looks as they then stand.
    own = (*project.study.looks, *looks[len(project.study.looks) :]) if changes else looks
    for number in range(len(project.looks) + 1, len(analysis.looks) + len(analysis.overruns) + 1):
        # An over-run is free while it is one, but it could be turned into the next look.
        fixes |= look_words(number, replace(own[number - 1], overrun=False))
        fixes |= {} if changes or own[number - 1].overrun else fingerprint(study, number, data[number - 1])
    return _seen(project, replace(study, looks=looks), changes, what, data, fixes)


def fit_seen(project: Project, study: Study, changes: Sequence[str], data: LookData) -> Entry:
    what = f"estimates from all the data by {METHOD_NAMES[study.analysis.method]}"
    fixes = mapping_fixes(project, study) | _look_within(project, data)
    return _seen(project, replace(study, looks=()), changes, what, [data], fixes)


def _look_within(project: Project, data: LookData) -> dict[str, str]:
    """Estimates from data that hold the next look tell enough to choose its cutoff, or to make it final."""
    count, cohort = len(project.looks), data.cohort
    for look in (project.study.looks or (Look(),))[count : count + 1]:
        if look.summary or look.patients:
            break
        if look.cutoff is None or (cohort.entry is not None and last_day(cohort) >= day_of(look.cutoff)):
            return look_words(count + 1, look)
    return {}


def data_seen(project: Project, study: Study, data: LookData) -> Entry:
    """Once for each set of files, whatever the mapping and the cut.

    Survival by arm fixes the patients' mapping of a locked project. The samples' waits for a result that
    rests on them, since a transform is chosen by looking at the values.
    """
    text = f"Saw the data by arm ({', '.join(path.name for path in data.sources)})."
    entry = Entry("viewed", text, unblinded=True, subject=digest_of(sorted(data.digests)))
    if project.plan is None:
        return replace(entry, rule=rule_of(study))
    fixes = mapping_words(study, ["patients"]) | column_fixes(study, ("patients",))
    return replace(entry, fixes=_still_free(project, fixes))


def plan_explored(project: Project, changes: Sequence[str]) -> Entry | None:
    """Of a design or a simulation, neither of which unblinds."""
    if not changes:
        return None
    text = f"Explored the design, without trial data, with {'; '.join(changes)}."
    return Entry("explored", text, subject=digest_of([len(project.plans), *changes]))


def mapping_fixes(project: Project, study: Study) -> dict[str, str]:
    """What a result from patient data fixes of the mapping: the project's own, where it has one."""
    fixes = (
        mapping_words(study)
        | mapping_words(project.study)
        | column_fixes(study)
        | column_fixes(project.study)
    )
    if TRAITS[study.analysis.method].reads_samples:  # Samples that came later would change the result.
        fixes.setdefault("samples", NOT_GIVEN)
    return _still_free(project, fixes)


def _still_free(project: Project, fixes: dict[str, str]) -> dict[str, str]:
    fixed = project.fixed
    return {key: value for key, value in fixes.items() if not {key, key.partition(".")[0]} & fixed.keys()}


def _seen(
    project: Project,
    study: Study,
    changes: Sequence[str],
    what: str,
    data: Iterable[LookData | None],
    fixes: dict[str, str],
) -> Entry:
    digests, rule = (
        [found.digests or (values_digest(found),) if found else () for found in data],
        rule_of(study),
    )
    subject = subject_then(study, what, len(project.plans), digests)
    if subject is None:
        inputs = Study(patients=study.patients, samples=study.samples, looks=study.looks)
        subject = digest_of([what, len(project.plans), rule, plain(without_folders(inputs)), digests])
    if project.withdrawn:  # To see a withdrawn look again is a new step.
        subject = digest_of([subject, len(project.withdrawn)])
    entry = Entry("viewed", "", unblinded=True, subject=subject, fixes=_still_free(project, fixes))
    if changes:
        return replace(entry, action="explored", text=f"Explored {what}, with {'; '.join(changes)}.")
    if project.plan:
        return replace(entry, text=f"Saw {what}.")
    return replace(entry, text=f"Saw {what}, before the plan was locked.", rule=rule)
