"""The results of a study as a project sees it: built on the record, or else labelled as exploration."""

from dataclasses import dataclass, replace

from core.data.account import LookData
from core.data.load import load_look
from core.design.design import Design
from core.monitoring.look import LookResult
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.changes import in_brief, look_changes, mapping_changes, plan_changes
from core.record.project import Plan, Project, RecordedLook
from core.record.sources import changed_sources, stand_in, with_note
from core.study.methods import METHOD_NAMES, Method, needs_samples
from core.study.model import Study
from core.study.plan import fallback_of
from core.study.populations import checked_prevalence
from core.workflow.analyse import Analyser, load_files, looks_of
from core.workflow.design import design_study
from core.workflow.fit import fit_data, require_samples
from core.workflow.results import Analysis, Fit, LookError


@dataclass(frozen=True)
class View:
    """`study` is the one on screen. With `overridden`, all that differs from the project's is exploration."""

    project: Project
    study: Study
    overridden: bool = False
    afresh_from: int | None = None  # the index of a recorded look to work out again, with all after it

    @property
    def exploration(self) -> list[str]:
        """What is being explored. It is empty for the results of record, and before the plan is locked."""
        return self.project.overrides(self.study) if self.overridden else self.project.departures(self.study)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What every result of this view must carry."""
        if not (changes := self.exploration):
            return self.project.notices
        message = f"Exploration, not the result of record: {in_brief(changes)}. It changes nothing recorded."
        return (Notice("exploration", message, prominent=True), *self.project.notices)

    @property
    def kept(self) -> tuple[RecordedLook, ...]:
        """The recorded looks that stand. An exploration works the others out afresh."""
        project = self.project
        if project.plan is None or plan_changes(project.plan.study, self.study) or self._remapped:
            return ()
        count = 0
        for old, look in zip(project.looks[: self.afresh_from], looks_of(self.study), strict=False):
            if look_changes(old.number, old.look, look):
                break
            count += 1
        return project.looks[:count]

    def design(self, progress: Progress = no_progress) -> Design:
        design = self.bare_design(progress)
        return replace(design, notices=(*self.notices, *design.notices))

    def bare_design(self, progress: Progress = no_progress) -> Design:
        """The locked design, or the one that the study would have in its place."""
        plan = self.project.plan
        if plan and not plan_changes(plan.study, self.study):
            return plan.design
        design = design_study(self.study, progress)
        return _with_calibration_of(plan, design) if plan else design

    def analyse(self, progress: Progress = no_progress, with_diagnostics: bool = True) -> Analysis:
        fallback_of(self.study.analysis)
        project, kept = self.project, self.kept
        plans = [project.plans[look.plan - 1] for look in kept]
        analyser = Analyser(
            self.study,
            continued(self.bare_design(part_of(progress, 0, 0.2)), plans),
            lambda study, index, progress: self._look_data(index, progress),
            recorded=[look.result for look in kept],
            recorded_under=[(plan.study.analysis, continued(plan.design, plans)) for plan in plans],
            with_diagnostics=with_diagnostics,
        )
        try:
            return self._labelled(analyser.run(part_of(progress, 0.2, 1)))
        except LookError as error:
            partial = error.partial
            taken = len(partial.looks) + len(partial.overruns)
            at_recorded = partial.looks and len(kept) <= taken < len(project.looks)
            notice = _other_course(partial.looks[-1], project.looks[taken]) if at_recorded else None
            if notice is None:
                raise LookError(error, self._labelled(partial)) from error
        return self._labelled(partial, notice)

    def fit(self, progress: Progress = no_progress) -> tuple[Fit, LookData]:
        """Estimates from all the data, and those data."""
        study, method = self.study, self.study.analysis.method
        checked_prevalence(study.design)
        require_samples(study, method)
        data = self.load(None, needs_samples(method), part_of(progress, 0, 0.8))
        _require_stored_samples(data, method)
        progress(0.8, "Fitting")
        fit = fit_data(study, data)
        return replace(
            fit, notices=(*self.notices, *fit.notices, *changed_sources(self.project, study))
        ), data

    def load(
        self, index: int | None, with_samples: bool = True, progress: Progress = no_progress
    ) -> LookData:
        """The data of the look with this index, counted from 0, or all the data as they stand."""
        look = None if index is None else looks_of(self.study)[index]
        return self._stored(index) or load_look(
            self.study, look, with_samples=with_samples, progress=progress
        )

    @property
    def _remapped(self) -> bool:
        return self.overridden and bool(mapping_changes(self.project.study, self.study))

    def _look_data(self, index: int, progress: Progress) -> LookData:
        stored = self._stored(index)
        if stored and index >= len(self.kept):
            _require_stored_samples(stored, self.study.analysis.method)
        return stored or load_files(self.study, index, progress)

    def _stored(self, index: int | None) -> LookData | None:
        """A recorded look's own copy, or one that stands in for absent files."""
        project, study = self.project, self.study
        if index is None:
            return stand_in(project, study, None)
        look = looks_of(study)[index]
        if index < len(project.looks) and not self._remapped:
            old = project.looks[index]
            same_cut = not look_changes(old.number, old.look, replace(look, final=old.look.final))
            if old.data and same_cut and study.design.subgroups == project.study.design.subgroups:
                note = f"These data were frozen when look {old.number} was recorded, and do not follow the files."
                return with_note(project.data[old.data].load(), note)
        return stand_in(project, study, look)

    def _labelled(self, analysis: Analysis, *further: Notice) -> Analysis:
        notices = [*self.notices, *further, *changed_sources(self.project, self.study)]
        count = len(self.project.looks)
        if (
            self.project.plan
            and not self.exploration
            and len(analysis.looks) + len(analysis.overruns) > count
        ):
            message = f"Look {count + 1} is not recorded yet, so it still follows its files and settings."
            notices.append(Notice("look-not-recorded", message))
            if remapped := changed_meaning(self.project, self.study):
                message = (
                    f"Look {count + 1} maps the data differently from look {count}: {', '.join(remapped)}."
                )
                notices.append(Notice("mapping-changed", message, prominent=True))
        return replace(analysis, further_notices=(*notices, *analysis.further_notices))


