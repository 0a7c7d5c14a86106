"""From a study's scenario to the world that the kernels take, with its checks."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from core.arrays import Floats
from core.estimation.joint.curves import JointParameters, survival
from core.estimation.signature import SubgroupData
from core.problems import InputError, Notice
from core.simulation.cut import cut_at
from core.simulation.models import models_of, per_subgroup
from core.simulation.patients import recruit
from core.simulation.world import MODEL, PATIENT, Records, World
from core.study.model import Study
from core.study.plan import spelled_out
from core.study.populations import checked_prevalence
from core.study.scenario import Scenario
from core.units import YEARS_PER
from core.words import counted

MOST_PATIENTS = 1_000_000
MOST_VISITS = 5_000
MOST_EVENTS = 20_000
# Visits with no stated end stop here, and a subgroup needs some events by then.
LONGEST_YEARS = 50.0
_FEWEST_WITH_EVENTS = 0.01
_FEWEST_DETECTED = 0.01
_PILOT_PATIENTS = 300


def scenario_of(study: Study) -> Scenario:
    if study.scenario is None:
        raise InputError("The study has no scenario. Enter one ([scenario] in the study file).", "scenario")
    return study.scenario


def planned_log_hazard_ratio(study: Study) -> float | None:
    """The design's, which it may state beside an effect in years."""
    return spelled_out(replace(study, design=replace(study.design, rmst_difference=None))).log_hazard_ratio


def without_effects(scenario: Scenario) -> Scenario:
    """The scenario with a treatment that does nothing."""
    return replace(
        scenario, log_hazard_ratio=0.0, treatment_slope=0.0, treatment_response=0.0, assay_shift=0.0
    )


def experimental_share(study: Study) -> float:
    """The scenario's own, or else that of the design's allocation ratio."""
    given, ratio = scenario_of(study).experimental_share, study.design.allocation_ratio
    if given is None and not 1 / 99 <= ratio <= 99:
        raise InputError(
            "To be simulated, the allocation ratio must be from 1:99 to 99:1.", "design.allocation_ratio"
        )
    if given is not None and not 0.01 <= given <= 0.99:
        raise InputError(
            "The experimental arm's share must be from 0.01 to 0.99.", "scenario.experimental_share"
        )
    return ratio / (1 + ratio) if given is None else given


def allocation_notices(study: Study) -> tuple[Notice, ...]:
    """A warning if the scenario randomises otherwise than the design says."""
    share, ratio = experimental_share(study), study.design.allocation_ratio
    if abs(share - ratio / (1 + ratio)) < 0.005:
        return ()
    message = (
        f"The scenario randomises {share:.0%} of the patients to the experimental arm, but the design's "
        f"allocation of {ratio:.3g}:1 means {ratio / (1 + ratio):.0%}. Simulated trials follow the scenario. "
        f"Clear its experimental share, or set the design's allocation ratio to {share / (1 - share):.3g}."
    )
    return (Notice("allocation-differs", message, prominent=True, key="scenario.experimental_share"),)


def subgroup_models(study: Study) -> tuple[JointParameters, ...]:
    """Each subgroup's checked model, with its hazards scaled to `control_median` where that is given."""
    return models_of(scenario_of(study), checked_prevalence(study.design))


def world_of(study: Study, events: int) -> World:
    """The scenario as the kernels take it, for trials of up to this many events."""
    scenario, prevalence = scenario_of(study), checked_prevalence(study.design)
    world = _world(scenario, study.design.subgroups, prevalence, experimental_share(study))
    if events > MOST_EVENTS:
        raise InputError(
            f"A trial of {events:,} events is too large to simulate; the most is {MOST_EVENTS:,}. Plan for a "
            "larger effect, or check the design's events and events per unit of information.",
            "design.events",
        )
    # With no cap, a trial whose events hardly come must still end.
    return world._replace(
        most_patients=scenario.max_patients or min(max(200 * events, 10_000), MOST_PATIENTS)
    )


