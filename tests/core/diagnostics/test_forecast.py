"""The forecast, against the closed forms for a constant hazard."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from core.diagnostics import forecast as module
from core.diagnostics.forecast import forecast
from core.diagnostics.hazards import pooled_hazards
from core.problems import InputError
from tests.core.estimation.cohorts import cohort_of

TODAY = datetime.date(2024, 10, 4)  # day 20,000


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


@pytest.mark.parametrize(("selected", "per_year"), [(True, 200), (False, 100)])
def test_expected_events_follow_the_closed_form(selected, per_year):
    cohort = trial()
    own = cohort.of_subgroup(0)
    found = forecast(cohort, ["S1"], int(own.event.sum()) + 150, selected=selected)
    ahead = years_ahead(found.dates)
    new = np.sum(~own.event) * (1 - np.exp(-ahead)) + per_year * (ahead - 1 + np.exp(-ahead))
    assert (found.as_of, found.events, found.rate_estimated) == (TODAY, own.event.sum(), True)
    assert found.patients_per_week == pytest.approx(200 * 7 / 365.25, rel=0.01)
    assert np.array(found.expected) - found.events == pytest.approx(new, rel=0.05, abs=0.5)
    assert years_ahead([found.date]) == pytest.approx(np.interp(150, new, ahead), rel=0.05)
    assert found.earliest < found.date < found.latest
    assert np.interp(years_ahead([found.latest]), ahead, found.lower) == pytest.approx(found.target, abs=2)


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


def test_what_cannot_be_forecast_is_explained():
    with pytest.raises(InputError, match="date of entry"):
        forecast(replace(trial(20), entry=None), ["S1"], 50)
    with pytest.raises(InputError, match="at least 3 events in S2"):
        forecast(trial(4), ["S2"], 50)
    for rate in (-1, np.nan, 1e9):
        with pytest.raises(InputError, match="recruitment rate"):
            forecast(trial(20), ["S1"], 50, patients_per_week=rate)
