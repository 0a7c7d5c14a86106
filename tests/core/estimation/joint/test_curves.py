from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

from core.estimation.joint.curves import rmst_difference, survival
from core.estimation.joint.hazard import hazard_moments
from core.estimation.joint.marginal import area_between_arms
from tests.core.estimation.joint.cohorts import BASE, CTDNA, cumulative_hazard

MODELS = {
    "base": BASE,
    "steep": replace(BASE, association=1.2, slope_variance=7.5, treatment_slope=-1.0),
    "one slope": replace(BASE, slope_variance=0.0, covariance=0.0),
    "one line": replace(BASE, intercept_variance=0.0, slope_variance=0.0, covariance=0.0),
    "correlation −1": replace(BASE, intercept_variance=1.0, slope_variance=4.0, covariance=-2.0),
    "protective": replace(BASE, association=-0.5, hazard=(3.0, 0.0, 9.0), knots=(0.5, 2.0)),
}
RESPONDING = {
    "ctDNA": CTDNA,
    "correlated": replace(
        CTDNA,
        covariance=1.5,
        response_intercept_covariance=-1.2,
        response_slope_covariance=-2.5,
        knots=(0.1,),
    ),
    "strong": replace(CTDNA, association=1.5, hazard=(0.002, 0.002)),
    "one response": replace(CTDNA, response_variance=0.0, treatment_slope=0.5),
    "only the response varies": replace(CTDNA, intercept_variance=0.0, slope_variance=0.0),
    "one factor": replace(
        CTDNA, covariance=6.0, response_intercept_covariance=-4.0, response_slope_covariance=-6.0
    ),
}


def survival_on_a_dense_grid(model, arm, time):
    z1, z2 = np.linspace(-7, 7, 701)[:, None], np.linspace(-7, 7, 141)[None, :]
    values, vectors = np.linalg.eigh(
        [[model.intercept_variance, model.covariance], [model.covariance, model.slope_variance]]
    )
    root = vectors * np.sqrt(np.maximum(values, 0))
    intercept = model.intercept_mean + root[0, 1] * z1 + root[0, 0] * z2
    slope = model.slope_mean + model.treatment_slope * arm + root[1, 1] * z1 + root[1, 0] * z2
    weight = np.exp(-(z1**2 + z2**2) / 2)
    return np.sum(weight * np.exp(-cumulative_hazard(model, arm, intercept, slope, time))) / weight.sum()


@pytest.mark.parametrize("rate", [0.0, 1e-14, -1e-7, 0.0499, 0.0501, -0.0501, 3.0, -40.0])
@pytest.mark.parametrize(("rise", "turn"), [(0.0, 0.0), (-2.0, 0.3), (1.0, 1.0), (-2.0, 2.7)])
def test_hazard_moments_match_numerical_integration(rate, rise, turn):
    def integrand(t):
        terms = np.array([1, t, min(t / turn, 1) if turn else 1])
        return np.outer(terms, terms) * (0.2 if t < 1 else 0.7) * np.exp(rate * t + rise * terms[2])

    knots, hazard, parts = np.array([1.0, 3.0]), np.array([0.2, 0.7, 5.0]), np.zeros((3, 3))
    moments = np.array(hazard_moments(rate, rise, turn, 2.5, knots, hazard, parts))
    assert moments == pytest.approx(integrate.quad_vec(integrand, 0, 2.5, points=[1, turn])[0], rel=1e-10)
    assert parts[0] == pytest.approx(integrate.quad_vec(integrand, 0, 1, points=[turn])[0][0], rel=1e-10)


@pytest.mark.parametrize("name", RESPONDING)
def test_survival_with_a_response_matches_a_dense_grid(name):
    model, z = RESPONDING[name], np.array(np.meshgrid(*(np.linspace(-6, 6, n) for n in (71, 71, 181))))
    values, vectors = np.linalg.eigh(model.covariance_matrix)
    level, slope, response = np.tensordot(vectors * np.sqrt(values.clip(0)), z, 1)
    weight = np.exp(-np.sum(z**2, axis=0) / 2)
    level += model.intercept_mean
    slope += model.slope_mean + model.treatment_slope
    response += model.response_mean + model.treatment_response
    for time in (0.1, 0.7, 2.2):
        alive = np.exp(-cumulative_hazard(model, 1, level, slope, time, response))
        assert survival(model, 1, time) == pytest.approx(np.average(alive, weights=weight), abs=3e-7)


@pytest.mark.parametrize("name", MODELS)
def test_survival_matches_a_dense_grid(name):
    times = [0.0, 0.3, 1.0, 2.2, 5.0]
    expected = [survival_on_a_dense_grid(MODELS[name], 1, time) for time in times]
    assert survival(MODELS[name], 1, times) == pytest.approx(expected, abs=3e-7)


@pytest.mark.parametrize("name", [*MODELS, "correlated"])
def test_rmst_difference_is_the_area_between_the_curves(name):
    model = (MODELS | RESPONDING)[name]
    area, _ = integrate.quad(
        lambda t: survival(model, 1, t) - survival(model, 0, t),
        0,
        5,
        points=[56 / 365.25, *model.knots],
        epsabs=1e-7,
    )
    assert rmst_difference(model, 5.0) == pytest.approx(area, abs=5e-7)


@pytest.mark.parametrize("hazard", [0.01, 0.7, 400.0])
def test_without_association_survival_is_exponential(hazard):
    model = replace(BASE, association=0.0, hazard=(hazard,), knots=())
    control, treated = (-np.expm1(-5 * rate) / rate for rate in (hazard, hazard * np.exp(-0.5)))
    assert rmst_difference(model, 5.0) == pytest.approx(treated - control, abs=5e-7)


def test_no_effect_is_exactly_zero():
    assert rmst_difference(replace(BASE, log_hazard_ratio=0.0), 5.0) == 0


def test_a_response_with_no_link_to_survival_is_exactly_no_effect():
    assert rmst_difference(replace(CTDNA, log_hazard_ratio=0.0, association=0.0), 5.0) == 0
    assert rmst_difference(replace(CTDNA, log_hazard_ratio=0.0), 5.0) > 0.1


@pytest.mark.parametrize("responds", [False, True])
def test_gradient_of_the_difference_matches_finite_differences(responds):
    effects = np.array([[0.2, 0.4, -0.7, 0.1], [0.9, 1.1, 0.2, -0.3], [-0.8, 0.3, -0.2, 0.5]])
    at = np.array([*effects.flat, -0.5, -0.4, -0.3, 0.0, 1.4, -1.0, -0.6])
    free = np.ones(len(at), bool)
    free[[3, 7, 8, 9, 10, 11, 13]] = responds
    at, rest = at * free, (np.array([1.0]), 0.2 * responds, 2.0 if responds else 5.0)
    expected = [
        (area_between_arms(at + step, *rest)[0] - area_between_arms(at - step, *rest)[0]) / 2e-3
        for step in 1e-3 * np.eye(len(at))[free]
    ]
    assert area_between_arms(at, *rest)[1][free] == pytest.approx(expected, abs=1e-5)
