"""The results of a study as a project sees it: built on the record, or else labelled as exploration."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from core.data.account import LookData
from core.data.factors import planned_factors
from core.data.frames import Frames
from core.data.load import load_look
from core.design.design import Design
from core.monitoring.look import LookResult
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.changes import in_brief, look_changes, mapping_changes, plan_changes
from core.record.counts import Hidden, LookCounts, counts_of
from core.record.labels import other_course, unrecorded_notices, with_calibration_of
from core.record.project import Plan, Project, RecordedLook
from core.record.sources import changed_sources, stand_in, with_note
from core.study.analysis_checks import check_settings
from core.study.methods import METHOD_NAMES, TRAITS, needs_samples
from core.study.model import Study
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
    hidden_from: int | None = None  # the index of the first look whose result must not be worked out
    frames: Frames | None = None  # in place of the mapping's files, for the looks that are not recorded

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
        return with_calibration_of(plan, design) if plan else design

    def analyse(self, progress: Progress = no_progress, with_diagnostics: bool = True) -> Analysis:
        if self.hidden_from is not None:
            return self._before_hidden(self.hidden_from, progress, with_diagnostics)
        project, kept = self.project, self.kept
        plans = [project.plans[look.plan - 1] for look in kept]
        analyser = Analyser(
            self.study,
            continued(self.bare_design(part_of(progress, 0, 0.2)), plans),
            lambda study, index, progress: self._look_data(index, progress),
            recorded=[self._as_it_stands(look) for look in kept],
            recorded_under=[(plan.study.analysis, continued(plan.design, plans)) for plan in plans],
            with_diagnostics=with_diagnostics,
        )
        try:
            return self._labelled(analyser.run(part_of(progress, 0.2, 1)))
        except LookError as error:
            partial = error.partial
            taken = len(partial.looks) + len(partial.overruns)
            at_recorded = partial.looks and len(kept) <= taken < len(project.looks)
            notice = other_course(partial.looks[-1], project.looks[taken]) if at_recorded else None
            if notice is None:
                raise LookError(error, self._labelled(partial)) from error
        return self._labelled(partial, notice)

    def fit(self, progress: Progress = no_progress) -> tuple[Fit, LookData]:
        """Estimates from all the data, and those data."""
        study, method = self.study, self.study.analysis.method
        checked_prevalence(study.design)
        check_settings(study.analysis, method)
        require_samples(study, method, self.frames)
        data = self.load(None, TRAITS[method].reads_samples, part_of(progress, 0, 0.8))
        _require_stored(data, study)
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
            self.study, look, with_samples=with_samples, progress=progress, frames=self.frames
        )

    def counts(
        self, index: int, earlier: Sequence[LookResult], progress: Progress = no_progress
    ) -> LookCounts:
        """The events of the look with this index, both arms together. No estimator runs."""
        look, design = looks_of(self.study)[index], self.bare_design(part_of(progress, 0, 0.5))
        data = None if look.summary else self.load(index, False, part_of(progress, 0.5, 1))
        return counts_of(design, earlier, index + 1, look, data)

    def _before_hidden(self, index: int, progress: Progress, with_diagnostics: bool) -> Analysis:
        """It raises Hidden, or a LookError with that cause, unless the trial never reaches that look."""
        if not index:
            raise Hidden(self.counts(0, (), progress))
        before = replace(self, study=replace(self.study, looks=self.study.looks[:index]), hidden_from=None)
        analysis = before.analyse(progress, with_diagnostics)
        if analysis.undecided or len(analysis.looks) + len(analysis.overruns) < index:
            return analysis
        if analysis.overruns or not analysis.looks[-1].may_go_on:  # Analysing it says why it cannot follow.
            return replace(self, hidden_from=None).analyse(progress, with_diagnostics)
        try:
            raise Hidden(self.counts(index, analysis.looks))
        except InputError as error:
            raise LookError(error, analysis) from error

    def _as_it_stands(self, look: RecordedLook) -> LookResult:
        return (
            replace(look.result, may_go_on=True)
            if look.number in self.project.course.overruled
            else look.result
        )

    @property
    def _remapped(self) -> bool:
        return self.overridden and bool(mapping_changes(self.project.study, self.study))

    def _look_data(self, index: int, progress: Progress) -> LookData:
        stored = self._stored(index)
        if stored and index >= len(self.kept):
            _require_stored(stored, self.study)
        return stored or load_files(self.study, index, progress, self.frames)

    def _stored(self, index: int | None) -> LookData | None:
        """A recorded look's own copy, or one that stands in for absent files."""
        project, study = self.project, self.study
        if index is None:
            return None if self.frames else stand_in(project, study, None)
        look = looks_of(study)[index]
        if index < len(project.looks) and not self._remapped:
            old = project.looks[index]
            same_cut = not look_changes(old.number, old.look, replace(look, final=old.look.final))
            if old.data and same_cut and study.design.subgroups == project.study.design.subgroups:
                note = f"These data were frozen when look {old.number} was recorded, and do not follow the files."
                return with_note(project.data[old.data].load(), note)
        return None if self.frames and not look.patients else stand_in(project, study, look)

    def _labelled(self, analysis: Analysis, *further: Notice) -> Analysis:
        notices = [*self.notices, *further, *changed_sources(self.project, self.study)]
        if self.project.plan and not self.exploration:
            notices += unrecorded_notices(self.project, self.study, analysis)
        return replace(analysis, further_notices=(*notices, *analysis.further_notices))


def continued(design: Design, earlier: list[Plan]) -> Design:
    """A design for the looks after the first, whose selection and populations no amendment can undo."""
    if not earlier:
        return design
    first = earlier[0].design
    return replace(design, threshold=first.threshold, prevalence=first.prevalence, keep_if=first.keep_if)


def _require_stored(data: LookData, study: Study) -> None:
    """A copy holds only what the plan then in force read."""
    method, tables = study.analysis.method, {account.table for account in data.accounts}
    if needs_samples(method) and not len(data.cohort.sample_time) and "samples" not in tables:
        raise InputError(
            f"{METHOD_NAMES[method]} needs biomarker samples, and the project's copy of these data has none. "
            "Choose a method that needs none.",
            "analysis.method",
        )
    for column, key in planned_factors(study.analysis).items():
        if column not in data.cohort.factors:
            raise InputError(
                f'The project\'s copy of these data has no column "{column}", since the plan did not name it when '
                "they were stored. Leave it out; or amend the plan, and it applies from the next look.",
                key,
            )
