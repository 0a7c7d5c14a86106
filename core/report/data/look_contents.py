"""All that the Data tab shows of a look, worked out on a worker."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from core.data.account import DataError, Finding, LookData
from core.data.cohort import Cohort
from core.data.cut import event_days
from core.data.dates import date_of
from core.data.load import load_look, look_number
from core.data.remedy import Remedy
from core.data.summary import events_by_population
from core.problems import InputError, Progress
from core.report.data.figures import count_table, survival_figure, trajectory_figure, value_label
from core.report.figure import Figure
from core.study.model import Look, Study
from core.study.populations import populations

if TYPE_CHECKING:
    from core.record.project import Project
    from core.workflow.continuity import Continuity

Loader = Callable[[Progress], LookData]
_BY_ARM = ("arm-without-events",)


@dataclass(frozen=True)
class View:
    """With both `data` and `error`, the patients loaded and their samples did not."""

    study: Study
    look: Look | None
    data: LookData | None = None
    error: InputError | None = None
    findings: tuple[Finding, ...] = ()
    counts: tuple[list[str], list[list[str]]] = ([], [])
    events: dict[str, int] = field(default_factory=dict)
    survival: tuple[Figure, ...] = ()
    trajectories: tuple[Figure, ...] = ()
    event_dates: dict[str, list[datetime.date]] | None = None
    blind: bool = False  # nothing in it is by arm
    continuity: "Continuity | None" = None  # with the look before, if there is one

    @property
    def look_number(self) -> int:
        return look_number(self.study, self.look)

    @property
    def unfinished(self) -> bool:
        """Whether the mapping is at fault, rather than certain rows of a file."""
        return self.error is not None and not self.findings[0].rows

    @property
    def stored_note(self) -> str:
        """Says so if the data are a project's copy."""
        return next((finding.message for finding in self.findings if finding.code == "stored-copy"), "")

    def remedies_of(self, finding: Finding) -> tuple[Remedy, ...]:
        """No change of the mapping reaches a copy, which may have been made under another."""
        return () if self.stored_note else finding.remedies


def view_of(
    project: "Project",
    study: Study,
    look: Look | None,
    load: Loader,
    load_patients: Loader,
    blind: bool,
    progress: Progress,
) -> View:
    data, error = None, None
    try:
        data = load(progress)
    except InputError as refusal:
        error = refusal
        if (error.key or "").startswith("samples"):
            with suppress(InputError):
                data = load_patients(progress)
    if data is None:
        return View(study, look, error=error, findings=_findings(error), blind=blind)
    cohort, label = data.cohort, value_label(study.samples)
    view = View(
        study,
        look,
        data,
        error,
        (*_findings(error), *(one for one in data.findings if not (blind and one.code in _BY_ARM))),
        count_table(cohort, by_arm=not blind),
        events_by_population(cohort),
        event_dates=_event_dates(project, study, look, cohort, progress),
        blind=blind,
    )
    view = view if error else _compared(project, view, cohort, progress)
    if blind:
        return view
    subgroups = [1 << index for index in range(len(cohort.subgroups))]
    sampled = subgroups if len(cohort.sample_time) else []
    return replace(
        view,
        survival=tuple(survival_figure(cohort, mask) for mask in (*subgroups, sum(subgroups))),
        trajectories=tuple(trajectory_figure(cohort, mask, label) for mask in sampled),
    )


def unseen_loader(project: "Project", study: Study, look: Look | None, with_samples: bool = True) -> Loader:
    """For data that are not shown by arm, so that the log has no unblinding to record."""

    def load(progress: Progress) -> LookData:
        from core.record import project_results

        index = None if look is None else look_number(study, look) - 1
        return project_results.View(project, study).load(index, with_samples, progress)

    return load


def _compared(project: "Project", view: View, cohort: Cohort, progress: Progress) -> View:
    """With the differences from the last look before it that has patient data."""
    study, number = view.study, view.look_number
    earlier = [look for look in study.looks[: number - 1] if not look.summary]
    if view.look is None or not earlier:
        return view
    from core.workflow.continuity import compare_looks

    before_number = look_number(study, earlier[-1])
    try:
        before = unseen_loader(project, study, earlier[-1])(progress).cohort
    except InputError as error:
        message = (
            f"Look {before_number} cannot be read, so this look was not compared with it. {error.message}"
        )
        return replace(view, findings=(*view.findings, Finding("looks-not-compared", message)))
    # Until the selection is recorded, a subgroup that is absent is taken to have been dropped.
    present = [name for index, name in enumerate(cohort.subgroups) if (cohort.subgroup == index).any()]
    followed = (project.looks[0].result.kept if project.looks else ()) or present
    found = compare_looks(before, cohort, before_number, number, followed)
    added = [Finding(one.code, one.message, "warning" if one.prominent else "note") for one in found.notices]
    findings = sorted((*added, *view.findings), key=lambda finding: finding.level == "note")
    return replace(view, findings=tuple(findings), continuity=found)


def _findings(error: InputError | None) -> tuple[Finding, ...]:
    if isinstance(error, DataError):
        return error.findings
    return (Finding("mapping", error.message, "error", key=error.key),) if error else ()


def _event_dates(
    project: "Project", study: Study, look: Look | None, cohort: Cohort, progress: Progress
) -> dict[str, list[datetime.date]] | None:
    if cohort.entry is None:
        return None
    if look is not None:
        from core.record.sources import stand_in

        # The next cutoff lies beyond this one, and beyond the data that were frozen with it.
        uncut = replace(look, cutoff=None)
        with suppress(InputError):
            stored = stand_in(project, study, uncut)
            cohort = (stored or load_look(study, uncut, with_samples=False, progress=progress)).cohort
    return {
        name: [date_of(day) for day in event_days(cohort, mask).tolist()]
        for name, mask in populations(cohort.subgroups).items()
    }
