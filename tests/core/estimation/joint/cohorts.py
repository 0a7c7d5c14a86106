"""Cohorts drawn from the joint model by code that shares nothing with the fit or the simulator."""

from itertools import pairwise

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
# A fall of three log units in eight weeks and regrowth after it, as public ctDNA studies show.
CTDNA = JointParameters(
    log_hazard_ratio=-0.4,
    treatment_slope=0.0,
    association=0.3,
    error_variance=0.8,
    intercept_mean=4.0,
    slope_mean=4.0,
    intercept_variance=4.0,
    slope_variance=9.0,
    covariance=0.0,
    hazard=(0.18, 0.18),
    knots=(1.0,),
    response_mean=-3.0,
    response_variance=4.0,
    treatment_response=-1.5,
)
CTDNA_VISITS = np.concatenate((np.arange(0, 12, 4) * 7 / 365.25, 84 / 365.25 + np.arange(15) / 8))
VISITS = np.concatenate((np.arange(0, 12, 2) * 7 / 365.25, np.arange(3, 25) / 12))


def course(model, intercept, slope, response, time):
    return intercept + slope * time + response * np.clip(time / (model.response_weeks * 7 / 365.25), 0, 1)


def cumulative_hazard(model, arm, intercept, slope, time, response=0.0):
    """Between two edges the log hazard is linear, so its values at the ends give the integral."""
    total, edges = 0.0, sorted({0, model.response_weeks * 7 / 365.25 * model.responds, *model.knots, np.inf})
    for start, end in pairwise(edges):
        stop = np.clip(time, start, end)
        first, last = (
            model.association * course(model, intercept, slope, response, t) for t in (start, stop)
        )
        hazard = model.hazard[np.searchsorted(model.knots, start, side="right")]
        total = total + hazard * np.exp(first) * (stop - start) * exprel(last - first)
    return total * np.exp(model.log_hazard_ratio * arm)


def draw_cohort(size, model=BASE, seed=1, years=3.0, visits=VISITS, experimental_share=0.5, limit=None):
    """Patients who entered evenly over the last `years`. A sample below `limit` takes its value."""
    random = np.random.default_rng(seed)
    arm = (random.random(size) < experimental_share).astype(np.int64)
    effects, count = np.zeros((3, size)), 2 + model.responds
    means = [model.intercept_mean, model.slope_mean, model.response_mean]
    effects[:count] = random.multivariate_normal(
        means[:count], model.covariance_matrix[:count, :count], size
    ).T
    intercept, slope, response = effects + np.outer([0, model.treatment_slope, model.treatment_response], arm)
    fatal, early, time = random.exponential(size=size), np.zeros(size), random.uniform(0, years, size)
    event = cumulative_hazard(model, arm, intercept, slope, time, response) > fatal
    for _ in range(40):
        middle = (early + time) / 2
        dead = cumulative_hazard(model, arm, intercept, slope, middle, response) > fatal
        early, time = np.where(dead, early, middle), np.where(dead, middle, time)
    patient, visit = np.nonzero(np.asarray(visits) <= time[:, None])
    sample_time = np.asarray(visits, dtype=float)[visit]
    error = random.normal(0, np.sqrt(model.error_variance), len(patient))
    value = course(model, intercept[patient], slope[patient], response[patient], sample_time) + error
    detected = value >= (-np.inf if limit is None else limit)
    return Cohort(
        subgroups=("S1",),
        ids=np.arange(size).astype(str).astype(object),
        subgroup=np.zeros(size, dtype=np.int64),
        arm=arm,
        time=time,
        event=event,
        sample_start=np.searchsorted(patient, np.arange(size + 1)).astype(np.int64),
        sample_time=sample_time,
        sample_value=value if limit is None else np.maximum(value, limit),
        sample_detected=detected,
        sample_limit=None if limit is None else np.where(detected, np.nan, limit),
    )
