"""Not detected, not done and missing, as laboratories write them beside the value."""

from dataclasses import replace

import numpy as np
import pytest

from core.data.account import row_numbers
from core.data.load import load_look
from core.data.stand_ins import stand_ins
from core.problems import InputError
from core.study.model import AnalysisPlan
from tests.core.data.forms import (
    NOT_DETECTED,
    assert_is_clean,
    assert_is_the_trial,
    changed,
    findings_of,
    remedied,
    renamed,
    trial,
    warnings_of,
    with_cell,
    with_column,
    written,
)

PATIENTS, SAMPLES = trial()
ZEROS = [number for number, row in enumerate(SAMPLES, 1) if row[3] == 0]
CENSORED = AnalysisPlan(method="rmst", below_limit="censored")


def beside(name, below, detected=None, value="", rows=SAMPLES):
    """The trial's zeros become `value`, and a column says `below` of them."""
    rows = with_column(rows, name, lambda row: below if row["value"] == 0 else detected or row["value"])
    return changed(rows, "value", lambda cell: cell or value)


@pytest.mark.parametrize(
    ("value", "name", "below", "detected"),
    [
        ("AVAL", "AVALC", "<0.004", None),
        ("LBSTRESN", "LBSTRESC", "<0.004", None),
        ("GFSTRESN", "GFORRES", "Not Detected", None),
        ("VAF", "Result", "ND", "Detected"),
        ("value", "value_text", "BLQ", None),
        ("MTM/mL", "ctDNA status", "Negative", "Positive"),
        ("value", "ctDNA detected", "No", "Yes"),
        ("value", "below_LOD", "TRUE", "FALSE"),
        ("value", "Qualifier", "<", "="),
    ],
)
def test_a_blank_beside_not_detected_is_not_detected(tmp_path, value, name, below, detected):
    rows = renamed(beside(name, below, detected), value=value)
    study = written(tmp_path, None, rows, samples={"value": value})
    assert_is_the_trial(load_look(study).cohort)
    assert row_numbers(findings_of(study)["not-detected-blank"].rows).tolist() == ZEROS
    assert_is_clean(remedied(study, "not-detected-blank"))
    ignored = remedied(study, "not-detected-blank", 1)
    assert (load_look(ignored).cohort.sample_detected.all(), warnings_of(ignored)) == (True, set())


def test_with_nothing_to_put_in_their_place_half_the_limit_is_offered(tmp_path):
    study = written(tmp_path, None, beside("value text", "<0.001"), samples={"not_detected": None})
    assert load_look(study).cohort.sample_detected.all()
    assert_is_clean(remedied(study, "not-detected-blank"))


def test_a_column_of_any_name_is_questioned_but_not_read(tmp_path):
    study = written(tmp_path, None, beside("Befund", "not detected", "ok"))
    assert load_look(study).cohort.sample_detected.all()
    assert_is_clean(remedied(study, "not-detected-blank"))


def test_a_status_that_is_about_something_else_changes_nothing(tmp_path):
    rows = with_column(
        [*SAMPLES, [4, 1, "", ""]], "status", lambda row: ("Negative", "Positive")[row["id"] % 2]
    )
    assert_is_clean(written(tmp_path, None, rows))


def test_a_number_beside_not_detected_stands_until_the_column_is_named(tmp_path):
    study = written(tmp_path, None, beside("flag", "<LOD", "ok", value=0.004))
    cohort = load_look(study).cohort
    np.testing.assert_allclose(np.exp(cohort.sample_value[~cohort.sample_detected]), [0.004] * len(ZEROS))
    assert_is_clean(remedied(study, "not-detected-valued"))


