"""Patients, years and the nominal α."""

import math
from dataclasses import replace

import numpy as np
import pytest

from core.problems import Cancelled, InputError
from core.simulation.results import YEARS
from core.simulation.summary import percentile
from core.study.populations import populations
from core.workflow.design import calibrate_study, design_study
from core.workflow.nominal_alpha import find_nominal_alpha
from core.workflow.simulate import simulate_study
from core.workflow.timeline import timeline_of
from tests.core.simulation.studies import guided_study, study_with

COX = {"method": "cox"}


def test_the_timeline_of_exponential_survival_is_the_textbook_one():
    study = study_with(
        association=0, log_hazard_ratio=0, hazard=(0.5, 0.5), control_median=None, dropout_per_year=0.25
    )
    course = timeline_of(study, design_study(study)).courses["full"]
    rate = 2 * 365.25 / 7
    for share, years, patients, events in zip(
        (2 / 3, 1), course.years, course.patients, (47, 206), strict=True
    ):
        expected = share * rate * 0.5 / 0.75 * (years - (1 - math.exp(-0.75 * years)) / 0.75)
        assert (expected, patients) == pytest.approx((events, rate * years), rel=0.002)


@pytest.mark.parametrize(
    "study",
    [
        study_with(600, ("cox",), {"timing": (0.6,), "futility": "none"}, COX, max_patients=360),
        guided_study(
            600,
            design={"allocation_ratio": 2},
            patients_per_week=(1, 0, 4),
            recruitment_knots=(0.5, 0.8),
            enriched_rate=0.5,
            dropout_per_year=(0.2, 0),
            treatment_response=0,
        ),
    ],
)
def test_planned_patients_and_years_are_within_five_percent_of_simulation(study):
    design, (trials,) = design_study(study), simulate_study(study).trials.values()
    courses, masks = timeline_of(study, design).courses, populations(design.subgroups) | {"none": 0}
    for name in ("S1", "full", "none"):
        course = courses[name]
        whole = (trials.outcome["selected"] == masks[name]) & (trials.outcome["looks"] == len(course.years))
        assert whole.sum() > 30
        assert course.years == pytest.approx(
            trials.path[whole, : len(course.years), YEARS].mean(axis=0), rel=0.05
        )
        assert course.patients[-1] == pytest.approx(trials.outcome["patients"][whole].mean(), rel=0.05)
        assert course.observed[-1] == pytest.approx(course.events[-1])


@pytest.mark.parametrize(("most", "first_reached"), [(150, True), (40, False)])
def test_events_that_the_patients_cannot_give_are_said_to_be_out_of_reach(most, first_reached):
    study = guided_study(max_patients=most)
    timeline = timeline_of(study, design_study(study))
    first, last = timeline.courses["S1"].years
    assert list(timeline.courses) == ["S1", "full", "none"]
    assert (first is not None, last) == (first_reached, None)
    assert [(notice.code, notice.prominent) for notice in timeline.notices] == [("events-out-of-reach", True)]


@pytest.mark.parametrize(("most", "warned"), [(330, True), (360, False)])
def test_a_cap_that_leaves_few_events_to_spare_is_warned_of(most, warned):
    """With 330 patients the simulated mean duration is 7% above the planned one, and with 360 under 1%."""
    study = study_with(max_patients=most)
    notices = timeline_of(study, design_study(study)).notices
    assert any(notice.code == "events-barely-in-reach" and notice.prominent for notice in notices) == warned


def test_a_percentile_has_the_textbook_standard_error():
    values = np.random.default_rng(1).normal(size=40_000)
    found = percentile(values, 0.9)
    assert found.value == pytest.approx(np.quantile(values, 0.9), abs=1e-3)
    assert found.se == pytest.approx(0.3 / 200 / 0.1755, rel=0.2)


def test_the_allocation_ratio_enters_the_calibration():
    even, uneven = (
        calibrate_study(
            study_with(design={"events": None, "allocation_ratio": ratio}, analysis=COX, log_hazard_ratio=0)
        )
        for ratio in (1, 3)
    )
    assert uneven.events_per_information[0] / even.events_per_information[0] == pytest.approx(4 / 3, rel=0.04)


def test_the_nominal_alpha_holds_the_real_one():
    # A very uneven allocation makes the test plainly liberal, which few trials can show.
    design = {"alpha": 0.05, "allocation_ratio": 5, "events": (47, 120)}
    study = study_with(6000, (), design, COX)
    found = find_nominal_alpha(study, trials=6000)
    assert found.before.exceeds(0.05) and found.nominal_alpha < 0.045
    mended = study_with(6000, (), design | {"nominal_alpha": found.nominal_alpha}, COX, log_hazard_ratio=0)
    fresh = simulate_study(replace(mended, simulation=replace(mended.simulation, seed=77))).simulation
    for rate in (found.after, fresh.methods["cox"].fwer):
        assert rate.value == pytest.approx(0.05, abs=3 * math.sqrt(2) * rate.se)


def test_the_search_can_be_cancelled_and_refuses_what_it_cannot_do():
    def cancel(share, doing):
        if share:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_nominal_alpha(study_with(), cancel)
    with pytest.raises(InputError, match="at least 4,000"):
        find_nominal_alpha(study_with(), trials=500)
    with pytest.raises(InputError, match="guided design has no nominal"):
        find_nominal_alpha(guided_study())


def test_a_calibrated_joint_model_has_its_planned_information_at_the_last_look():
    """An m from the first look would leave it about 6% short."""
    study = study_with(150, (), {"events": None}, {"method": "rmst", "horizon": 1.0})
    run = simulate_study(study)
    outcome, planned = run.trials["rmst"].outcome, run.simulation.designs["rmst"].information["S1"][-1]
    whole = (outcome["selected"] == 1) & (outcome["looks"] == 2)
    assert np.mean(outcome["se"][whole] ** -2) == pytest.approx(planned, rel=0.035)
    assert run.simulation.methods["rmst"].no_decision.value < 0.01
