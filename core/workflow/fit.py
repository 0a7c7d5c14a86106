"""Estimates from all of a study's data."""

from core.data.account import LookData
from core.data.frames import Frames
from core.estimation.fit import fit_notices, fit_populations
from core.problems import InputError, Notice, Progress, no_progress
from core.study.methods import METHOD_NAMES, PLAIN_COX, TRAITS, Method, needs_samples
from core.study.model import AnalysisPlan, Study
from core.study.populations import checked_prevalence
from core.words import listed
from core.workflow.results import Fit


def fit_data(study: Study, data: LookData, progress: Progress = no_progress) -> Fit:
    plan, cohort = study.analysis, data.cohort
    estimates = fit_populations(
        cohort, plan.method, plan, checked_prevalence(study.design), progress=progress
    )
    failures = tuple(
        Notice(
            "no-estimate", f"{name} has no estimate ({found.status}). {found.advice}".strip(), prominent=True
        )
        for name in cohort.subgroups
        if not (found := estimates[name]).ok
    )
    doubts = fit_notices(cohort, plan.method, plan, estimates=estimates)
    return Fit(plan.method, estimates, (*failures, *doubts, *data.notices, *unread_settings(plan)))


def require_samples(study: Study, method: Method, frames: Frames | None = None) -> None:
    given = study.samples is not None and (study.samples.file is not None or frames is not None)
    if needs_samples(method) and not given:
        raise InputError(
            f"The method {METHOD_NAMES[method]} needs biomarker samples. Add their file ([samples] in the "
            f'study), or use the method "{PLAIN_COX}".',
            "samples.file",
        )


def unread_settings(plan: AnalysisPlan) -> tuple[Notice, ...]:
    """Whoever names strata or covariates expects an adjusted estimate."""
    unread = [
        key
        for key in ("strata", "covariates")
        if getattr(plan, key) and key not in TRAITS[plan.method].settings
    ]
    message = f"{METHOD_NAMES[plan.method]} does not use {listed(unread, 'or')}, so these estimates are not adjusted."
    return (Notice("key-not-used", message),) if unread else ()
