"""The mapping, the checks, and the account of rows."""

import dataclasses
import datetime
import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest

from core.data.account import DataError, row_numbers, row_ranges
from core.data.load import load_look
from core.problems import Cancelled, InputError
from core.study.file import load_study
from core.study.mapping import EventCoding
from core.study.model import Look
from tests.core.data.forms import assert_is_the_trial, changed, trial, with_cell, write_csv, written

PATIENTS, SAMPLES = trial()


def findings(study, look=None):
    return {finding.code: finding for finding in load_look(study, look).findings}


def left_out(account):
    return {part.reason: part.rows for part in account.left_out}


@pytest.mark.parametrize(
    ("column", "cell", "said", "key"),
    [
        ("days", "soon", '"soon" is not a number', "time"),
        ("days", "", "a blank is not a number", "time"),
        ("days", "inf", "not a number", "time"),
        ("days", "1_0", "not a number", "time"),
        ("days", -3, "negative time", "time"),
        ("status", "lost", "neither as the event nor as censored", "event"),
        ("status", "", "neither event nor censored", "event"),
        ("arm", "C", "in neither arm", "arm"),
        ("grp", "", "in no subgroup", "subgroup"),
        ("id", "", "no identifier", "id"),
        ("id", "1.23457E+11", "lost digits", "id"),
        ("entry", "", "date is needed", "entry"),
        ("entry", "2021-03", "not a complete date", "entry"),
        ("entry", "2021", "not a complete date", "entry"),
        ("entry", "UNMAR2021", "not a complete date", "entry"),
        ("entry", "2021-02-30", "not a complete date", "entry"),
    ],
)
@pytest.mark.parametrize("row", [4, 61])
def test_a_bad_cell_is_named_with_its_row(tmp_path, column, cell, said, key, row):
    with pytest.raises(DataError) as refusal:
        load_look(written(tmp_path, with_cell(PATIENTS, row, column, cell)))
    assert f'patients.csv, row {row}, column "{column}"' in refusal.value.message
    assert said in refusal.value.message
    assert (refusal.value.key, refusal.value.findings[0].rows) == (f"patients.{key}", str(row))


@pytest.mark.parametrize(
    ("cell", "settings", "key"),
    [
        ("ND", {"not_detected": None}, "not_detected"),
        (0, {"not_detected": None}, "not_detected"),
        (0, {"not_detected": 0.0}, "not_detected"),
        (-1, {}, "transform"),
        (">100", {}, "value"),
        ("0,5", {}, "decimal"),
        (1, {"study_day": True}, "study_day"),
        (1, {"unit": None}, "unit"),
        (1, {"date": "date"}, "date"),
        (1, {"where": {"id": ("nobody",)}}, "where"),
    ],
)
def test_a_bad_sample_names_its_setting(tmp_path, cell, settings, key):
    with pytest.raises(InputError) as refusal:
        load_look(written(tmp_path, None, with_cell(SAMPLES, 30, "value", cell), samples=settings))
    assert refusal.value.key == f"samples.{key}"


def test_a_bad_cell_of_a_wide_table_names_its_visit(tmp_path):
    settings = {"value": None, "time": None, "visits": {"a": 0.0, "b": 7.0}}
    with pytest.raises(DataError, match='row 2, visit "b": "lost" is not a number'):
        load_look(written(tmp_path, None, [["id", "a", "b"], [1, 0.5, "lost"]], samples=settings))


def test_a_missing_column_suggests_the_nearest(tmp_path):
    with pytest.raises(InputError, match=r'no column "day".*Did you mean "days"'):
        load_look(written(tmp_path, patients={"time": "day"}))


def test_faults_in_several_columns_are_listed_together(tmp_path):
    with pytest.raises(DataError) as refusal:
        load_look(written(tmp_path, with_cell(with_cell(PATIENTS, 3, "days", -1), 9, "arm", "C")))
    assert [finding.rows for finding in refusal.value.findings] == ["3", "9"]


@pytest.mark.parametrize(
    ("column", "cell", "said"), [("arm", "B", "both arms"), ("days", 1, "different times")]
)
def test_conflicting_duplicates(tmp_path, column, cell, said):
    with pytest.raises(DataError, match=f'rows 2, 62: patient "1" .*{said}'):
        load_look(written(tmp_path, with_cell([*PATIENTS, PATIENTS[1]], 62, column, cell)))


