from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from core.estimation.fit import arrays_of, options_of
from core.estimation.joint.curves import JointParameters
from core.estimation.joint.fit import PARAMETERS, fit_rmst
from core.estimation.joint.likelihood import log_likelihood
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.patients import summarise
from core.estimation.joint.quadrature import choose_rules
from core.estimation.joint.result import rmst_estimate
from core.study.model import AnalysisPlan
from tests.core.estimation.joint.cohorts import BASE, cumulative_hazard, draw_cohort


def with_gaps(cohort):
    """A sixth of the patients have no sample, and another sixth only the first."""
    owner = cohort.sample_patient
    kept = (owner % 6 > 1) | ((owner % 6 == 1) & (cohort.sample_time == 0))
    return cohort.keep(np.ones(len(cohort), bool), kept)


def plain_log_likelihood(model, cohort):
    """The density of each patient's data, summed over one fixed grid of intercepts and slopes."""
    intercepts = model.intercept_mean + np.linspace(-7, 7, 241) * np.sqrt(model.intercept_variance)
    slopes = model.slope_mean + np.linspace(-7, 7, 301) * np.sqrt(model.slope_variance)
    intercept, own_slope = np.meshgrid(intercepts, slopes)
    prior = stats.multivariate_normal(
        [model.intercept_mean, model.slope_mean],
        [[model.intercept_variance, model.covariance], [model.covariance, model.slope_variance]],
    ).logpdf(np.dstack((intercept, own_slope)))
    total = len(cohort) * np.log((intercepts[1] - intercepts[0]) * (slopes[1] - slopes[0]))
    for i, (time, arm) in enumerate(zip(cohort.time, cohort.arm, strict=True)):
        slope = own_slope + model.treatment_slope * arm
        log_density = prior - cumulative_hazard(model, arm, intercept, slope, time)
        if cohort.event[i]:
            log_density += np.log(model.hazard[np.searchsorted(model.knots, time)])
            log_density += model.association * (intercept + slope * time) + model.log_hazard_ratio * arm
        for j in range(*cohort.sample_start[i : i + 2]):
            error = cohort.sample_value[j] - intercept - slope * cohort.sample_time[j]
            log_density -= (error**2 / model.error_variance + np.log(2 * np.pi * model.error_variance)) / 2
        total += special.logsumexp(log_density)
    return total


@pytest.mark.parametrize("knots", [(), (0.5, 1.0)])
def test_the_likelihood_matches_plain_numerical_integration(knots):
    model = replace(BASE, error_variance=1.0, treatment_slope=-0.7)
    cohort = with_gaps(draw_cohort(60, model, visits=[-0.1, 0, 0.25, 0.5, 1.0]))
    fitted = rmst_estimate(cohort, AnalysisPlan(knots=knots)).model
    found = JointParameters(**{key: fitted[key] for key in vars(BASE)})
    assert fitted["log_likelihood"] == pytest.approx(plain_log_likelihood(found, cohort), abs=1e-5)


@pytest.mark.parametrize("association", [0.0, 1e-9, 1.3, -0.8])
def test_the_gradient_and_information_match_finite_differences(association):
    knots = np.array([0.5, 1.0])
    patients = summarise(arrays_of(with_gaps(draw_cohort(40))), knots)
    at = np.array([0.1, 0.3, -0.6, 0.8, -0.2, 1.0, -1.1, association, -0.4, -1.5, -1.0, -1.2])
    rules = choose_rules(at, patients)[0] + 2
    _, gradient, information = log_likelihood(at, patients, knots, rules)
    for j, step in enumerate(1e-5 * np.eye(len(at))):
        above, below = (log_likelihood(at + sign * step, patients, knots, rules) for sign in (1, -1))
        assert gradient[j] == pytest.approx((above[0] - below[0]) / 2e-5, abs=1e-5)
        assert information[j, : j + 1] == pytest.approx((below[1] - above[1])[: j + 1] / 2e-5, abs=1e-4)


@pytest.mark.parametrize(
    "cohort",
    [
        draw_cohort(60, years=2.0),
        draw_cohort(150, replace(BASE, association=1.2, error_variance=2.25, hazard=(0.001, 0.002))),
        with_gaps(draw_cohort(100, years=5.0)),
        draw_cohort(100, years=5.0, visits=[0, 0.25]),
        draw_cohort(
            40, replace(BASE, association=1.2, hazard=(0.001, 0.002)), years=6.0, visits=[0, 0.05, 0.1]
        ),
    ],
    ids=["first look", "noisy", "gaps", "two visits", "years after the last sample"],
)
def test_more_nodes_change_nothing_that_is_shown(cohort):
    knots, estimate = np.array([1.0]), rmst_estimate(cohort, AnalysisPlan())
    at = fit_rmst(arrays_of(cohort), options_of(AnalysisPlan(method="rmst")))[
        PARAMETERS : PARAMETERS + 11
    ].copy()
    patients = summarise(arrays_of(cohort), knots)
    value, gradient, lower = log_likelihood(at, patients, knots, choose_rules(at, patients)[0] + 4)
    covariance = np.linalg.inv(np.tril(lower) + np.tril(lower, -1).T)
    difference, slopes = area_between_arms(at + covariance @ gradient, knots, 5.0)

    jacobian = len(cohort.sample_value) * np.log(cohort.sample_value.std())
    assert estimate.model["log_likelihood"] == pytest.approx(value - jacobian, abs=1e-4)
    assert np.abs(covariance @ gradient / np.sqrt(np.diag(covariance))).max() < 1e-4
    assert estimate.estimate == pytest.approx(difference, abs=2e-5)
    assert estimate.se == pytest.approx(np.sqrt(slopes @ covariance @ slopes), rel=1e-4)
