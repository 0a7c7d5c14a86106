"""Cohorts drawn from the joint model by code that shares nothing with the fit or the simulator."""

import numpy as np
from scipy.special import exprel

from core.data.cohort import Cohort
from core.estimation.joint.curves import JointParameters

BASE = JointParameters(
    log_hazard_ratio=-0.5,
    treatment_slope=0.0,
    association=0.8,
    error_variance=0.25,
    intercept_mean=4.23,
    slope_mean=1.81,
    intercept_variance=2.5,
    slope_variance=5.0,
    covariance=1.7,
    hazard=(0.0085, 0.0142),
    knots=(1.0,),
)
VISITS = np.concatenate((np.arange(0, 12, 2) * 7 / 365.25, np.arange(3, 25) / 12))


def cumulative_hazard(model, arm, intercept, slope, time):
    rate, total = model.association * slope, 0.0
    for hazard, start, end in zip(model.hazard, (0, *model.knots), (*model.knots, np.inf), strict=True):
        width = np.clip(time, start, end) - start
        total = total + hazard * np.exp(rate * start) * width * exprel(rate * width)
    return total * np.exp(model.association * intercept + model.log_hazard_ratio * arm)


def draw_cohort(size, model=BASE, seed=1, years=3.0, visits=VISITS, experimental_share=0.5):
    """Patients who entered evenly over the last `years`."""
    random = np.random.default_rng(seed)
    arm = (random.random(size) < experimental_share).astype(np.int64)
    intercept, slope = random.multivariate_normal(
        [model.intercept_mean, model.slope_mean],
        [[model.intercept_variance, model.covariance], [model.covariance, model.slope_variance]],
        size,
    ).T
    slope = slope + model.treatment_slope * arm
    fatal, early, time = random.exponential(size=size), np.zeros(size), random.uniform(0, years, size)
    event = cumulative_hazard(model, arm, intercept, slope, time) > fatal
    for _ in range(40):
        middle = (early + time) / 2
        dead = cumulative_hazard(model, arm, intercept, slope, middle) > fatal
        early, time = np.where(dead, early, middle), np.where(dead, middle, time)
    patient, visit = np.nonzero(np.asarray(visits) <= time[:, None])
    sample_time = np.asarray(visits, dtype=float)[visit]
    error = random.normal(0, np.sqrt(model.error_variance), len(patient))
    return Cohort(
        subgroups=("S1",),
        ids=np.arange(size).astype(str).astype(object),
        subgroup=np.zeros(size, dtype=np.int64),
        arm=arm,
        time=time,
        event=event,
        sample_start=np.searchsorted(patient, np.arange(size + 1)).astype(np.int64),
        sample_time=sample_time,
        sample_value=intercept[patient] + slope[patient] * sample_time + error,
        sample_detected=np.ones(len(patient), dtype=bool),
    )
