from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.estimation.joint.curves import fitted_parameters, survival
from core.estimation.joint.result import rmst_estimate
from core.problems import Cancelled, InputError
from core.simulation.results import SweepPoint
from core.simulation.scenario import subgroup_models, world_of
from core.study.file import load_study, save_study
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import AnalysisPlan, DesignInputs, Study
from core.study.presets import BASE_STUDY
from core.study.sweepable import MODEL_KEYS
from core.workflow.planning.past import LINE, plan_from_data
from core.workflow.planning.scenario import direction_notices, planned_scenario, suggested_sweep
from core.workflow.planning.simulated import compare_samples
from core.workflow.planning.visits import schedule_of
from core.workflow.sweep import study_at
from tests.core.estimation.joint.cohorts import BASE, CTDNA, CTDNA_VISITS, draw_cohort

TRUTH = {"A": replace(BASE, treatment_slope=-0.6), "B": replace(BASE, log_hazard_ratio=0.0, slope_mean=0.5)}


def written(cohort):
    return np.where(cohort.sample_detected, "", "<") + cohort.sample_value.astype(str).astype(object)


def earlier_study(folder, **cohorts):
    patients, samples = [], []
    for name, cohort in cohorts.items():
        ids = name + cohort.ids
        outcome = {"id": ids, "time": cohort.time, "died": cohort.event.astype(int)}
        patients.append(pd.DataFrame({**outcome, "arm": cohort.arm, "group": name}))
        values = {"time": cohort.sample_time, "value": written(cohort)}
        samples.append(pd.DataFrame({"id": ids[cohort.sample_patient], **values}))
    pd.concat(patients).to_csv(folder / "patients.csv", index=False)
    pd.concat(samples).to_csv(folder / "samples.csv", index=False)
    common = {"id": "id", "time": "time", "unit": "years"}
    grouped = len(cohorts) > 1
    return Study(
        title="PILOT",
        design=DesignInputs(subgroups=tuple(cohorts)) if grouped else DesignInputs(),
        patients=PatientsSource(
            file=str(folder / "patients.csv"),
            event=EventCoding("died", (1,), (0,)),
            arm=ArmCoding("arm", (1,), (0,)),
            subgroup=SubgroupCoding("group", {name: (name,) for name in cohorts}) if grouped else None,
            **common,
        ),
        samples=SamplesSource(file=str(folder / "samples.csv"), value="value", **common),
    )


def present(*subgroups):
    prevalence = (1 / len(subgroups),) * len(subgroups)
    return replace(BASE_STUDY, design=replace(BASE_STUDY.design, subgroups=subgroups, prevalence=prevalence))


def adopted(planning, study):
    return replace(study, scenario=planned_scenario(planning, study))


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    cohorts = {name: draw_cohort(300, model, seed) for seed, (name, model) in enumerate(TRUTH.items())}
    return earlier_study(tmp_path_factory.mktemp("earlier"), **cohorts)


@pytest.fixture(scope="module")
def planning(earlier):
    return plan_from_data(earlier)


def test_each_subgroup_gives_back_its_parameters(planning):
    assert list(planning.fits) == ["A", "B", "full"]
    for name, truth in TRUTH.items():
        for key in MODEL_KEYS:
            found = planning.fits[name].parameters[key]
            assert found.estimate == pytest.approx(getattr(truth, key), abs=3.5 * found.se)
            assert found.lower < found.estimate < found.upper


def test_limits_are_symmetric_on_the_parameters_own_scale(planning):
    parameters = planning.fits["A"].parameters
    association, hazard = parameters["association"], parameters["hazard.2"]
    assert association.upper - association.lower == pytest.approx(2 * 1.959964 * association.se)
    assert np.log(hazard.upper / hazard.lower) == pytest.approx(2 * 1.959964 * hazard.se / hazard.estimate)


