"""DataFrames give what the files give, and their faults are named as plainly."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.data.frames import Frames
from core.data.load import load_look
from core.problems import InputError
from core.study.model import Look
from tests.core.data.forms import assert_is_the_trial, written


@pytest.fixture
def given(tmp_path):
    """A study that names no file, and its two frames."""
    study = written(tmp_path)
    patients, samples = (
        pd.read_csv(study.patients.file, keep_default_na=False),
        pd.read_csv(study.samples.file),
    )
    unnamed = replace(
        study, patients=replace(study.patients, file=None), samples=replace(study.samples, file=None)
    )
    return unnamed, patients, samples


def dated(zone):
    # Late in the evening, when the day in Greenwich is already the next.
    return lambda f: f.assign(entry=(pd.to_datetime(f.entry) + pd.Timedelta(hours=23)).dt.tz_localize(zone))


FORMS = {
    "as read": lambda f: f,
    "nullable": lambda f: f.convert_dtypes(),
    "categorical": lambda f: f.astype("category"),
    "objects": lambda f: f.astype(object),
    "text": lambda f: f.astype("string"),
    "datetime": dated(None),
    "time zone": dated("America/Los_Angeles"),
    "dates": lambda f: f.assign(entry=pd.to_datetime(f.entry).dt.date),
    "durations": lambda f: f.assign(days=pd.to_timedelta(f.days, unit="D")),
    "bytes": lambda f: f.assign(id=f.id.astype(str).str.encode("ascii")),
    "index": lambda f: f.set_index("id"),
    "index and column": lambda f: f.set_index("id", drop=False),
    "two levels": lambda f: f.set_index(["arm", "id"]),
    "a column of lists": lambda f: f.assign(extra=[[1, 2]] * len(f)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_frame_gives_the_trial(given, form):
    study, patients, samples = given
    samples = samples.convert_dtypes() if form == "nullable" else samples
    assert_is_the_trial(load_look(study, frames=Frames(FORMS[form](patients), samples)).cohort)


@pytest.mark.parametrize(
    ("reshape", "place"),
    [
        (lambda f: f.iloc[2:], 'DataFrame "patients", row 5, column "days": a blank is not a number'),
        (
            lambda f: f.set_index(["id", "arm"]),
            'DataFrame "patients" (rows counted from 0), row 5, column "days"',
        ),
    ],
)
def test_a_fault_names_the_frame_the_row_and_the_column(given, reshape, place):
    study, patients, samples = given
    patients = patients.convert_dtypes()
    patients.loc[5, "days"] = pd.NA
    with pytest.raises(InputError) as refusal:
        load_look(study, frames=Frames(reshape(patients), samples))
    assert place in refusal.value.message


def test_one_long_frame_serves_both_tables_and_is_cut_like_a_file(given, tmp_path):
    study, patients, samples = given
    look = Look(cutoff=datetime.date(2022, 1, 1))
    long = load_look(study, look, frames=Frames(patients.merge(samples, on="id", how="left"))).cohort
    files = load_look(written(tmp_path), look).cohort
    assert np.array_equal(long.time, files.time)
    assert np.array_equal(long.sample_value, files.sample_value)


def test_a_look_keeps_its_own_file(given, tmp_path):
    study, patients, samples = given
    look = Look(patients=str(tmp_path / "patients.csv"))
    data = load_look(replace(study, looks=(look,)), look, frames=Frames(patients.head(3), samples))
    assert_is_the_trial(data.cohort)


def test_what_is_no_frame_is_refused(given):
    with pytest.raises(InputError, match="patients must be a pandas DataFrame, not dict"):
        load_look(given[0], frames=Frames({"id": [1]}))
