"""A first look at a simulated cohort, ready to diagnose."""

from dataclasses import replace
from functools import cache

from core.diagnostics.situation import Situation
from core.estimation.fit import fit_cohort
from core.monitoring.decision import decide
from core.monitoring.fallback import with_fallback
from core.problems import no_progress
from core.study.model import AnalysisPlan
from core.study.presets import BASE_STUDY
from core.workflow.design import design_study
from tests.core.estimation.cohorts import simulated


@cache
def base_design():
    return design_study(replace(BASE_STUDY, scenario=None))


def two_subgroups(seed, patients=165, **scenario):
    return simulated(seed, patients, prevalence=2 / 3, **scenario)


def situation_of(cohort, method="conditional-score", earlier=()):
    plan, design = AnalysisPlan(method), base_design()
    needed = earlier[0].kept if earlier else None
    attempt = with_fallback(lambda method: fit_cohort(cohort, method, plan, needed), plan, earlier)
    look = decide(design, earlier, attempt.estimates) if attempt.ok else None
    return Situation(cohort, plan, design, earlier, look, no_progress)


def codes(finding):
    return [notice.code for notice in finding.notices]
