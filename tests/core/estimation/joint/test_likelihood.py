from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from core.estimation.joint.censoring import log_normal_share
from core.estimation.joint.curves import JointParameters
from core.estimation.joint.likelihood import log_likelihood
from core.estimation.joint.marginal import area_between_arms
from core.estimation.joint.parameters import GAMMA
from core.estimation.joint.result import fitted_search, rmst_estimate
from core.problems import no_progress
from core.study.model import AnalysisPlan
from tests.core.estimation.joint.cohorts import (
    BASE,
    CTDNA,
    CTDNA_VISITS,
    course,
    cumulative_hazard,
    draw_cohort,
)

LINE = AnalysisPlan()
CENSORED = replace(LINE, below_limit="censored")
RESPONSE = replace(LINE, trajectory="response")
BOTH = replace(RESPONSE, below_limit="censored")
NOISY = replace(BASE, error_variance=1.0, treatment_slope=-0.7)
FEW_VISITS = [-0.1, 0, 0.1, 0.25, 0.5, 1.0]


def with_gaps(cohort):
    """A sixth of the patients have no sample, and another sixth only the first."""
    owner = cohort.sample_patient
    kept = (owner % 6 > 1) | ((owner % 6 == 1) & (cohort.sample_time == 0))
    return cohort.keep(np.ones(len(cohort), bool), kept)


def plain_log_likelihood(model, cohort, points):
    """The density of each patient's data, summed over one fixed grid along the covariance's principal axes."""
    z = np.array(np.meshgrid(*(np.linspace(-6.5, 6.5, n) if n > 1 else [0.0] for n in points))).reshape(3, -1)
    z = z[:, np.sum(z**2, axis=0) < 6.5**2]
    values, vectors = np.linalg.eigh(model.covariance_matrix)
    prior = special.log_softmax(-np.sum(z**2, axis=0) / 2)
    own = (
        vectors * np.sqrt(values.clip(0)) @ z
        + np.c_[[model.intercept_mean, model.slope_mean, model.response_mean]]
    )
    total, sd = 0.0, np.sqrt(model.error_variance)
    for i, (time, arm) in enumerate(zip(cohort.time, cohort.arm, strict=True)):
        effects = own + arm * np.c_[[0, model.treatment_slope, model.treatment_response]]
        log_density = prior - cumulative_hazard(model, arm, *effects[:2], time, effects[2])
        if cohort.event[i]:
            log_density += np.log(model.hazard[np.searchsorted(model.knots, time)])
            log_density += model.association * course(model, *effects, time) + model.log_hazard_ratio * arm
        for j in range(*cohort.sample_start[i : i + 2]):
            error = (cohort.sample_value[j] - course(model, *effects, cohort.sample_time[j])) / sd
            measured = cohort.sample_detected[j]
            log_density += (
                -(error**2 + np.log(2 * np.pi * sd**2)) / 2 if measured else special.log_ndtr(error)
            )
        total += special.logsumexp(log_density)
    return total


@pytest.mark.parametrize(
    ("cohort", "plan", "points"),
    [
        (draw_cohort(60, NOISY, visits=FEW_VISITS), replace(LINE, knots=()), (1, 121, 201)),
        (draw_cohort(60, NOISY, visits=FEW_VISITS), replace(LINE, knots=(0.5, 1.0)), (1, 121, 201)),
        (draw_cohort(60, NOISY, visits=FEW_VISITS, limit=4.0), CENSORED, (1, 121, 201)),
        (draw_cohort(30, CTDNA, visits=FEW_VISITS), replace(RESPONSE, knots=(0.1, 1.0)), (51, 71, 91)),
        (draw_cohort(30, CTDNA, visits=FEW_VISITS, limit=1.0), BOTH, (51, 71, 91)),
    ],
    ids=["line", "knots", "censored", "response", "both"],
)
def test_the_likelihood_matches_plain_numerical_integration(cohort, plan, points):
    fitted = rmst_estimate(with_gaps(cohort), plan).model
    found = JointParameters(**{key: fitted[key] for key in vars(BASE) if key in fitted})
    expected = plain_log_likelihood(found, with_gaps(cohort), points)
    assert fitted["log_likelihood"] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("x", [-29.9, -8.013, -1.0, 0.0156, 0.7, 3.3, 8.99, 50.0])