def test_the_scenario_has_the_fitted_curves_and_the_present_recruitment(planning, tmp_path):
    study = adopted(planning, present("A", "B"))
    for name, model in zip("AB", subgroup_models(study), strict=True):
        fitted = survival(fitted_parameters(planning.fits[name].estimate), 1, [0.5, 2.0])
        assert survival(model, 1, [0.5, 2.0]) == pytest.approx(fitted, abs=1e-5)
    for key in ("patients_per_week", "dropout_per_year"):
        assert getattr(study.scenario, key) == getattr(BASE_STUDY.scenario, key)
    assert study.scenario.control_median is None
    assert "PILOT" in study.scenario.source and "n = 300" in study.scenario.source
    save_study(study, tmp_path / "planned.toml")
    assert load_study(tmp_path / "planned.toml").scenario == study.scenario


@pytest.mark.parametrize(
    ("subgroups", "lenders"),
    [
        (("b", "a"), ("B", "A")),
        (("S1", "S2"), ("A", "B")),
        (("B", "C"), ("B", "full")),
        (("C", "A", "B"), ("full", "A", "B")),
        (("S1", "S2", "S3"), ("full", "full", "full")),
    ],
)
def test_subgroups_match_by_name_then_by_place_then_take_the_pooled_fit(planning, subgroups, lenders):
    models = subgroup_models(adopted(planning, present(*subgroups)))
    expected = [planning.fits[name].parameters["slope_mean"].estimate for name in lenders]
    assert [model.slope_mean for model in models] == pytest.approx(expected, rel=1e-5)


def test_the_sweep_runs_over_the_confidence_limits(planning):
    sweep = suggested_sweep(planning, present("A", "B"))
    assert len(sweep) == 2 * len(MODEL_KEYS)
    limits = planning.fits["B"].parameters["association"]
    assert sweep["association.2"] == pytest.approx([limits.lower, limits.estimate, limits.upper], rel=1e-5)


@pytest.mark.parametrize("offset", [0.0, 100.0])
def test_every_swept_value_makes_a_valid_scenario(tmp_path, offset):
    cohort = draw_cohort(80, replace(BASE, covariance=3.3))  # a correlation of 0.93
    cohort = replace(cohort, sample_value=cohort.sample_value + offset)
    planning = plan_from_data(earlier_study(tmp_path, A=cohort))
    study, sweep = adopted(planning, BASE_STUDY), suggested_sweep(planning, BASE_STUDY)
    assert list(planning.fits) == ["full"] and list(sweep) == list(MODEL_KEYS)
    assert sweep["covariance"][-1] < planning.fits["full"].parameters["covariance"].upper
    for key, values in sweep.items():
        for value in values:
            world_of(study_at(study, SweepPoint({key: value}), recalibrate=False), 100)


def test_a_single_arm_leaves_the_scenario_its_effects(tmp_path):
    study = earlier_study(tmp_path, A=draw_cohort(100, experimental_share=0.0))
    planning = plan_from_data(replace(study, patients=replace(study.patients, arm=None)))
    scenario = planned_scenario(planning, BASE_STUDY)
    assert (scenario.log_hazard_ratio, scenario.treatment_slope) == ((-0.5, 0.0), 0.0)
    assert scenario.association != BASE_STUDY.scenario.association
    assert "not from that study" in scenario.source
    assert "log_hazard_ratio" not in suggested_sweep(planning, BASE_STUDY)
    assert [notice.code for notice in planning.notices if notice.prominent] == []
    assert "single-arm" in [notice.code for notice in planning.notices]


def test_a_subgroup_that_cannot_be_fitted_takes_the_pooled_fit_and_says_so(tmp_path):
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(100), B=draw_cohort(4, years=0.1)))
    assert "at least 3 events" in planning.notices[0].message and planning.notices[0].prominent
    assert "B from all patients" in planned_scenario(planning, present("A", "B")).source


