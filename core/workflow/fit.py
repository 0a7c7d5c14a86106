"""Estimates from all of a study's data."""

from collections.abc import Mapping

from core.data.account import LookData
from core.data.cohort import Cohort
from core.data.load import load_look
from core.estimation.estimate import Estimate, with_unions
from core.estimation.fit import fit_cohort
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.study.methods import METHOD_NAMES, Method, needs_samples
from core.study.model import Study
from core.study.populations import checked_prevalence
from core.workflow.results import Fit


def fit_study(study: Study, progress: Progress = no_progress) -> Fit:
    """Each population's estimate by the planned method, from the data as they stand."""
    method = study.analysis.method
    checked_prevalence(study.design)
    require_samples(study, method)
    data = load_look(study, with_samples=needs_samples(method), progress=part_of(progress, 0, 0.8))
    progress(0.8, "Fitting")
    return fit_data(study, data)


def fit_data(study: Study, data: LookData) -> Fit:
    method, prevalence = study.analysis.method, checked_prevalence(study.design)
    estimates = fit_cohort(data.cohort, method, study.analysis)
    failures = tuple(
        Notice(
            "no-estimate", f"{name} has no estimate ({found.status}). {found.advice}".strip(), prominent=True
        )
        for name, found in estimates.items()
        if not found.ok
    )
    notices = (*failures, *horizon_notices(data.cohort, estimates, study.analysis.horizon), *data.notices)
    return Fit(method, with_unions(estimates, study.design.subgroups, prevalence), notices)


def require_samples(study: Study, method: Method) -> None:
    if needs_samples(method) and (study.samples is None or study.samples.file is None):
        raise InputError(
            f"The method {METHOD_NAMES[method]} needs biomarker samples. Add their file ([samples] in the "
            'study), or plan the method "cox".',
            "samples.file",
        )


def horizon_notices(cohort: Cohort, estimates: Mapping[str, Estimate], horizon: float) -> tuple[Notice, ...]:
    """A warning where a restricted mean reaches beyond the follow-up."""
    longest = {
        name: float(cohort.time[cohort.subgroup == j].max())
        for j, name in enumerate(cohort.subgroups)
        if name in estimates and estimates[name].ok and estimates[name].method == "rmst"
    }
    short = [f"{years:.2f} years in {name}" for name, years in longest.items() if years < horizon]
    if not short:
        return ()
    message = (
        f"The horizon of {horizon:g} years lies beyond the longest follow-up ({', '.join(short)}). "
        "That part of the difference in restricted mean survival comes from the model alone."
    )
    return (Notice("horizon-beyond-follow-up", message, prominent=True),)
