import datetime
from dataclasses import replace

import numpy as np
import pytest

from core.data.cut import cut_at, event_days
from core.data.dates import date_of
from core.data.load import load_look
from core.problems import InputError
from core.study.model import Look
from tests.core.data.forms import START, changed, trial, written

PATIENTS, SAMPLES = trial()


@pytest.mark.parametrize(("unit", "days"), [("days", 1), ("months", 30.4375)])
def test_a_cut_agrees_with_the_calendar(tmp_path, unit, days):
    study = written(tmp_path, changed(PATIENTS, "days", lambda time: time / days), patients={"unit": unit})
    cohort = load_look(study).cohort
    # Each of these dates has an entry, an event or a sample on the day itself, or on the next.
    for day in (PATIENTS[9][5], PATIENTS[3][6], PATIENTS[20][6], SAMPLES[40][2]):
        for cutoff in (day, day - datetime.timedelta(1)):
            entered = [row for row in PATIENTS[1:] if row[5] <= cutoff]
            ids = {row[0] for row in entered}
            for cut in (cut_at(cohort, cutoff), load_look(study, Look(cutoff=cutoff)).cohort):
                assert cut.event.tolist() == [row[4] == "dead" and row[6] <= cutoff for row in entered]
                assert cut.time * 365.25 == pytest.approx(
                    [(min(row[6], cutoff) - row[5]).days for row in entered]
                )
                assert len(cut.sample_time) == sum(row[0] in ids and row[2] <= cutoff for row in SAMPLES[1:])
                assert np.all(cut.sample_time <= cut.time[cut.sample_patient])


@pytest.mark.parametrize(("population", "groups"), [(1, {"NA"}), (2, {"Négatif"}), (3, {"NA", "Négatif"})])
def test_the_date_of_each_event(tmp_path, population, groups):
    cohort = load_look(written(tmp_path)).cohort
    dates = sorted(row[6] for row in PATIENTS[1:] if row[2] in groups and row[4] == "dead")
    assert [*map(date_of, event_days(cohort, population))] == dates


def test_a_cutoff_needs_entry_dates_and_someone_who_has_entered(tmp_path):
    look = Look(cutoff=START - datetime.timedelta(1))
    for settings, key in (({"entry": None}, "patients.entry"), ({}, "looks.1.cutoff")):
        with pytest.raises(InputError) as refusal:
            load_look(replace(written(tmp_path, patients=settings), looks=(look,)), look)
        assert refusal.value.key == key