def test_with_no_fit_there_is_advice_and_no_scenario(tmp_path):
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(60, visits=[0])))
    assert not planning.usable
    with pytest.raises(InputError, match="no course over time"):
        planned_scenario(planning, BASE_STUDY)


def test_a_biomarker_too_far_from_zero_gets_advice(tmp_path):
    cohort = draw_cohort(80)
    planning = plan_from_data(
        earlier_study(tmp_path, A=replace(cohort, sample_value=cohort.sample_value + 1e4))
    )
    assert not planning.usable and "Subtract" in planning.fits["full"].advice


def test_a_study_with_no_scenario_gets_one(planning):
    assert planned_scenario(planning, Study()).knots == (1.0,)


def test_planning_needs_samples(earlier):
    with pytest.raises(InputError, match="samples") as refusal:
        plan_from_data(replace(earlier, samples=None))
    assert refusal.value.key == "samples.file"


def test_planning_can_be_cancelled_between_fits(earlier):
    def cancel(share, doing):
        if doing == "Fitting B":
            raise Cancelled

    with pytest.raises(Cancelled):
        plan_from_data(earlier, cancel)


@pytest.fixture(scope="module")
def ctdna(tmp_path_factory):
    """On a scale where the limit is 10, since a negative one cannot be written as "<…"."""
    model = replace(CTDNA, intercept_mean=14.0, hazard=(0.009, 0.009))
    cohort = draw_cohort(120, model, visits=CTDNA_VISITS, years=4.0, limit=10.0)
    return plan_from_data(earlier_study(tmp_path_factory.mktemp("ctdna"), A=cohort))


def test_aic_finds_the_trajectory_behind_the_data(planning, ctdna):
    assert (planning.trajectory, ctdna.trajectory) == (LINE, 8)
    line, response = ctdna.candidates[LINE], ctdna.candidates[8]
    assert (line.parameters, response.parameters) == (11, 16)
    assert response.aic == pytest.approx(32 - 2 * ctdna.fits["full"].estimate.model["log_likelihood"])


def test_the_scenario_takes_the_response_the_limit_and_the_visits(ctdna):
    scenario = planned_scenario(ctdna, BASE_STUDY)
    assert (scenario.response_weeks, scenario.detection_limit) == (8, 10)
    assert (scenario.visit_weeks, scenario.then_every_months) == ((0, 4, 8, 12), 1.5)
    assert scenario.last_visit_years == pytest.approx(2, abs=0.03)
    for key in ("response_mean", "response_variance", "treatment_response"):
        se = ctdna.fits["full"].parameters[key].se
        assert getattr(scenario, key) == pytest.approx(getattr(CTDNA, key), abs=3 * se)


def test_the_scenario_can_keep_its_own_effects_and_visits(ctdna):
    scenario, own = (
        planned_scenario(ctdna, BASE_STUDY, keep_effects=True, keep_visits=True),
        BASE_STUDY.scenario,
    )
    for key in (
        "log_hazard_ratio",
        "treatment_slope",
        "treatment_response",
        "visit_weeks",
        "then_every_months",
    ):
        assert getattr(scenario, key) == getattr(own, key)
    assert "treatment_response" not in suggested_sweep(ctdna, BASE_STUDY, keep_effects=True)
    blank = replace(BASE_STUDY, scenario=None)
    scenario = planned_scenario(ctdna, blank, keep_effects=True)
    assert scenario.log_hazard_ratio == (-0.5, 0.0) and "the design's hazard ratio" in scenario.source


def test_a_line_clears_the_response_and_the_limit_of_the_scenario_before(planning, ctdna):
    scenario = planned_scenario(planning, adopted(ctdna, BASE_STUDY))
    assert (scenario.response_mean, scenario.response_variance, scenario.detection_limit) == (0, 0, None)


