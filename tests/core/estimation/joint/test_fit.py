import json
from dataclasses import replace

import numpy as np
import pytest
from lifelines import KaplanMeierFitter

from core.data.load import load_look
from core.estimation.inputs import arrays_of, options_of
from core.estimation.joint.curves import fitted_parameters, rmst_difference, survival
from core.estimation.joint.fit import begin, conclude, fit_rmst
from core.estimation.joint.newton import advance
from core.estimation.joint.notices import joint_notices, model_notices
from core.estimation.joint.result import rmst_estimate
from core.estimation.signature import ESTIMATE, NOT_CONVERGED, SE, STATUS
from core.problems import Cancelled
from core.study.file import load_study
from core.study.model import AnalysisPlan
from tests.core.estimation.joint.cohorts import BASE, draw_cohort

PLAN = AnalysisPlan(method="rmst", horizon=3.0)
BOTH_WAYS = replace(BASE, treatment_slope=-0.6)
COHORT = draw_cohort(120, BOTH_WAYS)
KEYS = [key for key in vars(BASE) if key != "knots" and "response" not in key]


def test_a_large_cohort_gives_back_its_parameters_and_its_curves():
    cohort = draw_cohort(10_000, BOTH_WAYS, years=4.0)
    found = rmst_estimate(cohort, PLAN)
    for key in KEYS:
        error = np.subtract(found.model[key], getattr(BOTH_WAYS, key))
        assert np.all(np.abs(error) < 3.5 * np.array(found.model_se[key])), key
        assert np.all(np.array(found.model_se[key]) < 0.1 * np.abs(getattr(BOTH_WAYS, key))), key
    assert found.estimate == pytest.approx(rmst_difference(BOTH_WAYS, 3.0), abs=3 * found.se)
    assert found.estimate == pytest.approx(rmst_difference(fitted_parameters(found), 3.0), abs=1e-7)
    times = [0.5, 1.0, 2.0]
    for arm in (0, 1):
        observed = KaplanMeierFitter().fit(cohort.time[cohort.arm == arm], cohort.event[cohort.arm == arm])
        fitted = survival(fitted_parameters(found), arm, times)
        assert fitted == pytest.approx(observed.predict(times).to_numpy(), abs=0.02)


def test_standard_errors_match_the_scatter_of_estimates():
    fits = [rmst_estimate(draw_cohort(200, BOTH_WAYS, seed), PLAN) for seed in range(300)]
    assert all(fit.ok for fit in fits)
    # An SD from 300 values has a relative error of 4%.
    assert np.std([f.estimate for f in fits]) == pytest.approx(np.mean([f.se for f in fits]), rel=0.15)
    for key in [*KEYS, "hazard_at_mean"]:
        values, errors = np.array([f.model[key] for f in fits]), np.array([f.model_se[key] for f in fits])
        if key.startswith("hazard"):
            values, errors = np.log(values), errors / values
        assert values.std(axis=0) == pytest.approx(errors.mean(axis=0), rel=0.15), key


def test_the_fits_agree_with_the_r_package_jm(shared):
    reference = json.loads((shared / "reference.json").read_text(encoding="utf-8"))
    cases = [case for case in reference if 'analysis.method="rmst"' in case.get("set", ())]
    assert cases
    for case in cases:
        study = load_study(shared / case["study"], case["set"])
        cohort = load_look(study).cohort
        for name, expected in case["expect"]["populations"].items():
            found = rmst_estimate(cohort.of_subgroup(cohort.subgroups.index(name)), study.analysis)
            for key, value in expected.pop("model").items():
                assert found.model[key] == pytest.approx(value, abs=1e-3)
            for key, value in expected.items():
                assert getattr(found, key) == pytest.approx(value, abs=1e-3)


@pytest.mark.parametrize(("scale", "offset"), [(1.0, 1e6), (1e-6, 0.0), (1e8, -3e8), (-2.0, 5.0)])
def test_the_biomarkers_units_change_only_its_own_parameters(scale, offset):
    before = rmst_estimate(COHORT, PLAN)
    after = rmst_estimate(replace(COHORT, sample_value=scale * COHORT.sample_value + offset), PLAN)
    assert (after.estimate, after.se) == pytest.approx((before.estimate, before.se), rel=1e-6)
    assert after.association * scale == pytest.approx(before.association, rel=1e-6)
    assert after.error_variance / scale**2 == pytest.approx(before.error_variance, rel=1e-6)
    assert after.model["log_hazard_ratio"] == pytest.approx(before.model["log_hazard_ratio"], rel=1e-6)
    assert survival(fitted_parameters(after), 1, 2.0) == pytest.approx(
        survival(fitted_parameters(before), 1, 2.0), rel=1e-6
    )
    json.dumps([after.model, after.model_se], allow_nan=False)


