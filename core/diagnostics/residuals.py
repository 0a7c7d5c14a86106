"""What each event and each patient contributes to an estimate."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation.baseline import baselines, mean_samples
from core.estimation.cox import arms_at_risk
from core.estimation.estimate import Estimate
from core.estimation.event_order import CASE
from core.estimation.inputs import arrays_of, options_of
from core.estimation.risk_sets import LOST_1, LOST_2, RESIDUAL_1, RESIDUAL_2, risk_sets
from core.estimation.score import determinant, score
from core.estimation.signature import BASELINE_UNTIL, WINDOW_END, WINDOW_START
from core.study.methods import TRAITS
from core.study.model import AnalysisPlan
from core.units import SAME_TIME


@dataclass(frozen=True)
class Residuals:
    """Both kinds are multiplied by θ's row of A⁻¹, which puts them on the scale of θ."""

    times: Floats  # of the used events, rising
    schoenfeld: Floats  # by event
    influence: Floats  # by patient: about how far θ̂ falls when the patient is left out


def residuals_of(cohort: Cohort, fit: Estimate) -> Residuals:
    """For a Cox model or the conditional score, with Breslow's rule for ties."""
    theta = fit.estimate or 0.0
    traits = TRAITS[fit.method]
    if not traits.at_given_level:
        return _plain_residuals(cohort, theta)
    risk = risk_sets(arrays_of(cohort), traits.corrects_error)
    at = score(risk, (fit.association or 0.0) * risk.unit, theta, risk.error_variance, False, True)
    row = np.array([-at.a21, at.a11]) / determinant(at)
    influence = np.empty(len(cohort))
    influence[risk.order] = row @ risk.current[[LOST_1, LOST_2], : len(cohort)]
    return Residuals(
        risk.times, row @ risk.current[[RESIDUAL_1, RESIDUAL_2]][:, risk.events[:, CASE]], influence
    )


def response_influence(cohort: Cohort, plan: AnalysisPlan) -> Floats:
    """By patient: about how far the response's estimate falls when the patient is left out."""
    data, options = arrays_of(cohort), options_of(plan)
    value = mean_samples(data, options[WINDOW_START], options[WINDOW_END], False)
    measured, baseline = np.isfinite(value), baselines(data, options[BASELINE_UNTIL])
    columns = np.column_stack((np.ones(len(cohort)), data.arm, baseline))[measured]
    solver, influence = np.linalg.pinv(columns), np.zeros(len(cohort))
    influence[measured] = solver[1] * (value[measured] - columns @ (solver @ value[measured]))
    return influence


def _plain_residuals(cohort: Cohort, theta: float) -> Residuals:
    time, event, arm, *_ = arrays_of(cohort)
    times, treated_case, treated, control = arms_at_risk(time, event, arm, False)
    total = np.exp(theta) * treated + control
    share = np.exp(theta) * treated / total
    information = np.sum(share * (1 - share))
    seen = np.searchsorted(times, time + SAME_TIME, side="right")
    hazard, treated_hazard = (np.append(0, np.cumsum(steps))[seen] for steps in (1 / total, share / total))
    own = event * (arm - share[np.maximum(seen - 1, 0)])
    lost = own - np.exp(theta * arm) * (arm * hazard - treated_hazard)
    return Residuals(times, (treated_case - share) / information, lost / information)