def test_the_table_of_the_normal_share_matches_scipy(x):
    slope = np.exp(-x * x / 2 - special.log_ndtr(x)) / np.sqrt(2 * np.pi)
    assert log_normal_share(x) == pytest.approx((special.log_ndtr(x), slope, slope * (x + slope)), abs=2e-7)


@pytest.mark.parametrize(
    ("plan", "association"), [(LINE, 0.0), (LINE, 1e-9), (LINE, 1.3), (CENSORED, -0.8), (BOTH, 0.9)]
)
def test_the_gradient_and_information_match_finite_differences(plan, association):
    cohort = with_gaps(draw_cohort(24, CTDNA, visits=FEW_VISITS, limit=1.0))
    search = fitted_search(cohort, replace(plan, knots=(0.5, 1.0)), no_progress)[0]
    free, rest = search.free, (search.subgroup, search.free, 2, search.nodes)
    at = search.parameters + 0.2 * free * np.cos(np.arange(len(free)))
    at[GAMMA] = association
    sums = log_likelihood(at, *rest)[1]
    for j in np.flatnonzero(free):
        above, below = (
            log_likelihood(at + sign * 1e-4 * (np.arange(len(at)) == j), *rest) for sign in (1, -1)
        )
        assert sums[-1, j] == pytest.approx((above[0] - below[0]) / 2e-4, abs=1e-5)
        assert sums[j, free] == pytest.approx((below[1] - above[1])[-1, free] / 2e-4, abs=1e-4)


@pytest.mark.parametrize(
    ("cohort", "plan"),
    [
        (draw_cohort(60, years=2.0), LINE),
        (draw_cohort(150, replace(BASE, association=1.2, error_variance=2.25, hazard=(0.001, 0.002))), LINE),
        (with_gaps(draw_cohort(100, years=5.0)), LINE),
        (draw_cohort(100, years=5.0, visits=[0, 0.25]), LINE),
        (
            draw_cohort(
                40, replace(BASE, association=1.2, hazard=(0.001, 0.002)), years=6.0, visits=[0, 0.05, 0.1]
            ),
            LINE,
        ),
        (draw_cohort(100, limit=4.0), CENSORED),
        (draw_cohort(60, CTDNA, visits=CTDNA_VISITS), RESPONSE),
        (draw_cohort(60, CTDNA, visits=CTDNA_VISITS, limit=0.0), BOTH),
        (draw_cohort(40, CTDNA, visits=CTDNA_VISITS, limit=3.0), BOTH),
    ],
    ids=[
        "first look",
        "noisy",
        "gaps",
        "two visits",
        "years after the last sample",
        "censored",
        "response",
        "both",
        "mostly not detected",
    ],
)
def test_more_nodes_change_nothing_that_is_shown(cohort, plan):
    estimate, search = rmst_estimate(cohort, plan), fitted_search(cohort, plan, no_progress)[0]
    subgroup, free, at = search.subgroup, search.free, search.parameters.copy()
    value, sums = log_likelihood(at, subgroup, free, 3, search.nodes)
    covariance = np.linalg.inv(sums[:-1][np.ix_(free, free)])
    step = covariance @ sums[-1, free]
    at[free] += step
    difference, slopes = area_between_arms(at, subgroup.knots, subgroup.response_time, 5.0)

    jacobian = cohort.sample_detected.sum() * np.log(cohort.sample_value.std())
    assert estimate.model["log_likelihood"] == pytest.approx(value - jacobian, abs=1e-4)
    assert np.abs(step / np.sqrt(np.diag(covariance))).max() < 1e-4
    assert estimate.estimate == pytest.approx(difference, abs=2e-5)
    assert estimate.se == pytest.approx(np.sqrt(slopes[free] @ covariance @ slopes[free]), rel=1e-4)
