"""Strata and covariates, from the patients' table or its join into the cohort."""

import datetime
from dataclasses import replace

import numpy as np
import pytest

from core.data.load import load_look
from core.problems import InputError
from core.study.model import AnalysisPlan, Look
from tests.core.data.forms import study_of, trial, with_cell, write_csv, write_xlsx

PATIENTS = [
    [*row, "site" if n == 0 else ("Lyon", "lyon ", "Oslo", "")[(n - 1) % 4]]
    for n, row in enumerate(trial()[0])
]
WEIGHTS = 60.5 + np.arange(60)


def planned(path, strata=(), covariates=(), method="log-rank", **settings):
    plan = AnalysisPlan(method=method, strata=strata, covariates=covariates)
    return replace(study_of(path, patients=settings), analysis=plan)


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_numbers_and_texts_come_under_the_plans_spelling(tmp_path, write):
    path = write(tmp_path / "p", with_cell(PATIENTS, 3, "weight", "NA"))
    factors = load_look(planned(path, ["SITE"], ["Weight"])).cohort.factors
    assert factors["SITE"].tolist() == ["Lyon", "Lyon", "Oslo", ""] * 15
    np.testing.assert_array_equal(factors["Weight"], np.where(np.arange(60) == 1, np.nan, WEIGHTS))


def test_they_come_from_the_join_and_through_a_cut(tmp_path):
    own = write_csv(tmp_path / "own.csv", [row[:-2] for row in PATIENTS])
    lent = write_csv(tmp_path / "lent.csv", [[row[0], *row[-2:]] for row in [PATIENTS[0], *PATIENTS[:0:-1]]])
    cohort = load_look(
        planned(own, covariates=["weight"], join=str(lent)), Look(datetime.date(2021, 2, 1))
    ).cohort
    assert cohort.factors["weight"].tolist() == [60.5, 61.5, 62.5]


def test_a_method_that_has_none_reads_none(tmp_path):
    study = planned(write_csv(tmp_path / "p.csv", PATIENTS), ["nowhere"], method="cox")
    assert load_look(study).cohort.factors == {}


@pytest.mark.parametrize(
    ("rows", "plan", "said"),
    [
        (PATIENTS, {"strata": ["sites"]}, 'Did you mean "site"?'),
        (PATIENTS, {"covariates": ["days"]}, "holds the follow-up"),
        (
            with_cell(PATIENTS, 9, "weight", "heavy"),
            {"covariates": ["weight"]},
            'row 9, column "weight": "heavy"',
        ),
        (with_cell(PATIENTS, 9, "site", "#REF!"), {"strata": ["site"]}, "formula's error"),
        ([*PATIENTS, [*PATIENTS[1][:-2], 70, "Lyon"]], {"covariates": ["weight"]}, 'values "60.5", "70"'),
    ],
)
def test_a_refusal_leads_to_the_plans_key(tmp_path, rows, plan, said):
    with pytest.raises(InputError) as refusal:
        load_look(planned(write_csv(tmp_path / "p.csv", rows), **plan))
    assert said in refusal.value.message
    assert refusal.value.key == f"analysis.{next(iter(plan))}"


def test_a_stray_word_has_two_remedies(tmp_path):
    path = write_csv(tmp_path / "p.csv", with_cell(PATIENTS, 2, "weight", "Unknown"))
    as_missing = load_look(planned(path, covariates=["weight"], missing=["unknown"])).cohort.factors["weight"]
    np.testing.assert_array_equal(as_missing, [np.nan, *WEIGHTS[1:]])
    as_labels = load_look(planned(path, covariates=["weight"], categorical=["weight"])).cohort.factors[
        "weight"
    ]
    assert as_labels[:2].tolist() == ["Unknown", "61.5"]