@pytest.mark.parametrize("kind", ["HALFLLOQ", "LLOD", "BLQ"])
@pytest.mark.parametrize("original", [None, "", "<0.001"])
def test_an_imputed_limit_counts_once(tmp_path, kind, original):
    rows = with_column(beside("DTYPE", kind, " ", value=NOT_DETECTED), "text", lambda row: "")
    # Each of this day's replicates would need an original of its own.
    once = [row for row in SAMPLES[1:] if row[3] == 0 and row[1] != 28]
    rows += [] if original is None else [[*row[:3], "", "", original] for row in once]
    rows = [row for row in rows if not (row[1] == 28 and row[4] == kind)] + [[3, 3, "", 7.0, "LOCF", ""]]
    cohort = load_look(written(tmp_path, None, rows)).cohort
    assert (~cohort.sample_detected).sum() == len(once)
    np.testing.assert_allclose(np.exp(cohort.sample_value[~cohort.sample_detected]), NOT_DETECTED)
    assert cohort.sample_detected.sum() == len(SAMPLES) - 1 - len(ZEROS)


def test_an_imputed_replicate_beside_a_measured_one_is_kept(tmp_path):
    rows = beside("DTYPE", "HALFLLOQ", " ", value=NOT_DETECTED)
    assert_is_clean(written(tmp_path, None, rows, samples={"not_detected": None}))
    filtered = written(tmp_path, None, rows, samples={"where": {"DTYPE": [""]}})
    assert_is_clean(remedied(filtered, "filter-left-out"))


def test_a_value_imputed_in_place_implies_its_limit(tmp_path):
    rows = [["id", "day", "value", "DTYPE"], [3, 0, -2.5, "LLOQ"], [3, 1, 0.3, "HALFLLOQ"], [3, 2, 4.0, ""]]
    study = written(tmp_path, None, rows, samples={"transform": "none", "not_detected": None})
    cohort = load_look(replace(study, analysis=CENSORED)).cohort
    np.testing.assert_allclose(
        [cohort.sample_value, cohort.sample_limit], [[-2.5, 0.3, 4], [-2.5, 0.6, np.nan]]
    )


def test_an_unknown_derivation_that_is_its_draws_only_row(tmp_path):
    rows = with_column(SAMPLES, "DTYPE", lambda row: "AVERAGE" if row["day"] == 56 else "")
    assert_is_clean(remedied(written(tmp_path, None, rows), "derived-only"))


@pytest.mark.parametrize(
    "word", ["QNS", "Not done", "FAILED QC", "Insufficient sample", "below QC threshold"]
)
def test_a_failed_assay_is_no_result(tmp_path, word):
    study = written(tmp_path, None, [*SAMPLES, [3, 3, "", word]])
    assert_is_the_trial(load_look(study).cohort)
    assert_is_clean(remedied(study, "samples-not-done"))


@pytest.mark.parametrize(
    ("cell", "code"), [("kaputt", "bad-cell"), (999, "missing-value-code"), (-9, "bad-cell")]
)
def test_the_users_own_words_and_codes(tmp_path, cell, code):
    assert_is_clean(remedied(written(tmp_path, None, [*SAMPLES, [3, 3, "", cell]]), code))


def test_nd_is_not_done_where_the_status_or_the_user_says_so(tmp_path):
    rows = with_column(
        [*SAMPLES, [3, 3, "", "ND"]], "LBSTAT", lambda row: "NOT DONE" * (row["value"] == "ND")
    )
    assert_is_clean(written(tmp_path, None, rows))
    assert_is_clean(written(tmp_path, None, [row[:4] for row in rows], samples={"missing": ["nd"]}))


def test_a_value_whose_assay_failed(tmp_path):
    rows = with_column(
        [*SAMPLES, [3, 3, "", 0]], "QC status", lambda row: "Fail" if row["day"] == 3 else "Pass"
    )
    assert_is_clean(remedied(written(tmp_path, None, rows), "failed-with-value"))


def test_a_result_that_stands_only_in_the_text(tmp_path):
    rows = with_column(
        [*SAMPLES, [3, 3, "", ""]], "AVALC", lambda row: row["value"] or ">100" * (row["day"] == 3)
    )
    study = written(tmp_path, None, renamed(rows, value="AVAL"), samples={"value": "AVAL"})
    assert '">100"' in findings_of(study)["result-in-text"].message


