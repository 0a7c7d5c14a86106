"""The log's entries for results that were shown, which is how a project knows that it is unblinded."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.data.account import LookData
from core.record.changes import rule_of, without_folders
from core.record.log import Entry, digest_of
from core.record.project import Project
from core.record.values import plain
from core.study.methods import METHOD_NAMES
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
    return _seen(project, replace(study, looks=looks), changes, what, [found.data for found in evidence])


def fit_seen(project: Project, study: Study, changes: Sequence[str], data: LookData) -> Entry:
    what = f"estimates from all the data by {METHOD_NAMES[study.analysis.method]}"
    return _seen(project, replace(study, looks=()), changes, what, [data])


def data_seen(project: Project, study: Study, data: LookData) -> Entry:
    """Once for each set of files, whatever the mapping and the cut."""
    text = f"Saw the data by arm ({', '.join(path.name for path in data.sources)})."
    rule = {} if project.plan else rule_of(study)
    return Entry("viewed", text, unblinded=True, subject=digest_of(sorted(data.digests)), rule=rule)


def plan_explored(project: Project, changes: Sequence[str]) -> Entry | None:
    """Of a design or a simulation, neither of which unblinds."""
    if not changes:
        return None
    text = f"Explored the design, without trial data, with {'; '.join(changes)}."
    return Entry("explored", text, subject=digest_of([len(project.plans), *changes]))


def _seen(
    project: Project, study: Study, changes: Sequence[str], what: str, data: Iterable[LookData | None]
) -> Entry:
    inputs = Study(patients=study.patients, samples=study.samples, looks=study.looks)
    digests = [found.digests if found else () for found in data]
    rule = rule_of(study)
    subject = digest_of([what, len(project.plans), rule, plain(without_folders(inputs)), digests])
    if changes:
        return Entry(
            "explored", f"Explored {what}, with {'; '.join(changes)}.", unblinded=True, subject=subject
        )
    text = f"Saw {what}{'' if project.plan else ', before the plan was locked'}."
    return Entry("viewed", text, unblinded=True, subject=subject, rule={} if project.plan else rule)
