"""The joint model of an earlier study, with the trajectory that suits it best."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from core.data.account import LookData
from core.data.cohort import Cohort
from core.data.load import load_look
from core.estimation.estimate import Estimate
from core.estimation.joint.notices import model_notices
from core.estimation.joint.result import aic, parameter_count, rmst_estimate
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.mapping import SamplesSource
from core.study.model import AnalysisPlan, Study
from core.study.populations import FULL
from core.workflow.planning.parameters import PastFit, past_fit
from core.workflow.planning.visits import Schedule, schedule_of

# A trajectory is named by the weeks that its early response takes. A straight line has none.
LINE = 0.0
TRIED_WEEKS = (4.0, 8.0, 12.0, 20.0)


@dataclass(frozen=True)
class Candidate:
    """One trajectory's fit to all patients. A fit that failed has nothing but advice."""

    log_likelihood: float | None
    parameters: int | None
    aic: float | None
    advice: str = ""


@dataclass(frozen=True, eq=False)
class Planning:
    origin: str
    samples: SamplesSource
    knots: tuple[float, ...]
    candidates: dict[float, Candidate]  # by trajectory
    trajectory: float  # that of `fits`
    detection_limit: float | None  # on the analysis scale, where the fits censor samples at a limit
    schedule: Schedule | None  # None if there are no samples
    fits: dict[str, PastFit]  # the earlier study's subgroups, if it has any, and then "full"
    notices: tuple[Notice, ...]

    @property
    def usable(self) -> bool:
        return any(fit.parameters for fit in self.fits.values())

    @property
    def best(self) -> float:
        return _best(self.candidates)


def plan_from_data(
    study: Study,
    progress: Progress = no_progress,
    stored: LookData | None = None,
    trajectory: float | None = None,
) -> Planning:
    """Compare the trajectories on all patients of an earlier study, and fit the best to each of its subgroups.

    `stored` data take the place of the study's files, and a `trajectory` that of the best.
    """
    if study.samples is None or study.samples.file is None:
        raise InputError(
            "Planning needs the earlier study's biomarker samples. Add their file ([samples] in that study).",
            "samples.file",
        )
    # The simulator cuts samples off at the limit, so the model behind them must be that of the uncut ones.
    censoring = replace(study, analysis=replace(study.analysis, below_limit="censored"))
    data = stored or load_look(censoring, groups_optional=True, progress=part_of(progress, 0, 0.1))
    planning = _planning(censoring, study.samples, data, trajectory, part_of(progress, 0.1, 0.95))
    if not planning.usable and planning.detection_limit is not None:
        plain = replace(study, analysis=replace(study.analysis, below_limit="substitute"))
        second = _planning(plain, study.samples, data, trajectory, part_of(progress, 0.95, 1))
        message = (
            "The model could not be fitted with the samples that were not detected as censored, so it takes them "
            "as measured, and the scenario has no limit. This understates how far the biomarker falls."
        )
        if second.usable:
            planning = replace(
                second, notices=(Notice("not-censored", message, prominent=True), *second.notices)
            )
    progress(1.0, "Fitted")
    return planning


def _planning(
    study: Study, samples: SamplesSource, data: LookData, trajectory: float | None, progress: Progress
) -> Planning:
    everyone, plan = data.cohort, study.analysis
    limits = np.empty(0) if everyone.sample_limit is None else everyone.sample_limit
    limits = limits[np.isfinite(limits)]
    own = plan.response_weeks if plan.trajectory == "response" else LINE
    tried = sorted({LINE, *TRIED_WEEKS, own, trajectory or LINE})
    names = everyone.subgroups if len(everyone.subgroups) > 1 else ()
    steps = np.linspace(0, 1, len(tried) + len(names) + 1).tolist()

    def fit(cohort: Cohort, weeks: float, doing: str) -> Estimate:
        step = part_of(progress, steps.pop(0), steps[0])
        step(0.0, doing)
        return rmst_estimate(cohort, _with_trajectory(plan, weeks), lambda share, _: step(share, doing))

    pooled = {weeks: fit(everyone, weeks, f"Trying {trajectory_in_words(weeks)}") for weeks in tried}
    candidates = {weeks: _candidate(estimate) for weeks, estimate in pooled.items()}
    chosen = _best(candidates) if trajectory is None else trajectory
    fits = {}
    for j, name in enumerate(names):
        cohort = everyone.of_subgroup(j)
        fits[name] = past_fit(cohort, fit(cohort, chosen, f"Fitting {name}"), plan.knots)
    fits[FULL] = past_fit(everyone, pooled[chosen], plan.knots)

    origin = study.title.strip() or Path(samples.file or "").name
    if samples.transform != "none":
        origin += f" ({samples.transform} of the biomarker)"
    return Planning(
        origin=origin,
        samples=samples,
        knots=plan.knots,
        candidates=candidates,
        trajectory=chosen,
        detection_limit=float(np.median(limits)) if len(limits) and plan.below_limit == "censored" else None,
        schedule=schedule_of(everyone) if len(everyone.sample_time) else None,
        fits=fits,
        notices=(*_notices(fits, _with_trajectory(plan, chosen)), *data.notices),
    )


def trajectory_in_words(weeks: float) -> str:
    return "a straight line" if weeks == LINE else f"an early response by week {weeks:g}"


def patients_in_words(name: str) -> str:
    return "all patients" if name == FULL else name


def _with_trajectory(plan: AnalysisPlan, weeks: float) -> AnalysisPlan:
    if weeks == LINE:
        return replace(plan, trajectory="line")
    return replace(plan, trajectory="response", response_weeks=weeks)


def _candidate(estimate: Estimate) -> Candidate:
    model: Any = estimate.model
    if model is None:
        return Candidate(None, None, None, estimate.advice)
    return Candidate(model["log_likelihood"], parameter_count(estimate), aic(estimate))


def _best(candidates: dict[float, Candidate]) -> float:
    scores = {weeks: found.aic for weeks, found in candidates.items() if found.aic is not None}
    return min(scores, key=lambda weeks: round(scores[weeks], 3), default=LINE)


def _notices(fits: dict[str, PastFit], plan: AnalysisPlan) -> list[Notice]:
    notices, fitted = [], {name: fit for name, fit in fits.items() if fit.parameters}
    for name, fit in fits.items():
        if name not in fitted:
            message = f"There are no estimates for {patients_in_words(name)}. {fit.advice}"
            if FULL in fitted:
                message += " A scenario takes those of all patients in their place."
            notices.append(Notice("no-estimate", message, prominent=True))
    if any("log_hazard_ratio" not in fit.parameters for fit in fitted.values()):
        message = (
            "With a single arm there are no treatment effects to estimate. Its patients stand for the control "
            "arm, and the scenario keeps its own effects: check that they suit this biomarker's scale."
        )
        notices.append(Notice("single-arm", message))
    for name, fit in fitted.items():
        notices += model_notices(patients_in_words(name), fit.cohort, fit.estimate, plan)
    if fitted:
        message = (
            "Sweeping the association or the biomarker's means also changes how long patients live. To hold "
            "that fixed, give the scenario the control arm's median survival."
        )
        notices.append(Notice("sweep-moves-survival", message))
    return notices
