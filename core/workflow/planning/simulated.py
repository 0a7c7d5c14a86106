"""An earlier study's samples beside those that the simulator draws from its fit."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats, Ints
from core.data.cohort import Cohort
from core.simulation.preview import example_cohort
from core.study.model import DesignInputs, Study
from core.study.scenario import Scenario
from core.units import YEARS_PER
from core.workflow.planning.parameters import PastFit
from core.workflow.planning.past import Planning
from core.workflow.planning.scenario import with_models

_SIMULATED_PATIENTS = 4_000
_MOST_VISITS, _FEWEST_IN_A_VISIT = 12, 16
# Fewer samples of an arm than this give no quartiles worth drawing.
_FEWEST_SAMPLES = 3


@dataclass(frozen=True, eq=False)
class ByVisit:
    """One arm's samples at each visit, or nan where there are too few."""

    samples: Ints
    quartiles: Floats  # [quartile, visit]; a sample that was not detected counts as the scenario's limit
    not_detected: Floats  # the share


@dataclass(frozen=True, eq=False)
class Comparison:
    """Both sides are of the patients still alive. The keys are the arms that the study has."""

    years: Floats  # of each visit
    observed: dict[int, ByVisit]
    simulated: dict[int, ByVisit]


def compare_samples(planning: Planning, fit: PastFit) -> Comparison:
    """Raises InputError if the simulator refuses the fitted model."""
    cohort, limit = fit.cohort, planning.detection_limit
    years = _visit_years(cohort.sample_time)
    visits = Scenario(patients_per_week=1.0, visit_weeks=tuple(years / YEARS_PER["weeks"]))
    study = Study(design=DesignInputs(prevalence=(0.5, 0.5)), scenario=with_models(visits, planning, [fit]))
    drawn = example_cohort(study, _SIMULATED_PATIENTS // 2, max(years[-1], 0) + 0.01)
    arms = np.unique(cohort.arm).tolist()
    return Comparison(
        years,
        {arm: _by_visit(cohort.keep(cohort.arm == arm), years, limit) for arm in arms},
        {arm: _by_visit(drawn.keep(drawn.arm == arm), years, limit) for arm in arms},
    )


def _visit_years(times: Floats) -> Floats:
    """Times that each stand for about as many samples. A scheduled visit with a full share is one of them."""
    count = int(np.clip(len(times) // _FEWEST_IN_A_VISIT, 2, _MOST_VISITS))
    week = YEARS_PER["weeks"]
    years = np.quantile(times, (np.arange(count) + 0.5) / count, method="inverted_cdf")
    return years[np.unique(np.round(years / week), return_index=True)[1]]


def _by_visit(cohort: Cohort, years: Floats, limit: float | None) -> ByVisit:
    visit = np.searchsorted((years[1:] + years[:-1]) / 2, cohort.sample_time)
    values = (
        cohort.sample_value if limit is None else np.where(cohort.sample_detected, cohort.sample_value, limit)
    )
    samples = np.bincount(visit, minlength=len(years))
    quartiles, not_detected = np.full((3, len(years)), np.nan), np.full(len(years), np.nan)
    for k in np.flatnonzero(samples >= _FEWEST_SAMPLES):
        quartiles[:, k] = np.quantile(values[visit == k], (0.25, 0.5, 0.75))
        not_detected[k] = 1 - cohort.sample_detected[visit == k].mean()
    return ByVisit(samples, quartiles, not_detected)
