"""The checks of a scenario, and the model of each subgroup that it describes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from core.arrays import Floats
from core.estimation.joint.curves import JointParameters, survival
from core.problems import InputError
from core.simulation.patients import MODEL, World
from core.study.model import Study
from core.study.populations import checked_prevalence
from core.study.scenario import Scenario
from core.units import YEARS_PER

MOST_PATIENTS = 1_000_000
MOST_VISITS = 5_000
MOST_EVENTS = 20_000
# Visits with no stated end stop here, and a subgroup needs some events by then.
LONGEST_YEARS = 50.0
_FEWEST_WITH_EVENTS = 0.01

_ANY_SIGN = (
    "log_hazard_ratio",
    "treatment_slope",
    "association",
    "intercept_mean",
    "slope_mean",
    "covariance",
)
_VARIANCES = ("error_variance", "intercept_variance", "slope_variance")


def scenario_of(study: Study) -> Scenario:
    if study.scenario is None:
        raise InputError("The study has no scenario. Enter one ([scenario] in the study file).", "scenario")
    return study.scenario


def experimental_share(study: Study) -> float:
    """The scenario's own, or else that of the design's allocation ratio."""
    given, ratio = scenario_of(study).experimental_share, study.design.allocation_ratio
    return ratio / (1 + ratio) if given is None else given


def subgroup_models(study: Study) -> tuple[JointParameters, ...]:
    """Each subgroup's checked model, with its hazards scaled to `control_median` where that is given."""
    return _models(scenario_of(study), checked_prevalence(study.design))


def world_of(study: Study, events: int) -> World:
    """The scenario as the kernels take it, for trials of up to this many events."""
    scenario, models = scenario_of(study), subgroup_models(study)
    if events > MOST_EVENTS:
        raise InputError(
            f"A trial of {events:,} events is too large to simulate; the most is {MOST_EVENTS:,}. Plan for a "
            "larger effect, or check the design's events and events per unit of information.",
            "design.events",
        )
    rate, share, most = scenario.patients_per_week, experimental_share(study), scenario.max_patients
    if rate is None or not 0.001 <= rate <= 100_000:
        raise InputError(
            "Give the patients recruited per week: a rate from 0.001 to 100,000.",
            "scenario.patients_per_week",
        )
    if not 0.01 <= share <= 0.99:
        raise InputError(
            "The experimental arm's share must be from 0.01 to 0.99.", "scenario.experimental_share"
        )
    if most is not None and not 1 <= most <= MOST_PATIENTS:
        raise InputError(f"The most patients must be from 1 to {MOST_PATIENTS:,}.", "scenario.max_patients")
    _check_events_come(study.design.subgroups[0], models[0])

    table = np.zeros(len(models), MODEL)
    table["prevalence"] = checked_prevalence(study.design)
    table["dropout"] = np.abs(_per_subgroup(scenario, "dropout_per_year", len(models), least=0))  # −0.0 too
    for row, model in zip(table, models, strict=True):
        for name in ("log_hazard_ratio", "treatment_slope", "association", "intercept_mean", "slope_mean"):
            row[name] = getattr(model, name)
        row["error_sd"], row["intercept_sd"] = (
            math.sqrt(model.error_variance),
            math.sqrt(model.intercept_variance),
        )
        row["shared_sd"] = model.covariance / row["intercept_sd"] if model.intercept_variance else 0.0
        row["own_sd"] = math.sqrt(max(model.slope_variance - row["shared_sd"] ** 2, 0.0))
    with np.errstate(divide="ignore"):
        log_hazard = np.log([model.hazard for model in models])
    knots = np.array(scenario.knots, dtype=np.float64)
    # With no cap, a trial whose events hardly come must still end.
    most = most or min(max(200 * events, 10_000), MOST_PATIENTS)
    return World(
        table, log_hazard, knots, visit_times(scenario), rate / YEARS_PER["weeks"], float(share), most
    )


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
def _models(scenario: Scenario, prevalence: tuple[float, ...]) -> tuple[JointParameters, ...]:
    count = len(prevalence)
    values = {name: _per_subgroup(scenario, name, count) for name in _ANY_SIGN}
    values |= {name: _per_subgroup(scenario, name, count, least=0) for name in _VARIANCES}
    models = tuple(
        JointParameters(**{name: values[name][j] for name in values}, hazard=hazard, knots=scenario.knots)
        for j, hazard in enumerate(_hazards(scenario, count))
    )
    for model in models:
        most = math.sqrt(model.intercept_variance * model.slope_variance)
        if abs(model.covariance) > most * (1 + 1e-12):
            raise InputError(
                f"A covariance of {model.covariance:g} is impossible with these variances: the matrix is not "
                f"positive semi-definite. Keep it within ±{most:.4g}, or raise the variances.",
                "scenario.covariance",
            )
    if scenario.control_median is None:
        return models
    medians = _per_subgroup(scenario, "control_median", count, least=1e-3)
    if isinstance(scenario.control_median, tuple):
        return tuple(
            _with_median([model], [1.0], median)[0] for model, median in zip(models, medians, strict=True)
        )
    return _with_median(models, prevalence, medians[0])


