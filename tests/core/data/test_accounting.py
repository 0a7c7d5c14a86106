"""Every row of a source is used as it stands or counted under a reason, whatever faults are mixed into it."""

import datetime
import random
from collections import Counter

import numpy as np
import pytest

from core.data.account import row_numbers
from core.data.load import load_look
from core.study.model import Look
from tests.core.data.forms import NOT_DETECTED, trial, written

PATIENTS = trial()[0]
HEADER = ["id", "day", "value", "result text", "DTYPE", "LBSTAT", "PARAMCD"]
# What is done to a sound row; the value that it must then have, if any; and whether that needs a warning.
AS_WRITTEN = object()
KINDS = [
    ({}, AS_WRITTEN, False),
    ({"value": "ND"}, NOT_DETECTED, False),
    ({"value": 0}, NOT_DETECTED, False),
    ({"value": "", "result text": "<0.004"}, NOT_DETECTED, True),
    ({"value": 0.002, "DTYPE": "HALFLLOQ"}, 0.002, False),
    ({"value": 9999}, 9999, True),
    ({"LBSTAT": "NOT DONE"}, AS_WRITTEN, True),
    ({"value": "ND", "LBSTAT": "NOT DONE"}, None, False),
    ({"value": "QNS"}, None, True),
    ({"value": "kaputt"}, None, False),
    ({"value": "NA"}, None, False),
    ({"DTYPE": "LOCF"}, None, False),
    ({"DTYPE": "AVERAGE"}, None, True),
    ({"PARAMCD": "ALT"}, None, False),
    ({"PARAMCD": "CTDNA."}, None, True),
    ({"id": 777}, None, True),
    ({"day": ""}, None, False),
    ({"day": 4000}, None, False),
]


@pytest.mark.parametrize("seed", range(40))
def test_every_row_is_used_or_counted(tmp_path, seed):
    chance = random.Random(seed)
    kinds = KINDS[:1] * 12 + chance.sample(KINDS, chance.randint(1, 10))
    arms = chance.choice([["A"], ["A", "B"]])
    cutoff = datetime.date(2022, 1, 1) + datetime.timedelta(chance.randrange(2000))
    kept = [row for row in PATIENTS[1:] if row[1] in arms and row[5] <= cutoff]
    last_day = {row[0]: min(row[3], (cutoff - row[5]).days) for row in kept}

    rows, expected, used, warned = [HEADER], [], set(), set()
    for patient, day in chance.sample(
        [(row[0], day) for row in PATIENTS[1:] for day in range(0, 400, 40)], 250
    ):
        if chance.random() < 0.02:
            rows.append(chance.choice([[], HEADER]))
        changes, value, needs_warning = chance.choice(kinds)
        sound = [patient, day, round(chance.uniform(0.01, 5), 3), "", "", "", "CTDNA"]
        cells = dict(zip(HEADER, sound, strict=True)) | changes
        rows.append(list(cells.values()))
        in_analysis = day <= last_day.get(patient, -1)
        if value is not None and in_analysis:
            used.add(len(rows))
            expected.append((patient, day, cells["value"] if value is AS_WRITTEN else value))
        if needs_warning and in_analysis:
            warned.add(len(rows))

    settings = {"where": {"PARAMCD": ["CTDNA"]}, "missing": ["kaputt"], "undated": "leave-out"}
    data = load_look(
        written(tmp_path, None, rows, patients={"where": {"arm": arms}}, samples=settings), Look(cutoff)
    )
    cohort, (of_patients, of_samples) = data.cohort, data.accounts

    found = [
        cohort.ids[cohort.sample_patient].astype(int),
        cohort.sample_time * 365.25,
        np.exp(cohort.sample_value),
    ]
    np.testing.assert_allclose(np.column_stack(found), sorted(expected), atol=1e-9)
    for account, total, in_use in (
        (of_patients, 61, {row[0] + 1 for row in kept}),
        (of_samples, len(rows), used),
    ):
        left_out = Counter(number for part in account.left_out for number in row_numbers(part.rows).tolist())
        assert left_out == Counter(set(range(2, total + 1)) - in_use)
        assert (account.read, account.used) == (total - 1, len(in_use))
        assert account.read == account.used + sum(part.count for part in account.left_out)

    def rows_named(*levels):
        own = (finding for finding in data.findings if finding.table == "samples" and finding.level in levels)
        return {number for finding in own for number in row_numbers(finding.rows).tolist()}

    assert warned <= rows_named("warning")
    # What the user asked for, and what is no sample at all, need no more than their line in the account.
    asked = ("after the cutoff", "the patient is left out by the filter", "empty", "repeats the header")
    for part in of_samples.left_out:
        assert part.reason in asked or set(row_numbers(part.rows).tolist()) <= rows_named("warning", "note")
