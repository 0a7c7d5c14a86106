"""Where a project's data come from: a recorded look's copy, the files, or a copy in place of absent files."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from core.data.account import Finding, LookData
from core.data.cut import cut_at
from core.data.factors import planned_factors
from core.data.load import load_look, sources_of
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.changes import mapping_changes, without_folders
from core.record.project import Copy, Project, RecordedLook
from core.record.stored_data import StoredData
from core.study.model import AnalysisPlan, DesignInputs, Look, Study

_NOTE = "stored-copy"


def request_of(study: Study, look: Look | None) -> Study:
    """All that decides a look's cohort."""
    patients, samples = sources_of(study, look)
    cut = Look(cutoff=look.cutoff if look else None)
    given, analysis = study.analysis, AnalysisPlan(below_limit=study.analysis.below_limit)
    if planned_factors(given):
        analysis = replace(analysis, method=given.method, strata=given.strata, covariates=given.covariates)
    return Study("", DesignInputs(study.design.subgroups), analysis, patients, samples, (cut,))


def files_of(request: Study) -> list[Path]:
    patients, samples = request.patients, request.samples
    names = (patients and patients.file, patients and patients.join, samples and samples.file)
    return [Path(name) for name in dict.fromkeys(names) if isinstance(name, str)]


def stand_in(project: Project, study: Study, look: Look | None) -> LookData | None:
    """The project's copy of a look's data, if it has one and some of their files are absent."""
    request = request_of(study, look)
    absent = [path.name for path in files_of(request) if not path.exists()]
    data = _copy_for(project, request) if absent else None
    if data is None:
        return None
    message = f"{' and '.join(absent)} cannot be found, so the copy of the data in the project is used."
    data = with_note(data, message)
    return replace(data, notices=(*data.notices, Notice(_NOTE, message)))


def with_note(data: LookData, message: str) -> LookData:
    """With a finding that says where they come from."""
    return replace(data, findings=(Finding(_NOTE, message), *data.findings))


def without_note(data: LookData) -> LookData:
    notices = tuple(notice for notice in data.notices if notice.code != _NOTE)
    return replace(data, notices=notices, findings=tuple(one for one in data.findings if one.code != _NOTE))


def with_copies(project: Project, progress: Progress = no_progress) -> Project:
    """With fresh copies of all the data, and of each look that is not recorded, as far as they can be read."""
    study, copies, data = project.study, list[Copy](), dict(project.data)
    looks = [None, *(look for look in study.looks[len(project.looks) :] if not look.summary)]
    for index, look in enumerate(looks):
        request = request_of(study, look)
        if any(copy.request == request for copy in copies):
            continue
        if loaded := _readable(study, look, part_of(progress, index / len(looks), (index + 1) / len(looks))):
            stored = StoredData.of(loaded)
            data[stored.digest] = stored
            copies.append(Copy(request, stored.digest))
    # Where its files cannot be read, an older copy may be the only one, whatever the mapping says by now.
    fresh, named = [copy.request for copy in copies], _named_files(study)
    for copy in project.copies:
        files = files_of(copy.request)
        if copy.request not in fresh and set(files) <= named and not all(path.exists() for path in files):
            copies.append(copy)
    used = {copy.data for copy in copies} | {look.data for look in (*project.looks, *project.withdrawn)}
    return replace(project, copies=tuple(copies), data={key: data[key] for key in data if key in used})


def missing_copies(project: Project) -> list[Notice]:
    """A warning for each look that names files and would not open without them."""
    notices = []
    for number, look in enumerate(project.study.looks or (Look(),), 1):
        request = request_of(project.study, look)
        unrecorded = number > len(project.looks) and not look.summary and files_of(request)
        if unrecorded and not any(_serves(copy.request, request) for copy in project.copies):
            message = (
                f"The data of look {number} cannot be loaded as they are, so the project has no copy of them."
            )
            notices.append(Notice("data-not-copied", message, prominent=True))
    return notices


def changed_sources(project: Project, study: Study) -> Iterator[Notice]:
    """A notice for each recorded look whose files are still there and no longer the same."""
    for recorded, look in zip(project.looks, study.looks or (Look(),), strict=False):
        if changed := _changed(project, recorded, files_of(request_of(study, look))):
            message = (
                f"{' and '.join(changed)} {'has' if len(changed) == 1 else 'have'} changed since look "
                f"{recorded.number} was recorded. That look keeps its own copy of the data."
            )
            yield Notice("source-changed", message)


def _changed(project: Project, recorded: RecordedLook, files: list[Path]) -> list[str]:
    sources = project.data[recorded.data].about.sources if recorded.data else ()
    changed = []
    for path in files:
        known = [source.sha256 for source in sources if source.name == path.name]
        with suppress(OSError):
            about = path.stat()
            if known and _digest(path, about.st_size, about.st_mtime_ns, about.st_ctime_ns) not in known:
                changed.append(path.name)
    return changed


@lru_cache(maxsize=64)
def _digest(path: Path, *version: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def copy_of(project: Project, recorded: RecordedLook) -> Copy | None:
    """A recorded look's data as a stand-in for its files, if the study still maps them in the same way."""
    study = project.study
    if not recorded.data or mapping_changes(recorded.study, without_folders(study)):
        return None
    then = replace(study, analysis=project.plans[recorded.plan - 1].study.analysis)
    return Copy(request_of(then, (study.looks or (Look(),))[recorded.number - 1]), recorded.data)


def _copy_for(project: Project, request: Study) -> LookData | None:
    recorded = filter(None, (copy_of(project, old) for old in project.looks))
    serving = [copy for copy in (*project.copies, *recorded) if _serves(copy.request, request)]
    if exact := next((copy for copy in serving if copy.request == request), None):
        return project.data[exact.data].load()
    if not serving or (cutoff := request.looks[0].cutoff) is None:
        return None
    whole = project.data[serving[0].data].load()
    cohort = cut_at(whole.cohort, cutoff)
    if not len(cohort):
        raise InputError(f"Nobody had entered by the cutoff, {cutoff}. Choose a later date.")
    # The account of the rows belongs to the other cut.
    return LookData(cohort, sources=whole.sources, digests=whole.digests)


def _serves(stored: Study, wanted: Study) -> bool:
    """Whether stored data are those wanted, or can be cut down to them."""
    held, asked = stored.looks[0].cutoff, wanted.looks[0].cutoff
    reaches = held is None or (asked is not None and asked <= held)
    return reaches and replace(stored, looks=()) == replace(wanted, looks=())


def _named_files(study: Study) -> set[Path]:
    return {path for look in (None, *study.looks) for path in files_of(request_of(study, look))}


def _readable(study: Study, look: Look | None, progress: Progress) -> LookData | None:
    if not all(path.exists() for path in files_of(request_of(study, look))):
        return None
    for with_samples in (True, False):
        with suppress(InputError):
            return load_look(study, look, with_samples=with_samples, progress=progress)
    return None