def test_the_order_of_patients_changes_nothing():
    order = np.random.default_rng(0).permutation(len(COHORT))
    samples = np.concatenate([np.arange(*COHORT.sample_start[i : i + 2]) for i in order])
    shuffled = replace(
        COHORT,
        arm=COHORT.arm[order],
        time=COHORT.time[order],
        event=COHORT.event[order],
        sample_start=np.concatenate(([0], np.cumsum(np.diff(COHORT.sample_start)[order]))),
        sample_time=COHORT.sample_time[samples],
        sample_value=COHORT.sample_value[samples],
    )
    assert rmst_estimate(shuffled, PLAN).z == pytest.approx(rmst_estimate(COHORT, PLAN).z, rel=1e-9)


def test_swapping_the_arms_changes_the_sign():
    swapped = rmst_estimate(replace(COHORT, arm=1 - COHORT.arm), PLAN)
    assert swapped.z == pytest.approx(-rmst_estimate(COHORT, PLAN).z, abs=1e-4)


@pytest.mark.parametrize("factor", [0.02, 30.0])
def test_the_pace_of_the_disease_only_scales_the_difference(factor):
    paced = replace(COHORT, time=factor * COHORT.time, sample_time=factor * COHORT.sample_time)
    found = rmst_estimate(paced, AnalysisPlan(horizon=3 * factor, knots=(factor,)))
    assert found.estimate / factor == pytest.approx(rmst_estimate(COHORT, PLAN).estimate, abs=1e-5)


def test_an_event_at_a_knot_belongs_to_the_interval_before_whatever_the_rounding():
    knot = np.sort(COHORT.time[COHORT.event])[20]
    below, above = (rmst_estimate(COHORT, replace(PLAN, knots=(knot + gap,))) for gap in (-1e-12, 1e-7))
    assert below.model["hazard"] == pytest.approx(above.model["hazard"], rel=1e-5)


@pytest.mark.parametrize("seed", [133, 173, 187])
def test_the_maximum_is_reached_where_slopes_hardly_vary(seed):
    cohort = draw_cohort(110, replace(BASE, slope_variance=0.02, covariance=0.0), seed, years=2.0)
    assert rmst_estimate(cohort, PLAN).ok


@pytest.mark.parametrize("share", [0.0, 1.0])
def test_a_single_arm_has_a_model_but_no_effect(share):
    model = replace(BASE, log_hazard_ratio=0.0)
    found = rmst_estimate(draw_cohort(500, model, experimental_share=share), PLAN)
    assert not found.ok and found.estimate is None and "one arm" in found.advice
    assert found.model["log_hazard_ratio"] is None and found.model_se["treatment_slope"] is None
    for key in ("association", "slope_mean", "slope_variance"):
        assert found.model[key] == pytest.approx(getattr(model, key), abs=3 * found.model_se[key])
    assert rmst_difference(fitted_parameters(found), 3.0) == 0


def only_samples(kept):
    return COHORT.keep(np.ones(len(COHORT), bool), kept)


def with_lines(intercept, slope):
    """Errors about these lines that leave each patient's least-squares line exactly on them."""
    values = intercept[COHORT.sample_patient] + slope[COHORT.sample_patient] * COHORT.sample_time
    for first, end in zip(COHORT.sample_start, COHORT.sample_start[1:], strict=False):
        if end - first > 2:
            times, noise = COHORT.sample_time[first:end], COHORT.sample_value[first:end]
            values[first:end] += noise - np.polyval(np.polyfit(times, noise, 1), times)
    return replace(COHORT, sample_value=values)


def perfectly_foretold():
    """Each patient dies just as their biomarker reaches 0."""
    slope = np.random.default_rng(0).uniform(1, 3, len(COHORT))
    cohort = with_lines(-slope * COHORT.time, slope)
    return replace(cohort, event=np.ones(len(COHORT), bool))


SPREAD = np.random.default_rng(0).normal(size=len(COHORT))
FAILURES = {
    "nobody": (COHORT.keep(COHORT.time < 0), "too few events", "at least 3"),
    "two events": (replace(COHORT, event=np.arange(120) < 2), "too few events", "at least 3"),
    "no treated event": (replace(COHORT, event=COHORT.event & (COHORT.arm == 0)), "separation", "experim"),
    "no control event": (replace(COHORT, event=COHORT.event & (COHORT.arm == 1)), "separation", "control"),
    "no samples": (only_samples(COHORT.sample_time < 0), "not converged", "no course"),
    "baseline only": (only_samples(COHORT.sample_time == 0), "not converged", "no course"),
    "constant": (replace(COHORT, sample_value=0 * COHORT.sample_value + 0.1), "not converged", "no course"),
    "no error": (draw_cohort(120, replace(BASE, error_variance=0.0)), "not converged", "error variance"),
    "foretold": (perfectly_foretold(), "separation", "runs off"),
}


@pytest.mark.parametrize("name", FAILURES)
def test_a_failed_fit_gives_a_status_and_advice_but_no_number(name):
    cohort, status, advice = FAILURES[name]
    found = rmst_estimate(cohort, PLAN)
    assert (found.status, advice in found.advice) == (status, True), found.advice
    assert {found.estimate, found.se, found.association, found.error_variance, found.model} == {None}