def continued(design: Design, earlier: list[Plan]) -> Design:
    """A design for the looks after the first, whose selection and populations no amendment can undo."""
    if not earlier:
        return design
    return replace(design, threshold=earlier[0].design.threshold, prevalence=earlier[0].design.prevalence)


def changed_meaning(project: Project, study: Study) -> list[str]:
    """The keys by which the next look would read its data differently from the last recorded one."""
    last = project.looks[-1] if project.looks else None
    return mapping_changes(last.study, study, meaning_only=True) if last and last.data else []


def _other_course(explored: LookResult, following: RecordedLook) -> Notice | None:
    """Where an exploration has no place for the recorded look that follows, which nobody can remove."""
    start = "Explored in this way, the trial"
    if not explored.may_go_on:
        message = f"{start} stops at look {explored.number}. Later ones are left out."
        return Notice("exploration-stops-earlier", message, prominent=True)
    if following.look.overrun and explored.decision == "continue":
        message = f"{start} does not stop at look {explored.number}. The over-run is left out."
        return Notice("exploration-goes-on", message, prominent=True)
    return None


def _with_calibration_of(plan: Plan, design: Design) -> Design:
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


def _require_stored_samples(data: LookData, method: Method) -> None:
    tables = {account.table for account in data.accounts}
    if needs_samples(method) and not len(data.cohort.sample_time) and "samples" not in tables:
        raise InputError(
            f"{METHOD_NAMES[method]} needs biomarker samples, and the project's copy of these data has none. "
            'Choose the method "cox".',
            "analysis.method",
        )
