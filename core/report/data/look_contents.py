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
from core.data.summary import events_by_population
from core.problems import InputError, Progress
from core.report.data.figures import count_table, survival_figure, trajectory_figure, value_label
from core.report.figure import Figure
from core.study.model import Look, Study
from core.study.populations import populations

if TYPE_CHECKING:
    from core.record.project import Project

Loader = Callable[[Progress], LookData]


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

    @property
    def look_number(self) -> int:
        return look_number(self.study, self.look)


def view_of(
    project: "Project",
    study: Study,
    look: Look | None,
    load: Loader,
    load_patients: Loader,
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
        return View(study, look, error=error, findings=_findings(error))
    cohort, label = data.cohort, value_label(study.samples)
    subgroups = [1 << index for index in range(len(cohort.subgroups))]
    sampled = subgroups if len(cohort.sample_time) else []
    return View(
        study,
        look,
        data,
        error,
        (*_findings(error), *data.findings),
        count_table(cohort),
        events_by_population(cohort),
        tuple(survival_figure(cohort, mask) for mask in (*subgroups, sum(subgroups))),
        tuple(trajectory_figure(cohort, mask, label) for mask in sampled),
        _event_dates(project, study, look, cohort, progress),
    )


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