def example_data(world: World, subgroup: int, count: int, years: float) -> SubgroupData:
    """Some patients of one subgroup, each followed for these years. They are the same at every call."""
    steady = world._replace(patients_per_year=np.ones(1), recruitment_knots=np.empty(0), most_patients=count)
    patients = np.empty(count, PATIENT)
    recruit(steady, subgroup, patients, 0, 1 << subgroup, 0, 1, math.inf)
    patients["arrival"] = 0
    return cut_at(steady, patients, count, subgroup, float(years), len(world.visits))[0]


def visit_times(scenario: Scenario) -> Floats:
    """The years from entry at which samples are due."""
    weeks, every, last = scenario.visit_weeks, scenario.then_every_months, scenario.last_visit_years
    if not weeks or len(weeks) > MOST_VISITS or any(later < earlier for earlier, later in pairwise(weeks)):
        raise InputError(
            "List the weeks of the first visits in rising order, such as 0, 4, 8.", "scenario.visit_weeks"
        )
    if weeks[0] * YEARS_PER["weeks"] < -LONGEST_YEARS:
        raise InputError(
            f"A visit cannot be more than {LONGEST_YEARS:g} years before entry. Move it later.",
            "scenario.visit_weeks",
        )
    if last is not None and not 0 <= last <= 1000:
        raise InputError(
            "The last visit must be from 0 to 1,000 years after entry.", "scenario.last_visit_years"
        )
    times, end = (
        np.array(weeks, dtype=np.float64) * YEARS_PER["weeks"],
        LONGEST_YEARS if last is None else last,
    )
    if every is not None:
        step = every * YEARS_PER["months"]
        if step <= 0 or (end - times[-1]) / step > MOST_VISITS:
            raise InputError(
                f"The months between later visits must be above 0, and give at most {MOST_VISITS:,} visits. "
                "Space them out, or end them sooner.",
                "scenario.then_every_months",
            )
        times = np.concatenate([times, times[-1] + step * np.arange(1, max(end - times[-1], 0) / step + 1)])
    return times[times <= end + 1e-9]


@lru_cache(maxsize=32)
def _world(scenario: Scenario, names: tuple[str, ...], prevalence: tuple[float, ...], share: float) -> World:
    models, most = models_of(scenario, prevalence), scenario.max_patients
    rates = _recruitment_rates(scenario)
    if most is not None and not 1 <= most <= MOST_PATIENTS:
        raise InputError(f"The most patients must be from 1 to {MOST_PATIENTS:,}.", "scenario.max_patients")
    if not 0.001 <= scenario.enriched_rate <= 1:
        raise InputError(
            "The rate after a selection is a share of the full rate, from 0.001 to 1: write 60% as 0.6.",
            "scenario.enriched_rate",
        )
    _check_events_come(names[0], models[0])
    with np.errstate(divide="ignore"):
        log_hazard = np.log([model.hazard for model in models])
    world = World(
        models=_model_table(scenario, models, prevalence),
        log_hazard=log_hazard,
        knots=np.array(scenario.knots, dtype=np.float64),
        visits=visit_times(scenario),
        patients_per_year=rates,
        recruitment_knots=np.array(scenario.recruitment_knots, dtype=np.float64),
        enriched_rate=float(scenario.enriched_rate),
        experimental_share=float(share),
        most_patients=MOST_PATIENTS,
    )
    if scenario.detection_limit is not None:
        for j, name in enumerate(names):
            _check_samples_are_detected(world, j, name)
    return world


