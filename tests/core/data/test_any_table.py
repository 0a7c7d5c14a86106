"""Whatever a table holds, loading it gives a sound cohort or a message, and so does every remedy."""

import datetime
import random
import warnings
from dataclasses import replace

import numpy as np
import pytest

from core.data.account import DataError
from core.data.load import load_look
from core.problems import InputError
from core.study.model import AnalysisPlan, Look
from tests.core.data.forms import trial, with_column, written

PATIENTS = trial(14)[0]
CELLS = {
    "id": [1, 2, 3, 4, 5, 77, ""],
    "day": [0, 28, 56, -400, 9000, "", "UNK"],
    "value": [0.5, 3.25, 120, 0, "", "ND", "<0.2", "QNS", 999, "5%", -9, "lost"],
    "result text": ["", "Detected", "<0.6", "Not done", ">100"],
    "LBSTAT": ["", "NOT DONE", "ND"],
    "DTYPE": ["", "HALFLLOQ", "LLOQ", "LOCF", "AVERAGE", "ULOQ"],
    "gene": ["TP53", "KRAS", ""],
    "unit": ["%", "ng/mL", ""],
    "LOD": [0.1, "", 0, "none"],
    "detected": ["Y", "N", ""],
    "other": ["x", "not detected", 3],
}
SETTINGS = {
    "transform": ["log", "none", "sqrt"],
    "not_detected": [0.01, None],
    "detection_limit": [None, 0.3],
    "combine": [None, "max", "mean", "sum"],
    "undated": ["leave-out", None],
    "percent": ["number", None],
    "missing": [(), ("lost", -9)],
}


def random_study(chance, folder):
    names = ["id", "day", "value", *chance.sample(list(CELLS)[3:], chance.randint(0, 5))]
    cells = {name: chance.sample(CELLS[name], chance.randint(1, len(CELLS[name]) // 2 + 1)) for name in names}
    samples = [
        names,
        *([chance.choice(cells[name]) for name in names] for _ in range(chance.choice([1, 3, 40]))),
    ]
    patients = with_column(PATIENTS, "ITT", lambda row: chance.choice(["Y"] * 9 + ["N", "Yes", ""]))
    for _ in range(chance.randint(0, 3)):
        row = chance.choice(patients[1:])
        patients.append([row[0], *(cell if chance.random() < 0.6 else "" for cell in row[1:])])
    settings = {key: chance.choice(options) for key, options in SETTINGS.items()}
    own = {"where": chance.choice([{}, {"ITT": ["Y"]}]), "row": chance.choice([None, "last"])}
    plan = chance.choice(
        [{"method": "rmst", "below_limit": "censored"}, {"method": "log-rank", "covariates": ["weight"]}]
    )
    return replace(
        written(folder, patients, samples, patients=own, samples=settings), analysis=AnalysisPlan(**plan)
    )


def findings_if_sound(study, look):
    try:
        with warnings.catch_warnings(action="error"):
            data = load_look(study, look)
    except InputError as refusal:
        return refusal.findings if isinstance(refusal, DataError) else ()
    cohort = data.cohort
    assert np.isfinite(cohort.sample_value).all() and cohort.sample_start[-1] == len(cohort.sample_value)
    if not cohort.sample_detected.all() and study.analysis.below_limit == "censored":
        assert np.isfinite(cohort.sample_limit).tolist() == (~cohort.sample_detected).tolist()
    assert all(own.read == own.used + sum(part.count for part in own.left_out) for own in data.accounts)
    return data.findings


@pytest.mark.parametrize("seed", range(60))
def test_any_table_and_any_remedy(tmp_path, seed):
    chance = random.Random(seed)
    study, look = random_study(chance, tmp_path), chance.choice([None, Look(datetime.date(2021, 3, 1))])
    for _ in range(4):
        remedies = [remedy for finding in findings_if_sound(study, look) for remedy in finding.remedies]
        if not remedies:
            break
        mended = chance.choice(remedies).applied(study)
        assert mended != study
        study = mended
