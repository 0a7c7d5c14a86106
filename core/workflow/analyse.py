"""Each look of a study in turn: estimates, selection, boundaries, decision and inference."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from core.data.account import LookData
from core.data.load import load_look
from core.design.design import Design
from core.monitoring.decision import decide, followed, require_enough_events
from core.monitoring.fallback import Attempt, with_fallback
from core.monitoring.inference import conditional_power, infer
from core.monitoring.look import LookResult
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.methods import needs_samples
from core.study.model import AnalysisPlan, Look, Study
from core.study.plan import fallback_of
from core.workflow.design import design_study
from core.workflow.evidence import Fits, evidence_of
from core.workflow.fit import require_samples
from core.workflow.results import Analysis, Evidence, LookError, Overrun, Undecided
from core.workflow.summaries import typed_attempt

# Gives the data of the study's look with this index, counted from 0.
Loader = Callable[[Study, int, Progress], LookData]

_NO_OVERRUN_ESTIMATE = Notice(
    "overrun-not-analysed",
    "The data with the over-running events give no estimate, so there is no supplementary analysis.",
    prominent=True,
)


def analyse_study(study: Study, progress: Progress = no_progress) -> Analysis:
    """Analyse the study's looks. With none listed, the data as they stand are the first."""
    fallback_of(study.analysis)
    design = design_study(study, part_of(progress, 0, 0.2))
    return Analyser(study, design).run(part_of(progress, 0.2, 1))


def looks_of(study: Study) -> tuple[Look, ...]:
    return study.looks or (Look(),)


def load_files(study: Study, index: int, progress: Progress) -> LookData:
    """A look's data, from the study's files."""
    look, methods = looks_of(study)[index], (study.analysis.method, fallback_of(study.analysis) or "cox")
    if study.patients is None:
        raise InputError(
            f"Look {index + 1} has no data. Add the patients' file ([patients] in the study), or type in its "
            "summaries.",
            "patients.file",
        )
    for method in methods:
        require_samples(study, method)
    try:
        return load_look(study, look, progress=progress)
    except InputError as error:
        if any(map(needs_samples, methods)):
            raise
        data = load_look(study, look, with_samples=False, progress=progress)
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
        self._check_order(analysis, index)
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
        fits = Fits(data, self.study.analysis, needed) if data else None
        progress(0.5, f"Fitting look {index + 1}")

        if index < len(self.recorded):
            result = self.recorded[index]
        else:
            attempt = self._attempt(index, fits, analysis.looks, needed)
            if not attempt.ok and stop:
                return replace(analysis, further_notices=(*analysis.further_notices, _NO_OVERRUN_ESTIMATE))
            if not attempt.ok:
                evidence = self._diagnosed(fits, earlier, None, progress)
                return replace(analysis, undecided=Undecided(index + 1, attempt, evidence))
            result = self._repeated(earlier, stop, attempt) if stop else self._decided(earlier, look, attempt)

        if stop:
            return _with_overrun(analysis, result, evidence_of(fits, self.design, result))
        evidence = self._diagnosed(fits, earlier, result, progress)
        return replace(analysis, looks=(*earlier, result), evidence=(*analysis.evidence, evidence))

    def _diagnosed(
        self, fits: Fits | None, earlier: Sequence[LookResult], result: LookResult | None, progress: Progress
    ) -> Evidence:
        evidence = evidence_of(fits, self.design, result)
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

    def _decided(self, earlier: Sequence[LookResult], look: Look, attempt: Attempt) -> LookResult:
        result = decide(self.design, earlier, attempt.estimates, look.final)
        require_enough_events(self.design, result, look.final)
        return replace(result, notices=(*attempt.notices, *result.notices))

    def _repeated(self, earlier: Sequence[LookResult], stop: LookResult, attempt: Attempt) -> LookResult:
        estimates = {name: replace(old, method=attempt.method) for name, old in stop.populations.items()}
        selected = stop.selected if stop.kept else None
        result = decide(self.design, earlier, estimates | attempt.estimates, stop.last, selected)
        shown = {
            name: found
            for name, found in result.populations.items()
            if attempt.method == stop.method or name in (*attempt.estimates, selected)
        }
        return replace(result, populations=shown, notices=(*attempt.notices, *result.notices))

    def _check_order(self, analysis: Analysis, index: int) -> None:
        looks, title, key = looks_of(self.study), f"Look {index + 1}", f"looks.{index + 1}"
        look, before = looks[index], analysis.looks[-1] if analysis.looks else None
        if look.overrun and (before is None or before.decision == "continue"):
            raise InputError(
                f"{title} is marked as over-run, but the trial has not stopped. Remove the mark.",
                f"{key}.overrun",
            )
        if before and not look.overrun and (not before.may_go_on or looks[index - 1].overrun):
            raise InputError(
                f"{title} comes after the trial stopped for {before.decision} at look {before.number}. Remove it, "
                "or mark it as over-run (overrun = true) for a supplementary analysis.",
                f"{key}.overrun",
            )
        latest = max((earlier.cutoff for earlier in looks[:index] if earlier.cutoff), default=None)
        if look.cutoff and latest and look.cutoff < latest:
            raise InputError(
                f"{title} is cut at {look.cutoff}, before an earlier look's {latest}. Put the looks in order.",
                f"{key}.cutoff",
            )

    def _concluded(self, analysis: Analysis) -> Analysis:
        if not analysis.looks or analysis.undecided:
            return analysis
        return replace(
            analysis,
            conditional_power=conditional_power(self.design, analysis.looks),
            inference=infer(self.design, analysis.looks, self.study.analysis.horizon),
        )


def _with_overrun(analysis: Analysis, again: LookResult, evidence: Evidence) -> Analysis:
    stop = analysis.looks[-1]
    reverses = again.decision != stop.decision
    notices = tuple(
        notice for notice in again.notices if notice.code.startswith(("summary", "fallback", "irregular"))
    )
    if reverses:
        message = (
            f'With the over-running events, look {stop.number} would have been "{again.decision}", not '
            f'"{stop.decision}". The decision stands; report this reversal with it.'
        )
        notices += (Notice("overrun-reverses", message, prominent=True),)
    overrun = Overrun(again, replace(evidence, notices=(*notices, *evidence.notices)), reverses)
    # An over-run shows that a non-binding bound was obeyed.
    looks = (*analysis.looks[:-1], replace(stop, may_go_on=False))
    return replace(analysis, looks=looks, overruns=(*analysis.overruns, overrun))
