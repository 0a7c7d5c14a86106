"""The forecast, against the closed forms for a constant hazard."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from core.diagnostics import forecast as module
from core.diagnostics.forecast import forecast
from core.diagnostics.hazards import pooled_hazards
from core.diagnostics.recruitment import has_stopped
from core.problems import InputError
from core.report.forecast.outlook import forecast_basis
from core.study.model import Study
from tests.core.estimation.cohorts import cohort_of

TODAY = datetime.date(2024, 10, 4)  # day 20,000
WEEK = 7 / 365.25


@pytest.fixture(autouse=True)
def fewer_futures(monkeypatch):
    monkeypatch.setattr(module, "FUTURES", 300)


def trial(patients=600, years=3.0):
    """Even recruitment into two equal subgroups, and a hazard of 1 a year."""
    followed = np.linspace(years, 0, patients, endpoint=False)
    survival = -np.log(np.arange(1, patients + 1) * 0.6180339887 % 1)
    cohort = cohort_of(
        *zip(np.minimum(survival, followed), survival < followed, np.arange(patients) // 2 % 2, strict=True)
    )
    return replace(cohort, entry=20_000 - followed * 365.25, subgroup=np.arange(patients) % 2)


def years_ahead(dates):
    return np.array([(date - TODAY).days for date in dates]) / 365.25


@pytest.mark.parametrize(
    ("selected", "given", "per_year", "stated"),
    [(True, None, 100, 100), (False, None, 100, 200), (True, 200, 200, 200)],
)
def test_expected_events_follow_the_closed_form(selected, given, per_year, stated):
    cohort = trial()
    own = cohort.of_subgroup(0)
    found = forecast(
        cohort,
        ["S1"],
        int(own.event.sum()) + 150,
        selected=selected,
        patients_per_week=given and given * WEEK,
    )
    ahead = years_ahead(found.dates)
    new = np.sum(~own.event) * (1 - np.exp(-ahead)) + per_year * (ahead - 1 + np.exp(-ahead))
    assert (found.as_of, found.events, found.rate_estimated) == (TODAY, own.event.sum(), not given)
    assert found.patients_per_week == pytest.approx(stated * WEEK, rel=0.011)
    assert np.array(found.expected) - found.events == pytest.approx(new, rel=0.05, abs=0.5)
    assert years_ahead([found.date]) == pytest.approx(np.interp(150, new, ahead), rel=0.05)
    assert found.earliest < found.date < found.latest
    assert np.interp(years_ahead([found.latest]), ahead, found.lower) == pytest.approx(found.target, abs=2)


def test_recruitment_that_stopped_months_ago_does_not_go_on():
    cohort = trial()
    cohort = cohort.keep(cohort.entry < 20_000 - 120)
    last = TODAY + datetime.timedelta(int(cohort.of_subgroup(0).entry.max() // 1) - 20_000)
    found = forecast(cohort, ["S1"], 220)
    assert (found.patients_per_week, found.stopped_on) == (0, last)
    assert found.expected == forecast(cohort, ["S1"], 220, patients_per_week=0).expected
    assert f"Nobody has entered S1 since {last}, so" in forecast_basis(Study(), found)
    resumed = forecast(cohort, ["S1"], 220, patients_per_week=1)
    assert f"at 1 patient a week, as given. Nobody has entered S1 since {last}." in forecast_basis(
        Study(), resumed
    )


@pytest.mark.parametrize(
    ("days_apart", "pause", "stopped"),
    [(1, 59, False), (1, 60, True), (30, 150, False), (30, 160, True), (400, 370, True)],
)
def test_a_pause_is_a_stop_if_it_is_long_and_unlikely(days_apart, pause, stopped):
    # 13 patients in the year before: (1 + pause/365.25)^−13 = 0.01 at a pause of 155 days.
    assert has_stopped(-pause - days_apart * np.arange(500.0)) == stopped


def test_after_the_selection_the_pace_since_then_counts():
    cohort = trial()
    cohort = replace(cohort, subgroup=np.where(cohort.entry > 20_000 - 183, 0, cohort.subgroup))
    found = forecast(cohort, ["S1"], 300, selected_on=TODAY - datetime.timedelta(183))
    assert found.patients_per_week == pytest.approx(200 * WEEK, rel=0.011)
    assert "into S1 goes on at 3.83 patients a week, its rate since 2024-04-04." in forecast_basis(
        Study(), found
    )


def test_it_is_seeded_and_blind():
    cohort = trial(100)
    found = forecast(cohort, ["S1", "S2"], 100)
    assert forecast(replace(cohort, arm=None), ["S1", "S2"], 100) == found
    assert forecast(cohort, ["S1", "S2"], 100, seed=2) != found


@pytest.mark.parametrize("limit", [{"patients_per_week": 0}, {"max_patients": 110}])
def test_events_that_cannot_come(limit):
    found = forecast(trial(100), ["S1", "S2"], 111, **limit)
    assert (found.earliest, found.date, found.latest) == (None, None, None)
    assert "unlikely" in found.answer
    assert max(found.upper) <= 110


def test_patients_long_out_of_touch_have_no_more_events():
    cohort = trial(100)
    cohort = replace(cohort, entry=cohort.entry - 400)
    found = forecast(cohort, ["S1", "S2"], 99, as_of=TODAY)
    assert (found.patients_per_week, found.expected[-1]) == (0, found.events)


def test_a_number_already_reached_gets_its_own_date():
    cohort = replace(cohort_of((1 / 365.25, 1, 0), (9 / 365.25, 1, 1), (1, 0, 1)), entry=np.full(3, 20_000.0))
    found = forecast(cohort, ["S1"], 2)
    assert found.earliest == found.date == found.latest == TODAY + datetime.timedelta(9)
    assert "were reached" in found.answer


def test_pieces_by_hand():
    time = np.arange(1.0, 22)
    hazards = pooled_hazards(time, time < 21, time == 21)
    assert (hazards.edges.tolist(), hazards.events.tolist(), hazards.lost) == ([0, 10.5, 21], [10, 10], 1)
    assert hazards.exposure.tolist() == [55 + 11 * 10.5, 176 - 11 * 10.5]


def test_with_many_events_the_long_survivors_get_pieces_of_their_own():
    time = np.arange(1.0, 97)
    assert pooled_hazards(time, time > 0, time < 0).events.tolist() == [16, 16, 16, 16, 16, 8, 4, 4]


def test_what_cannot_be_forecast_is_explained():
    with pytest.raises(InputError, match="date of entry"):
        forecast(replace(trial(20), entry=None), ["S1"], 50)
    with pytest.raises(InputError, match="at least 3 events in S2"):
        forecast(trial(4), ["S2"], 50)
    for rate in (-1, np.nan, 1e9):
        with pytest.raises(InputError, match="recruitment rate"):
            forecast(trial(20), ["S1"], 50, patients_per_week=rate)