def _per_subgroup(scenario: Scenario, name: str, count: int, least: float = -1e9) -> tuple[float, ...]:
    given, key = getattr(scenario, name), f"scenario.{name}"
    values = given if isinstance(given, tuple) else (given,) * count
    if given is None or len(values) != count:
        raise InputError(f"Give {key} as one number, or as one for each of the {count} subgroups.", key)
    if not all(least <= value <= 1e12 for value in values):
        raise InputError(f"{key} must be at least {least:g}, and of an ordinary size.", key)
    return tuple(float(value) for value in values)


def _hazards(scenario: Scenario, count: int) -> list[tuple[float, ...]]:
    if not all(earlier < later for earlier, later in pairwise((0, *scenario.knots))):
        raise InputError("List the knots in rising order, each above 0 years.", "scenario.knots")
    given, pieces = scenario.hazard, len(scenario.knots) + 1
    listed = given if isinstance(given, tuple) else () if given is None else (given,) * pieces
    nested = [row for row in listed if isinstance(row, tuple)]
    flat = tuple(value for value in listed if not isinstance(value, tuple))
    rows = nested or [flat] * count
    if (nested and flat) or len(rows) != count or any(len(row) != pieces for row in rows):
        raise InputError(
            f"Give {pieces} baseline hazard{'s' * (pieces > 1)}, one more than there are knots, or such a list for "
            f"each of the {count} subgroups.",
            "scenario.hazard",
        )
    if any(min(row) < 0 or max(row) == 0 for row in rows):
        raise InputError(
            "A hazard cannot be negative, and with all at 0 no event comes. Raise it.", "scenario.hazard"
        )
    return rows


def _with_median(
    models: Sequence[JointParameters], shares: Sequence[float], median: float
) -> tuple[JointParameters, ...]:
    def scaled(log_factor: float) -> tuple[JointParameters, ...]:
        return tuple(replace(m, hazard=tuple(h * math.exp(log_factor) for h in m.hazard)) for m in models)

    def excess(log_factor: float) -> float:
        alive = {model: float(survival(model, 0, median)) for model in set(scaled(log_factor))}
        return (
            sum(share * alive[model] for share, model in zip(shares, scaled(log_factor), strict=True)) - 0.5
        )

    return scaled(_root_of_falling(excess))


def _root_of_falling(function: Callable[[float], float]) -> float:
    for reach in (4.0, 40.0, 600.0):
        if function(-reach) > 0 > function(reach):
            return float(brentq(function, -reach, reach, xtol=1e-10))
    raise InputError(
        "No scaling of the baseline hazards gives the control arm this median survival. Change the median, or "
        "the hazards before it.",
        "scenario.control_median",
    )


def _check_events_come(name: str, model: JointParameters) -> None:
    share = 1 - min(float(survival(model, arm, LONGEST_YEARS)) for arm in (0, 1))
    if not share >= _FEWEST_WITH_EVENTS:
        raise InputError(
            f"The events never come: under 1% of {name} has one within {LONGEST_YEARS:g} years. Raise the "
            "baseline hazards, or give the control arm's median survival.",
            "scenario.hazard",
        )