@pytest.mark.parametrize("name", ["Units", "value_unit", "LBSTRESU", "Result Unit", "UoM"])
def test_a_second_unit(tmp_path, name):
    rows = with_column([*SAMPLES, [3, 3, "", 0.5]], name, lambda row: "%" if row["day"] == 3 else "ng/mL")
    study = written(tmp_path, None, with_cell(with_cell(rows, 5, name, "NG/ML"), 6, name, ""))
    assert findings_of(study)["mixed-units"].rows == str(len(rows))
    assert_is_clean(remedied(study, "mixed-units"))


def test_ordinary_numbers_are_seldom_taken_for_codes():
    random, questioned = np.random.default_rng(1), 0
    for _ in range(150):
        values = random.lognormal(random.uniform(0, 6), random.uniform(0.1, 2), random.integers(20, 2000))
        for form in (
            np.round(values),
            np.round(values, 2),
            np.sqrt(np.round(values)),
            np.log10(np.ceil(values) / 10),
        ):
            questioned += bool(stand_ins(form, only_outside=False))
    assert questioned <= 6


def test_a_code_among_larger_values_is_found():
    values = np.round(np.random.default_rng(2).lognormal(5, 2, 500), 1)
    assert stand_ins(np.r_[values, 999, 999, 999], only_outside=False) == [999]


LIMITS = [
    ["id", "day", "value", "LOD", "LLOQ"],
    [3, 0, "<0.04", 0.1, 0.2],
    [3, 1, "ND", 0.1, 0.2],
    [3, 2, "BLQ", 0.1, 0.2],
    [3, 3, 0, "", ""],
    [3, 4, 5.0, 0.1, 0.2],
]


@pytest.mark.parametrize(
    ("settings", "limits", "values"),
    [
        ({"detection_limit": 0.3, "not_detected": 0.01}, [0.04, 0.1, 0.2, 0.3], [0.01] * 4),
        ({"not_detected": 0.01}, [0.04, 0.1, 0.2, 0.01], [0.01] * 4),
        ({"detection_limit": 0.3, "not_detected": None}, [0.04, 0.1, 0.2, 0.3], [0.04, 0.1, 0.2, 0.3]),
        ({"limit": "LLOQ", "not_detected": 0.01}, [0.04, 0.2, 0.2, 0.01], [0.01] * 4),
    ],
)
def test_the_limit_is_the_cells_then_the_rows_then_the_mappings(tmp_path, settings, limits, values):
    cohort = load_look(replace(written(tmp_path, None, LIMITS, samples=settings), analysis=CENSORED)).cohort
    np.testing.assert_allclose(np.exp(cohort.sample_limit), [*limits, np.nan])
    np.testing.assert_allclose(np.exp(cohort.sample_value), [*values, 5])


def test_a_limit_is_written_as_the_values_are(tmp_path):
    rows = [["id", "day", "value"], [3, 0, "< 0,125 %"], [3, 1, "2,5%"], [3, 2, "ND (<0,5%)"]]
    cohort = load_look(written(tmp_path, None, rows, samples={"percent": "fraction"})).cohort
    np.testing.assert_allclose(np.exp(cohort.sample_limit), [0.00125, np.nan, 0.005])


def test_censoring_needs_a_limit(tmp_path):
    with pytest.raises(InputError, match=r"row 5.*samples\.detection_limit"):
        load_look(replace(written(tmp_path, None, LIMITS, samples={"not_detected": None}), analysis=CENSORED))


@pytest.mark.parametrize(
    "date", ["", "2021-03", "2021", "UNMAR2021", "2021-03-UN", "--/03/2021", "Mar 2021", "UNK"]
)
def test_a_sample_without_a_date_is_left_out_by_a_setting_and_listed(tmp_path, date):
    study = written(tmp_path, None, [*SAMPLES, [3, 3, date, 0.5]], samples={"time": None, "date": "date"})
    study = remedied(study, "bad-cell")
    assert_is_clean(study)
    assert findings_of(study)["samples-without-date"].rows == str(len(SAMPLES) + 1)


def test_an_impossible_date_is_not_partial(tmp_path):
    settings = {"time": None, "date": "date", "undated": "leave-out"}
    with pytest.raises(InputError, match="2021-02-30"):
        load_look(written(tmp_path, None, [*SAMPLES, [3, 3, "2021-02-30", 0.5]], samples=settings))