def test_an_end_before_the_entry(tmp_path):
    study = written(
        tmp_path, with_cell(PATIENTS, 7, "end", "2020-01-01"), patients={"time": None, "end": "end"}
    )
    with pytest.raises(DataError, match=r"row 7.*before the entry"):
        load_look(study)


def test_the_last_row_in_time_is_taken_wherever_it_stands(tmp_path):
    earlier = with_cell(with_cell([*PATIENTS, PATIENTS[1]], 62, "days", 1), 62, "status", "alive")
    data = load_look(written(tmp_path, earlier, patients={"row": "last"}))
    assert_is_the_trial(data.cohort)
    assert left_out(data.accounts[0]) == {"not the patient's last row": "62"}


def test_identifiers_that_differ_never_merge(tmp_path):
    names = {1: "007", 2: "7", 3: "1.1", 4: "1.10", 5: "ab", 7: "AB", 8: "9" * 20, 9: "9" * 19 + "8"}
    rows = [changed(rows, "id", lambda number: names.get(number, number + 100)) for rows in trial()]
    data = load_look(written(tmp_path, *rows))
    assert_is_the_trial(data.cohort)
    assert {f.code: f.rows for f in data.findings}["similar-identifiers"] == "2-6, 8"


def test_lost_leading_zeros_are_named(tmp_path):
    with pytest.raises(DataError, match="Leading or trailing zeros"):
        load_look(written(tmp_path, changed(PATIENTS, "id", lambda number: f"{number:03}")))


def test_unlisted_censoring_values_are_named(tmp_path):
    study = written(
        tmp_path,
        with_cell(PATIENTS, 2, "status", "ded"),
        patients={"event": EventCoding("status", ("dead",))},
    )
    assert '"ded", "alive"' in findings(study)["censoring-values"].message


def test_every_row_is_accounted_for(tmp_path):
    samples = [
        ["Results"],
        ["id", "day", "value", "DTYPE"],
        [1, 0, 0.5, ""],
        [1, 7, 0.5, "LOCF"],
        [],
        [2, 0, 0.5, ""],
        [99, 0, 0.5, ""],
        *([3, 0, blank, ""] for blank in ("", "NA", ".", "-")),
        [3, 5000, 0.5, ""],
        [3, 300 - 11 * 2, 0.5, ""],
        [3, 301 - 11 * 2, 0.5, ""],
    ]
    patients = with_cell(PATIENTS, 4, "days", 900)
    study = written(tmp_path, patients, samples, patients={"where": {"arm": ("a",)}})
    data = load_look(study, Look(cutoff=PATIENTS[1][5] + datetime.timedelta(300)))
    assert left_out(data.accounts[1]) == {
        "above the header": "1",
        "derived, not measured (DTYPE)": "4",
        "empty": "5",
        "the patient is left out by the filter": "6",
        "matches no patient": "7",
        "no value": "8-11",
        "after the end of follow-up": "12",
        "after the cutoff": "14",
    }
    assert [(account.read, account.used) for account in data.accounts] == [(60, 14), (13, 2)]
    assert (len(data.cohort), len(data.cohort.sample_time)) == (14, 2)
    assert [f.rows for f in data.findings if f.code == "unknown-patients"] == ["7"]
    assert json.loads(json.dumps(dataclasses.asdict(data.accounts[0])))["file"] == "patients.csv"
    assert data.digests == tuple(hashlib.sha256(path.read_bytes()).hexdigest() for path in data.sources)


def test_row_ranges():
    assert row_ranges(np.array([9, 2, 3, 4, 4, 11, 12])) == "2-4, 9, 11-12"
    assert row_numbers("2-4, 9").tolist() == [2, 3, 4, 9]


def test_a_joined_file_lends_columns_and_filters(tmp_path):
    lender = [
        ["ID", "grp", "itt"],
        *([row[0], row[2], "Y"] for row in PATIENTS[:0:-1]),
        [98, "?", "N"],
        [99, "", "Y"],
    ]
    own = [[*row[:2], *row[3:]] for row in [*PATIENTS, [98, *PATIENTS[1][1:]]]]
    settings = {"join": str(write_csv(tmp_path / "adsl.csv", lender)), "where": {"itt": ("Y",)}}
    data = load_look(written(tmp_path, own, patients=settings))
    assert_is_the_trial(data.cohort)
    assert [(account.table, account.used) for account in data.accounts[:2]] == [
        ("patients", 60),
        ("join", 60),
    ]

    for rows, said in ((lender[:-3], "is not in adsl.csv"), ([*lender, [1, "Négatif", "Y"]], "disagree")):
        write_csv(tmp_path / "adsl.csv", rows)
        with pytest.raises(DataError, match=said):
            load_look(written(tmp_path, own, patients=settings))