def _recruitment_rates(scenario: Scenario) -> Floats:
    """In patients a year."""
    given, knots = scenario.patients_per_week, scenario.recruitment_knots
    rates = given if isinstance(given, tuple) else () if given is None else (given,)
    if not rates or not 0.001 <= max(rates) <= 100_000 or any(rate and rate < 0.001 for rate in rates):
        raise InputError(
            "Give the patients recruited per week: a rate from 0.001 to 100,000."
            + " In a list, some may be 0." * (len(rates) > 1),
            "scenario.patients_per_week",
        )
    if not all(earlier < later for earlier, later in pairwise((0, *knots))):
        raise InputError(
            "List the years at which the rate of entry changes in rising order, each above 0.",
            "scenario.recruitment_knots",
        )
    if len(rates) != len(knots) + 1:
        raise InputError(
            f"Recruitment has {counted(len(rates), 'rate')} and {counted(len(knots), 'time')} of change. Give "
            "one more rate than there are times, such as 1, 2 and 4 patients a week, changing at 0.5 and 1 years.",
            "scenario.recruitment_knots" if len(rates) > 1 else "scenario.patients_per_week",
        )
    return np.array(rates, dtype=np.float64) / YEARS_PER["weeks"]


def _model_table(
    scenario: Scenario, models: tuple[JointParameters, ...], prevalence: tuple[float, ...]
) -> Records:
    count, table = len(models), np.zeros(len(models), MODEL)
    table["prevalence"] = prevalence
    table["dropout"] = per_subgroup(scenario, "dropout_per_year", count, least=0)
    table["assay_shift"] = per_subgroup(scenario, "assay_shift", count)
    table["detection_limit"] = (
        -math.inf if scenario.detection_limit is None else per_subgroup(scenario, "detection_limit", count)
    )
    for row, model in zip(table, models, strict=True):
        for name in ("log_hazard_ratio", "treatment_slope", "treatment_response", "association"):
            row[name] = getattr(model, name)
        for name in ("intercept_mean", "slope_mean", "response_mean"):
            row[name] = getattr(model, name)
        row["response_time"] = model.response_weeks * YEARS_PER["weeks"]
        row["error_sd"] = math.sqrt(model.error_variance)
        # Cholesky's factor, by hand because the matrix may be singular.
        row["intercept_sd"] = math.sqrt(model.intercept_variance)
        if model.intercept_variance:
            row["shared_sd"] = model.covariance / row["intercept_sd"]
            row["response_first"] = model.response_intercept_covariance / row["intercept_sd"]
        row["own_sd"] = math.sqrt(max(model.slope_variance - row["shared_sd"] ** 2, 0.0))
        left = max(model.response_variance - row["response_first"] ** 2, 0.0)
        if row["own_sd"] ** 2 > 1e-12 * model.slope_variance:
            second = (model.response_slope_covariance - row["shared_sd"] * row["response_first"]) / row[
                "own_sd"
            ]
            row["response_second"] = np.clip(second, -math.sqrt(left), math.sqrt(left))
        row["response_own"] = math.sqrt(max(left - row["response_second"] ** 2, 0.0))
    return table


def _check_samples_are_detected(world: World, subgroup: int, name: str) -> None:
    limits = example_data(world, subgroup, _PILOT_PATIENTS, LONGEST_YEARS).sample_limit
    if len(limits) and np.isnan(limits).mean() < _FEWEST_DETECTED:
        model = world.models[subgroup]
        raise InputError(
            f"A detection limit of {model['detection_limit']:g} lies above all or nearly all samples of {name}, "
            f"whose mean at entry is {model['intercept_mean']:g}. Lower it. It is on the biomarker's own scale, "
            "so for a logarithm give the logarithm of the assay's limit.",
            "scenario.detection_limit",
        )


def _check_events_come(name: str, model: JointParameters) -> None:
    share = 1 - min(float(survival(model, arm, LONGEST_YEARS)) for arm in (0, 1))
    if not share >= _FEWEST_WITH_EVENTS:
        raise InputError(
            f"The events never come: under 1% of {name} has one within {LONGEST_YEARS:g} years. Raise the "
            "baseline hazards, or give the control arm's median survival.",
            "scenario.hazard",
        )