def test_the_simulated_samples_follow_the_observed_ones(ctdna):
    comparison = compare_samples(ctdna, ctdna.fits["full"])
    for arm in (0, 1):
        seen, drawn = comparison.observed[arm], comparison.simulated[arm]
        assert np.abs(seen.quartiles[1] - drawn.quartiles[1])[:4].max() < 1
        assert np.abs(seen.not_detected - drawn.not_detected)[:4].max() < 0.15
    assert comparison.simulated[1].not_detected[2] > comparison.simulated[0].not_detected[2] > 0.1


def test_a_fit_on_the_boundary_makes_valid_scenarios(tmp_path):
    model = replace(CTDNA, slope_variance=0.0, response_variance=0.0)
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(40, model, visits=CTDNA_VISITS)))
    assert "boundary-covariance" in [notice.code for notice in planning.notices]
    study = adopted(planning, BASE_STUDY)
    for key, values in suggested_sweep(planning, BASE_STUDY).items():
        for value in values:
            world_of(study_at(study, SweepPoint({key: value}), recalibrate=False), 100)


def test_the_search_for_other_maxima_uses_the_fitted_trajectory(tmp_path):
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(60, CTDNA, visits=CTDNA_VISITS)))
    assert planning.trajectory != LINE
    assert "several-maxima" not in [notice.code for notice in planning.notices]


def test_a_plan_that_reads_the_response_the_wrong_way_is_warned_of(planning):
    scenario, guided = planned_scenario(planning, BASE_STUDY), Study(design=DesignInputs(kind="guided"))
    protective = replace(scenario, association=-0.3)
    assert not direction_notices(scenario, guided) and not direction_notices(protective, BASE_STUDY)
    assert 'to "higher"' in direction_notices(protective, guided)[0].message


def test_merged_intervals_share_their_hazard_in_the_scenario(tmp_path):
    study = replace(earlier_study(tmp_path, A=draw_cohort(60)), analysis=AnalysisPlan(knots=(1.0, 20.0)))
    first, second, third = planned_scenario(plan_from_data(study), BASE_STUDY).hazard
    assert first != second == third


def test_another_trajectory_can_be_asked_for(tmp_path):
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(60)), trajectory=6.0)
    assert planning.best == LINE and planned_scenario(planning, BASE_STUDY).response_weeks == 6


@pytest.mark.parametrize(
    ("weeks", "expected"),
    [
        ([0], ((0,), None, None)),
        ([-2, 0, 3, 26], ((-2, 0, 3, 26), None, None)),
        ([0, 2, *range(4, 300, 13)], ((0, 2, 4), 3.0, None)),
        (range(0, 27, 2), ((0,), 0.46, 0.51)),
    ],
)
def test_the_schedule_is_read_from_the_samples(weeks, expected):
    assert schedule_of(draw_cohort(200, visits=np.array(weeks) * 7 / 365.25)) == expected


def test_the_schedule_allows_for_late_and_missed_visits():
    cohort, random = draw_cohort(400, visits=np.arange(40) / 12), np.random.default_rng(0)
    late = cohort.sample_time + random.uniform(0, 0.02, len(cohort.sample_time))
    kept = (late < cohort.time[cohort.sample_patient]) & (random.random(len(late)) < 0.75)
    schedule = schedule_of(replace(cohort, sample_time=late).keep(cohort.time > 0, kept))
    assert schedule.visit_weeks[0] <= 1 and schedule.then_every_months == pytest.approx(1 / 0.75, abs=0.15)


def test_where_censoring_allows_no_fit_the_values_are_taken_as_measured(tmp_path, monkeypatch):
    def failing_if_censored(cohort, plan, progress):
        return rmst_estimate(cohort.keep(cohort.time > 9 * (plan.below_limit == "censored")), plan)

    monkeypatch.setattr("core.workflow.planning.past.rmst_estimate", failing_if_censored)
    planning = plan_from_data(earlier_study(tmp_path, A=draw_cohort(40, limit=3.0)))
    assert planning.usable and planning.detection_limit is None and planning.notices[0].code == "not-censored"