@pytest.mark.parametrize(
    ("events", "knots", "kept"),
    [
        (COHORT.time < 1, (0.5, 1.0, 2.0), (0.5,)),
        (COHORT.time > 1, (0.5, 1.0, 1.5), (1.5,)),
        (COHORT.time > 0, (0.5, 0.50001, 1.0), (0.50001, 1.0)),
    ],
)
def test_an_interval_with_no_event_joins_the_one_before_and_the_first_joins_the_next(events, knots, kept):
    cohort, plan = replace(COHORT, event=COHORT.event & events), replace(PLAN, knots=knots)
    found = rmst_estimate(cohort, plan)
    assert found.ok and found == rmst_estimate(cohort, replace(PLAN, knots=kept))
    assert [notice.code for notice in model_notices("S1", cohort, found, plan)] == ["intervals-merged"]


@pytest.mark.parametrize(
    "cohort",
    [with_lines(SPREAD, np.ones(120)), with_lines(np.ones(120), SPREAD), with_lines(SPREAD, 2 * SPREAD)],
    ids=["one slope", "one intercept", "correlation 1"],
)
def test_a_covariance_on_the_boundary_is_an_estimate(cohort):
    found = rmst_estimate(cohort, PLAN)
    assert found.ok and 0 < found.se < 1
    assert found.model["covariance"] ** 2 == pytest.approx(
        found.model["intercept_variance"] * found.model["slope_variance"], rel=1e-12
    )
    [notice] = model_notices("S1", cohort, found, PLAN)
    assert (
        notice.code == "boundary-covariance"
        and "correlation of the intercept and the slope" in notice.message
    )


def test_patients_who_do_not_differ_at_all_have_variances_of_zero():
    cohort = with_lines(np.ones(120), np.ones(120))
    found = rmst_estimate(
        replace(
            cohort, sample_value=cohort.sample_value + cohort.sample_time * cohort.arm[cohort.sample_patient]
        ),
        PLAN,
    )
    assert found.ok and found.model["intercept_variance"] == found.model["slope_variance"] == 0
    assert "variance of the slope is 0" in model_notices("S1", cohort, found, PLAN)[0].message


def test_with_no_slope_variance_every_fit_has_an_estimate_and_an_honest_error():
    model = replace(BOTH_WAYS, slope_variance=0.0, covariance=0.0)
    fits = [rmst_estimate(draw_cohort(150, model, seed), PLAN) for seed in range(200)]
    assert all(fit.ok for fit in fits)
    errors = np.array([(fit.estimate - rmst_difference(model, 3.0)) / fit.se for fit in fits])
    assert abs(errors.mean()) < 0.22 and errors.std() == pytest.approx(1, abs=0.15)


def test_the_horizons_warning_looks_at_each_arm():
    short = replace(COHORT, time=np.where(COHORT.arm == 1, COHORT.time.clip(max=1.5), COHORT.time))
    short = short.keep(short.time > 0, short.sample_time <= 1.5)
    plan = replace(PLAN, horizon=2.0)
    [notice] = joint_notices({"S1": short}, {"S1": rmst_estimate(short, plan)}, plan)
    assert (
        notice.code == "horizon-beyond-follow-up"
        and "(1.50 years in S1's experimental arm)" in notice.message
    )
    assert not joint_notices({"S1": COHORT}, {"S1": rmst_estimate(COHORT, plan)}, plan)


def test_the_simulators_kernel_gives_the_same_estimate():
    found, result = rmst_estimate(COHORT, PLAN), fit_rmst(arrays_of(COHORT), options_of(PLAN))
    assert (result[ESTIMATE], result[SE]) == (found.estimate, found.se)


def test_a_long_fit_shows_progress_and_cancels():
    cohort, shares = draw_cohort(2_000), []
    rmst_estimate(cohort, PLAN, lambda share, doing: shares.append(share))
    assert len(shares) > 2 and shares == sorted(set(shares)) and 0 <= shares[0] < shares[-1] < 1

    def cancel(share, doing):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        rmst_estimate(cohort, PLAN, cancel)


def test_a_search_that_was_cut_short_has_no_estimate():
    search = begin(arrays_of(COHORT), options_of(PLAN))
    advance(search, 2)
    result = conclude(search, options_of(PLAN))
    assert result[STATUS] == NOT_CONVERGED and np.isnan(result[[ESTIMATE, SE]]).all()


def test_tiny_and_wild_cohorts_give_a_finite_estimate_or_none():
    statuses = set()
    for seed in range(72):
        cohort = draw_cohort(4 + seed % 12, seed=seed, visits=[0, 0.1, 0.5][: 2 + seed % 2])
        if seed % 3 == 0:
            cohort = replace(cohort, sample_value=np.exp(cohort.sample_value))
        found = rmst_estimate(cohort, replace(PLAN, knots=()))
        statuses.add(found.status)
        assert (abs(found.estimate) < 3 and found.se > 0) if found.ok else found.advice
    assert statuses == {"ok", "too few events", "separation", "not converged"}
