from dataclasses import replace

import numpy as np
import pytest
from lifelines import KaplanMeierFitter

from core.data.load import load_look
from core.data.summary import (
    counts,
    events_by_population,
    group,
    kaplan_meier,
    median_trajectory,
    numbers_at_risk,
    trajectories,
)
from tests.core.data.forms import trial, written


@pytest.fixture
def cohort(tmp_path):
    return load_look(written(tmp_path)).cohort


def test_kaplan_meier_agrees_with_lifelines_among_ties(cohort):
    tied = replace(cohort, time=np.round(cohort.time * 4) / 4)
    curve, theirs = kaplan_meier(tied), KaplanMeierFitter().fit(tied.time, tied.event)
    assert curve.share[1:] == pytest.approx(theirs.survival_function_at_times(curve.time[1:]).to_numpy())
    assert curve.median == theirs.median_survival_time_
    assert curve.time[curve.censored].tolist() == sorted(set(tied.time[~tied.event]))
    assert numbers_at_risk(tied, curve.time[1:]).tolist() == theirs.event_table["at_risk"].tolist()


def test_counts(cohort):
    patients, samples = trial()
    own = [row for row in patients[1:] if row[1:3] == ["A", "NA"]]
    days = [[sample[1] for sample in samples[1:] if sample[0] == row[0]] for row in own]
    found = counts(group(cohort, 1, arm=1))
    assert (found.patients, found.events) == (len(own), sum(row[4] == "dead" for row in own))
    assert (found.samples, found.with_two_samples) == (
        sum(map(len, days)),
        sum(len(set(d)) > 1 for d in days),
    )
    assert events_by_population(cohort)["full"] == sum(row[4] == "dead" for row in patients)


def test_nobody_has_no_median(cohort):
    assert counts(group(cohort, 0)).median_survival is None


def test_trajectories_break_between_patients_and_are_thinned(cohort):
    time, value, patients = trajectories(cohort, 10_000)
    assert patients == np.isnan(value).sum() == 59
    assert np.nanmin(np.diff(time)) >= 0
    assert trajectories(cohort, 100)[2] < 25


def test_the_median_of_few_samples_is_still_a_line(cohort):
    few = replace(cohort, sample_time=np.arange(12.0), sample_value=2 * np.arange(12.0))
    assert [part.tolist() for part in median_trajectory(few)] == [[2.5, 8.5], [5, 17]]