def test_a_look_has_its_own_files(tmp_path):
    study = written(tmp_path)
    later = write_csv(tmp_path / "later.csv", [row for row in PATIENTS if row[2] != "Négatif"])
    study = replace(study, looks=(Look(), Look(patients=str(later))))
    assert len(load_look(study, study.looks[1]).cohort) == 36
    found = findings(study, study.looks[1])
    assert found["empty-subgroup"].level == "note"
    assert "prevalence" not in found
    assert "prevalence" in findings(replace(study, looks=study.looks[1:]), study.looks[1])


def test_an_earlier_study_may_have_no_groups(tmp_path):
    study = written(tmp_path, patients={"arm": None, "subgroup": None})
    data = load_look(study, groups_optional=True)
    assert (data.cohort.subgroups, data.cohort.arm.any(), len(data.cohort)) == (("All patients",), False, 60)
    assert not [notice for notice in data.notices if notice.prominent]
    with pytest.raises(InputError, match=r"patients\.arm"):
        load_look(study)


def test_a_clean_trial_has_no_warning(tmp_path):
    assert not [notice for notice in load_look(written(tmp_path)).notices if notice.prominent]


@pytest.mark.parametrize(
    ("code", "settings"),
    [
        ("unit-looks-wrong", {"samples": {"unit": "months"}}),
        ("unit-looks-wrong", {"patients": {"unit": "years"}}),
        ("needs-logarithm", {"samples": {"transform": "none"}}),
        ("not-detected-high", {"samples": {"not_detected": 5.0}}),
        ("arm-without-events", {"patients": {"where": {"status": ("alive",)}}}),
    ],
)
def test_warnings(tmp_path, code, settings):
    patients = changed(PATIENTS, "days", lambda days: min(days, 900))
    assert findings(written(tmp_path, patients, **settings))[code].level == "warning"


def test_samples_in_the_first_hundredth(tmp_path):
    study = written(tmp_path, None, changed(SAMPLES, "day", lambda day: day / 365.25))
    assert "first hundredth" in findings(study)["unit-looks-wrong"].message


def test_mixed_parameters_are_refused(tmp_path):
    rows = [["id", "day", "value", "PARAMCD"], [1, 0, 1, "CTDNA"], [1, 0, 40, "ALT"]]
    with pytest.raises(InputError, match="mixes the parameters"):
        load_look(written(tmp_path, None, rows))


def test_a_changed_file_is_read_again_and_an_unchanged_one_is_not(tmp_path):
    study, steps = written(tmp_path), []
    load_look(study)
    load_look(study, progress=lambda share, doing: steps.append(doing))
    assert not any(step.startswith("Reading") for step in steps)
    write_csv(tmp_path / "patients.csv", PATIENTS[:-1])
    assert len(load_look(study).cohort) == 59


def test_loading_can_be_cancelled(tmp_path):
    def cancel(share, doing):
        raise Cancelled

    study = written(tmp_path)
    with pytest.raises(Cancelled):
        load_look(study, progress=cancel)
    assert_is_the_trial(load_look(study).cohort)


def test_the_counts_of_the_reference_studies(shared):
    cases = json.loads((shared / "reference.json").read_text(encoding="utf-8"))
    cases = [case for case in cases if case["set"] == ['analysis.method="cox"']]
    assert cases
    for case in cases:
        cohort = load_look(load_study(shared / case["study"])).cohort
        for index, name in enumerate(cohort.subgroups):
            expected, own = case["expect"]["populations"][name], cohort.of_subgroup(index)
            assert (len(own), own.event.sum()) == (expected["patients"], expected["events"])


def test_the_rows_that_different_filters_keep_are_each_decoded_rightly(tmp_path):
    decoys = [[row[0], row[1], row[2], 7.0 + k, f"P{k}"] for row in SAMPLES[1:] for k in range(3)]
    rows = [[*SAMPLES[0], "PARAMCD"], *sorted([*decoys, *([*row, "CTDNA"] for row in SAMPLES[1:])], key=str)]
    study = written(tmp_path, None, rows)

    def cohort_of(code):
        return load_look(replace(study, samples=replace(study.samples, where={"PARAMCD": [code]}))).cohort

    np.testing.assert_allclose(np.exp(cohort_of("P1").sample_value), 8)
    assert_is_the_trial(cohort_of("CTDNA"))
    assert_is_the_trial(cohort_of("CTDNA"))
