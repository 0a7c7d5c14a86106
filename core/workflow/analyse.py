"""Each look of a study in turn: estimates, selection, boundaries, decision and inference."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from core.data.account import LookData
from core.data.frames import Frames
from core.data.load import load_look
from core.design.design import Design
from core.monitoring.decision import decide
from core.monitoring.fallback import Attempt, with_fallback, without_decision
from core.monitoring.inference import conditional_power, infer
from core.monitoring.look import Guidance, LookResult, NoDecision, followed
from core.monitoring.schedule import require_enough_events
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.methods import METHODS, TRAITS
from core.study.model import AnalysisPlan, Look, Study
from core.study.plan import methods_used
from core.workflow.continuity import continuity_notices
from core.workflow.evidence import Fits, evidence_of
from core.workflow.fit import require_samples
from core.workflow.look_order import check_order, lost_events
from core.workflow.overrun import NO_OVERRUN_ESTIMATE, repeated, with_overrun
from core.workflow.results import Analysis, Evidence, LookError, Undecided
from core.workflow.summaries import typed_attempt

# Gives the data of the study's look with this index, counted from 0.
Loader = Callable[[Study, int, Progress], LookData]


def looks_of(study: Study) -> tuple[Look, ...]:
    return study.looks or (Look(),)


def load_files(study: Study, index: int, progress: Progress, frames: Frames | None = None) -> LookData:
    """A look's data, from the study's files."""
    look, methods = looks_of(study)[index], methods_used(study)
    if study.patients is None:
        raise InputError(
            f"Look {index + 1} has no data. Add the patients' file ([patients] in the study), or type in its "
            "summaries.",
            "patients.file",
        )
    for method in methods:
        require_samples(study, method, frames)
    try:
        return load_look(study, look, progress=progress, frames=frames)
    except InputError as error:
        if any(TRAITS[method].reads_samples for method in methods):
            raise
        data = load_look(study, look, with_samples=False, progress=progress, frames=frames)
        notice = Notice("samples-not-read", f"The samples, which Cox does not need, were not read. {error}")
        return replace(data, notices=(*data.notices, notice))


@dataclass(frozen=True)
class Analyser:
    """`recorded` looks are taken as they stand, in place of the study's first ones, and built upon.

    `recorded_under` gives the plan and the design of each, where they have been amended since.
    """

    study: Study
    design: Design
    load: Loader = load_files
    recorded: Sequence[LookResult] = ()
    with_diagnostics: bool = True
    recorded_under: Sequence[tuple[AnalysisPlan, Design]] = ()

    def run(self, progress: Progress = no_progress) -> Analysis:
        analysis, count = Analysis(self.design), len(looks_of(self.study))
        for index in range(count):
            try:
                share = part_of(progress, index / count, (index + 1) / count)
                analysis = self._as_at(index)._take(analysis, index, share)
            except InputError as error:
                raise LookError(error, self._concluded(analysis)) from error
            if analysis.undecided:
                break
        return self._concluded(analysis)

    def _as_at(self, index: int) -> "Analyser":
        if index >= len(self.recorded_under):
            return self
        plan, design = self.recorded_under[index]
        return replace(self, study=replace(self.study, analysis=plan), design=design)

    def _take(self, analysis: Analysis, index: int, progress: Progress) -> Analysis:
        look = looks_of(self.study)[index]
        check_order(looks_of(self.study), analysis, index)
        stop = analysis.looks[-1] if look.overrun else None
        earlier = analysis.looks[:-1] if stop else analysis.looks
        data = None if look.summary else self.load(self.study, index, part_of(progress, 0, 0.5))
        needed = followed(self.design, earlier)
        if stop:
            # Over-running data may leave out a dropped subgroup, which then keeps its estimate.
            given = (
                {data.cohort.subgroups[j] for j in set(data.cohort.subgroup)} if data else set(look.summary)
            )
            needed = tuple(name for name in needed if name in given or name in (stop.kept or needed))
        fits = (
            Fits(data, self.study.analysis, self.design, needed, part_of(progress, 0.5, 0.6))
            if data
            else None
        )
        progress(0.5, f"Fitting look {index + 1}")

        if index < len(self.recorded):
            result = self.recorded[index]
        else:
            attempt = self._attempt(index, fits, analysis.looks, needed)
            attempt, found = self._decided(look, earlier, stop, attempt, fits)
            if found is None and stop:
                return replace(analysis, further_notices=(*analysis.further_notices, NO_OVERRUN_ESTIMATE))
            if found is None:
                evidence = self._diagnosed(fits, earlier, None, progress)
                return replace(analysis, undecided=Undecided(index + 1, attempt, evidence))
            result = replace(found, notices=(*found.notices, *lost_events(analysis, found, data is None)))

        if stop:
            return with_overrun(analysis, result, evidence_of(fits, result))
        evidence = self._diagnosed(fits, earlier, result, progress)
        return replace(analysis, looks=(*earlier, result), evidence=(*analysis.evidence, evidence))

    def _diagnosed(
        self, fits: Fits | None, earlier: Sequence[LookResult], result: LookResult | None, progress: Progress
    ) -> Evidence:
        evidence = evidence_of(fits, result)
        if fits is None or not self.with_diagnostics:
            return evidence
        from core.diagnostics.diagnose import diagnose

        watch = part_of(progress, 0.6, 1)
        found = diagnose(fits.data.cohort, self.study.analysis, self.design, earlier, result, watch)
        return replace(evidence, diagnostics=found)

    def _attempt(
        self, index: int, fits: Fits | None, taken: Sequence[LookResult], needed: Sequence[str]
    ) -> Attempt:
        look, key, plan = looks_of(self.study)[index], f"looks.{index + 1}", self.study.analysis
        if fits is None:
            return typed_attempt(look, key, self.design, plan, taken, needed)
        if look.method is not None:
            message = (
                f"Look {index + 1} names a method, but with patient data the plan chooses it. Remove it."
            )
            raise InputError(message, f"{key}.method")
        return with_fallback(fits, plan, taken)

    def _decided(
        self,
        look: Look,
        earlier: Sequence[LookResult],
        stop: LookResult | None,
        attempt: Attempt,
        fits: Fits | None,
    ) -> tuple[Attempt, LookResult | None]:
        """The look's result; or else None, and the attempt with the reason."""
        if not attempt.ok:
            return attempt, None
        estimates = fits.populations(attempt.method) if fits else attempt.estimates
        try:
            if stop:
                result = repeated(self.design, earlier, stop, estimates)
            else:
                guidance = Guidance() if earlier else self._guidance(look, fits)
                result = decide(self.design, earlier, estimates, look.final, guidance=guidance)
                require_enough_events(self.design, result, look.final)
        except NoDecision as cause:
            return without_decision(attempt, f"Look {len(earlier) + 1}", str(cause)), None
        return attempt, replace(result, notices=(*attempt.notices, *result.notices, *self._unheeded(look)))

    def _guidance(self, look: Look, fits: Fits | None) -> Guidance:
        others: dict[str, dict[str, float | None]] = {
            method: {name: found.z for name, found in fits(method).items()}
            for method in METHODS
            if fits and method in self.design.keep_if
        }
        return Guidance(others, look.keep, look.reason)

    def _unheeded(self, look: Look) -> tuple[Notice, ...]:
        if look.keep is None or self.design.traits.free_selection:
            return ()
        message = (
            f"The committee's own choice of subgroups is not used: in the {self.design.kind} design the "
            "threshold alone selects, and the error rate depends on that."
        )
        return (Notice("key-not-used", message, prominent=True),)

    def _concluded(self, analysis: Analysis) -> Analysis:
        analysis = replace(
            analysis, further_notices=(*continuity_notices(analysis), *analysis.further_notices)
        )
        if not analysis.looks or analysis.undecided:
            return analysis
        return replace(
            analysis,
            conditional_power=conditional_power(self.design, analysis.looks),
            inference=infer(self.design, analysis.looks, self.study.analysis.horizon),
        )
