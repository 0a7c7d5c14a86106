"""A study's design, with the effect and the events per information that its scenario may have to supply."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from core.design.design import Design
from core.design.threshold.solve import solve_design
from core.problems import InputError, Notice, Progress, no_progress
from core.study.design_checks import check_error_rates, log_hazard_ratio_of
from core.study.model import Study
from core.study.populations import checked_prevalence

if TYPE_CHECKING:
    from core.simulation.results import Calibration

# With this many expected, one arm or the other still has no event in over 1% of trials.
_ENOUGH_EVENTS = 10


def design_study(study: Study, progress: Progress = no_progress) -> Design:
    """The study's threshold, events and boundaries."""
    inputs = study.design
    checked_prevalence(inputs)
    check_error_rates(inputs)
    effect, effect_origin = design_effect(study)
    origin = {"effect": effect_origin}
    notices: tuple[Notice, ...] = ()
    if needs_calibration(study):
        calibration = calibrate_study(study, progress)
        inputs = replace(inputs, events_per_information=calibration.events_per_information)
        origin["events_per_information"] = "calibrated"
        notices = calibration.notices
    design = solve_design(inputs, study.analysis.method, effect)
    return replace(
        design, origin=design.origin | origin, notices=(*design.notices, *_few_events(design), *notices)
    )


def _few_events(design: Design) -> tuple[Notice, ...]:
    """The design's probabilities take for granted that every subgroup has a normal estimate."""
    share, name = min(zip(design.prevalence, design.subgroups, strict=True))
    expected = design.events[0] * share / design.prevalence[0]
    if expected >= _ENOUGH_EVENTS:
        return ()
    message = (
        f"{name} is expected to have only {expected:.2g} events at the first look. With so few, its fit may "
        "fail, which leaves the look without a decision, and the stated probabilities are rough. Simulate this "
        "design, or plan a later first look."
    )
    return (Notice("few-first-events", message, prominent=expected < _ENOUGH_EVENTS / 2),)


def needs_calibration(study: Study) -> bool:
    return (
        study.design.events_per_information is None and not study.design.events and study.scenario is not None
    )


def calibrate_study(study: Study, progress: Progress = no_progress) -> Calibration:
    """The planned method's events per unit of information under the study's scenario."""
    from core.simulation.calibration import calibrate

    return calibrate(study, study.analysis.method, design_effect(study)[0], progress)


def design_effect(study: Study) -> tuple[float, str]:
    """δ on the planned method's scale, and whether it is "given" or comes from the "scenario"."""
    if study.analysis.method != "rmst":
        log_hazard_ratio = log_hazard_ratio_of(study.design)
        if log_hazard_ratio is None:
            raise InputError(
                "Give the effect to be found in the first subgroup, as a hazard ratio or its logarithm.",
                "design.log_hazard_ratio",
            )
        return -log_hazard_ratio, "given"
    difference, horizon = study.design.rmst_difference, study.analysis.horizon
    if difference is None and study.scenario is not None:
        difference = implied_rmst_difference(study)
        if difference < 1e-6 and log_hazard_ratio_of(study.design) is not None:
            difference = implied_rmst_difference(study, log_hazard_ratio_of(study.design))
        if difference >= 1e-6:
            return difference, "scenario"
    if difference is None or not 1e-6 <= difference < horizon:
        raise InputError(
            "Give the gain in restricted mean survival to be found in the first subgroup, in years: above 0 and "
            f"below the horizon of {horizon:g}. A scenario in which that subgroup benefits can stand in for it.",
            "design.rmst_difference",
        )
    return difference, "given"


def implied_rmst_difference(study: Study, log_hazard_ratio: float | None = None) -> float:
    """Δ in the scenario's first subgroup, or with this direct effect in place of the scenario's effects."""
    from core.estimation.fit import options_of
    from core.estimation.joint.curves import rmst_difference
    from core.simulation.scenario import subgroup_models

    options_of(replace(study.analysis, method="rmst"))
    model = subgroup_models(study)[0]
    if log_hazard_ratio is not None:
        model = replace(model, log_hazard_ratio=log_hazard_ratio, treatment_slope=0.0)
    return rmst_difference(model, study.analysis.horizon)
