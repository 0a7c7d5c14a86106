"""Exports whose words and column names are on no list: each gives the clean result, or names its cause."""

import datetime
from dataclasses import replace

import pytest

from core.data.account import row_numbers
from core.data.likeness import nearly_matches
from core.data.load import load_look
from core.study.model import Look
from tests.core.data.forms import (
    assert_is_clean,
    assert_is_the_trial,
    changed,
    findings_of,
    remedied,
    warnings_of,
    with_column,
    written,
)
from tests.core.data.test_laboratory import PATIENTS, SAMPLES, ZEROS, beside


@pytest.mark.parametrize(
    ("name", "below", "detected"),
    [
        ("CENS", "1", "0"),
        ("ALLOQFL", "Y", "N"),
        ("mrd_pos", "0", "1"),
        ("Result", "ctDNA negative", "ctDNA positive"),
        ("Result", "Absent", "Present"),
        ("Result", "MRD-", "MRD+"),
        ("Result", "Not detected (LOD 0.004)", None),
        ("Result", "ND - below LOD", None),
    ],
)
def test_more_ways_to_say_not_detected(tmp_path, name, below, detected):
    study = written(tmp_path, None, beside(name, below, detected))
    assert_is_the_trial(load_look(study).cohort)


def test_any_word_that_stands_beside_the_blanks_alone_is_questioned(tmp_path):
    study = written(tmp_path, None, beside("Befund", "nicht nachweisbar", "nachweisbar"))
    finding = findings_of(study)["not-detected-blank"]
    assert '"Befund" says "nicht nachweisbar"' in finding.message and finding.level == "warning"
    assert row_numbers(finding.rows).tolist() == ZEROS
    assert not warnings_of(remedied(study, "not-detected-blank"))
    assert not warnings_of(written(tmp_path, None, beside("Befund", "Failed", "nachweisbar")))


@pytest.mark.parametrize(
    ("name", "failed", "passed"),
    [("qc_pass", "FALSE", "TRUE"), ("valid", "N", "Y"), ("assay_failed", 1, 0), ("LBREASND", "Dropped", "")],
)
def test_the_zero_of_a_failed_assay_is_not_taken_calmly_as_not_detected(tmp_path, name, failed, passed):
    rows = [*with_column(SAMPLES, name, lambda _: passed), [*SAMPLES[-1][:1], 3, "", 0.0, failed]]
    study = written(tmp_path, None, rows)
    assert warnings_of(study) == {"failed-with-value"}
    assert_is_clean(remedied(study, "failed-with-value"))


@pytest.mark.parametrize(
    ("name", "units", "mixed"),
    [
        ("measurement_unit", ("copies/mL", "copies/L"), True),
        ("Einheit", ("%", "ppm"), True),
        ("LBORRESU", ("%", "ppm"), True),
        ("unit", ("copies/mL", "Copies / ml"), False),
        ("dose_unit", ("mg", "g"), False),
        ("day unit", ("d", "days"), False),
    ],
)
def test_units_under_other_names(tmp_path, name, units, mixed):
    rows = with_column(SAMPLES, name, lambda row: units[row["id"] % 2])
    assert ("mixed-units" in warnings_of(written(tmp_path, None, rows))) == mixed


@pytest.mark.parametrize(("column", "old", "code"), [("value", 0, 666), ("value", 0, 1e9), ("day", -7, -99)])
def test_other_codes_for_missing(tmp_path, column, old, code):
    rows = changed(SAMPLES, column, lambda cell: code if cell == old else cell)
    assert "missing-value-code" in warnings_of(written(tmp_path, None, rows))


@pytest.mark.parametrize(("days_per_month", "decimals"), [(30, 4), (30.4, 2), (365 / 12, 10), (30.4375, 1)])
def test_months_never_lose_the_event_on_the_cutoff_in_silence(tmp_path, days_per_month, decimals):
    rows = changed([row[:6] for row in PATIENTS], "days", lambda days: round(days / days_per_month, decimals))
    study = written(tmp_path, rows, patients={"unit": "months"})
    deaths = sorted(row[6] for row in PATIENTS[1:] if row[4] == "dead")
    for cutoff in deaths[10:22]:
        look = Look(cutoff=cutoff)
        data = load_look(replace(study, looks=(look,)), look, with_samples=False)
        warned = any(notice.code == "event-near-cutoff" and notice.prominent for notice in data.notices)
        assert warned or data.cohort.event.sum() == sum(day <= cutoff for day in deaths)
    late = load_look(study, Look(cutoff=deaths[-1] + datetime.timedelta(60)), with_samples=False)
    assert "event-near-cutoff" not in {notice.code for notice in late.notices}


def test_nd_is_questioned_where_the_file_has_another_word_for_not_detected(tmp_path):
    rows = [*changed(SAMPLES, "value", lambda cell: cell or "<0.004"), [SAMPLES[-1][0], 3, "", "N/D"]]
    study = written(tmp_path, None, rows)
    assert warnings_of(study) == {"nd-ambiguous"}
    assert_is_clean(remedied(study, "nd-ambiguous"))


def test_more_near_matches():
    for value, kept in (("0S", "OS"), ("Overall Survival", "OS"), ("plasma EDTA", "Plasma")):
        assert nearly_matches(value, kept, rare=True)
    assert not nearly_matches("Cohort B", "Cohort", rare=True)
