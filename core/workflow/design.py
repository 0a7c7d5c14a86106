"""A study's design, with the effect and the events per information that its scenario may have to supply."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from core.design.design import Design
from core.design.doubts import doubts_about
from core.design.kinds import solve_design
from core.design.origin import origin_of
from core.problems import InputError, Notice, Progress, no_progress
from core.study.analysis_checks import check_settings
from core.study.methods import JOINT_MODEL, is_ratio
from core.study.model import Study
from core.study.plan import TrialPlan, needs_calibration, plan_of, unused_notices

if TYPE_CHECKING:
    from core.simulation.results import Calibration


def design_study(study: Study, progress: Progress = no_progress) -> Design:
    """The study's threshold, events and boundaries."""
    plan = plan_of(study)
    effect, effect_origin = _effect(study, plan)
    origin = origin_of(study.design) | {"effect": effect_origin}
    calibrated: tuple[Notice, ...] = ()
    if needs_calibration(study):
        calibration = _calibrated(study, effect, progress)
        plan = replace(plan, events_per_information=calibration.events_per_information)
        origin["events_per_information"] = "calibrated"
        calibrated = calibration.notices
    # Recorded designs hold their spendings as the user wrote them, and must verify.
    written = study.design
    design = replace(
        solve_design(plan, effect),
        origin=origin,
        alpha_spending=written.alpha_spending,
        beta_spending=written.beta_spending,
    )
    return replace(
        design, notices=(*design.notices, *doubts_about(design), *calibrated, *unused_notices(study))
    )


def calibrate_study(study: Study, progress: Progress = no_progress) -> Calibration:
    """The planned method's events per unit of information under the study's scenario."""
    return _calibrated(study, _effect(study, plan_of(study))[0], progress)


def _calibrated(study: Study, effect: float, progress: Progress) -> Calibration:
    from core.simulation.calibration import calibrate

    return calibrate(study, study.analysis.method, effect, progress)


def _effect(study: Study, plan: TrialPlan) -> tuple[float, str]:
    """δ on the planned method's scale, and whether it is "given" or comes from the "scenario"."""
    if is_ratio(plan.method):
        if plan.log_hazard_ratio is None:
            raise InputError(
                "Give the effect to be found in the first subgroup, as a hazard ratio or its logarithm.",
                "design.log_hazard_ratio",
            )
        return -plan.log_hazard_ratio, "given"
    difference, horizon = plan.rmst_difference, plan.analysis.horizon
    if difference is None and study.scenario is not None:
        difference = implied_rmst_difference(study)
        if difference < 1e-6 and plan.log_hazard_ratio is not None:
            difference = implied_rmst_difference(study, plan.log_hazard_ratio)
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
    from core.estimation.joint.curves import rmst_difference
    from core.simulation.models import untreated
    from core.simulation.scenario import subgroup_models

    check_settings(study.analysis, JOINT_MODEL)
    model = subgroup_models(study)[0]
    if log_hazard_ratio is not None:
        model = replace(untreated(model), log_hazard_ratio=log_hazard_ratio)
    return rmst_difference(model, study.analysis.horizon)
