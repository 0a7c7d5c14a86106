"""Files that could be misread without anyone noticing, and untidy ones that need not be refused."""

import datetime
from dataclasses import replace
from itertools import pairwise

import numpy as np
import openpyxl
import pytest

from core.data.cut import event_days
from core.data.dates import date_of
from core.data.load import load_look
from core.problems import InputError
from core.study.mapping import EventCoding
from core.study.model import Look
from tests.core.data.forms import (
    assert_is_the_trial,
    changed,
    study_of,
    trial,
    with_cell,
    write_csv,
    write_json,
    write_xlsx,
    written,
)

PATIENTS, SAMPLES = trial()


def warnings(study):
    return {finding.code for finding in load_look(study).findings if finding.level == "warning"}


def workbook(path, rows, merged=()):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("unit", "days", "decimals"), [("months", 30.4375, 2), ("years", 365.25, 3), ("weeks", 7, 1)]
)
def test_rounded_durations_keep_what_falls_on_the_day(tmp_path, unit, days, decimals):
    rounded = changed(PATIENTS, "days", lambda time: round(time / days, decimals))
    last_day = [[row[0], row[3], row[6], 1.0] for row in PATIENTS[1:]]
    study = written(tmp_path, rounded, [SAMPLES[0], *last_day], patients={"unit": unit})
    data = load_look(study)
    assert len(data.cohort.sample_time) == len(last_day)
    assert "whole-days" in {notice.code for notice in data.notices}
    deaths = sorted(row[6] for row in PATIENTS[1:] if row[4] == "dead")
    assert [*map(date_of, event_days(data.cohort, 3))] == deaths
    for day in deaths[::5]:
        assert load_look(study, Look(cutoff=day)).cohort.event.sum() == sum(other <= day for other in deaths)


def test_durations_that_are_not_whole_days_stay_as_written(tmp_path):
    rows = changed(PATIENTS, "days", lambda time: round(time / 29.3, 1))
    cohort = load_look(written(tmp_path, rows, patients={"unit": "months"})).cohort
    np.testing.assert_allclose(12 * cohort.time, [row[3] for row in rows[1:]])


def test_a_point_between_thousands_is_not_taken_for_a_decimal_mark(tmp_path):
    rows = changed(PATIENTS, "days", lambda days: f"{days:,}".replace(",", "."))
    with pytest.raises(InputError, match=r"could be 1\.033 or 1033"):
        load_look(written(tmp_path, rows))
    assert_is_the_trial(load_look(written(tmp_path, rows, patients={"decimal": ","})).cohort)


def half_converted(date):
    return date.replace(month=date.day, day=date.month) if date.day <= 12 else f"{date:%d/%m/%Y}"


@pytest.mark.parametrize(
    ("write", "said"), [(half_converted, "day and month swapped"), ("{:%y-%m-%d}".format, "year first")]
)
def test_dates_that_would_be_read_as_other_dates(tmp_path, write, said):
    with pytest.raises(InputError, match=f'column "entry".*{said}'):
        load_look(study_of(write_xlsx(tmp_path / "p.xlsx", changed(PATIENTS, "entry", write))))


@pytest.mark.parametrize("form", ["{:%d-%m-%y}", "{:%m/%d/%y}", "{:%A, %B %d, %Y}", "{:%a %d %b %Y}"])
def test_dates_that_are_clear(tmp_path, form):
    assert_is_the_trial(load_look(written(tmp_path, changed(PATIENTS, "entry", form.format))).cohort)


def test_samples_do_not_go_to_the_patient_whose_number_looks_the_same(tmp_path):
    patients = write_csv(tmp_path / "p.csv", changed(PATIENTS, "id", "1.{}".format))
    samples = write_xlsx(tmp_path / "s.xlsx", changed(SAMPLES, "id", lambda n: float(f"1.{n}")))
    with pytest.raises(InputError, match=r'any of the patients "1\.2", "1\.20"'):
        load_look(study_of(patients, samples))
    assert "similar-identifiers" in warnings(study_of(patients))


def test_an_identifier_written_once_for_several_samples(tmp_path):
    pairs = pairwise(SAMPLES)
    rows = [SAMPLES[0], *([None if row[0] == above[0] else row[0], *row[1:]] for above, row in pairs)]
    with pytest.raises(InputError, match=r'column "id": these samples name no patient'):
        load_look(written(tmp_path, None, rows))
    numbers = [[n for n, row in enumerate(SAMPLES, 1) if row[0] == patient] for patient in range(3, 61)]
    book = workbook(tmp_path / "s.xlsx", rows, [f"A{own[0]}:A{own[-1]}" for own in numbers])
    assert_is_the_trial(
        load_look(study_of(tmp_path / "patients.csv", book, samples={"sheet": "Data"})).cohort
    )


@pytest.mark.parametrize(
    ("column", "settings"),
    [
        ("weight", {"where": {"weight": (60.5, 61.5, 64.5)}}),
        ("status", {"event": EventCoding("status", ("dead",))}),
        ("id", {}),
    ],
)
@pytest.mark.parametrize("error", ["#N/A", "#REF!"])
def test_a_formula_error_decides_nothing(tmp_path, column, settings, error):
    book = workbook(tmp_path / "p.xlsx", with_cell(PATIENTS, 6, column, error))
    with pytest.raises(InputError, match=f'row 6, column "{column}": "{error}"'):
        load_look(study_of(book, patients={"sheet": "Data", **settings}))


def test_a_failed_formula_is_not_a_missing_result(tmp_path):
    book = workbook(tmp_path / "s.xlsx", with_cell(SAMPLES, 6, "value", "#DIV/0!"))
    with pytest.raises(InputError, match='row 6, column "value": "#DIV/0!"'):
        load_look(study_of(write_csv(tmp_path / "p.csv", PATIENTS), book, samples={"sheet": "Data"}))


def test_copied_rows_and_missing_value_codes_are_warned_of(tmp_path):
    assert not warnings(written(tmp_path))
    assert warnings(written(tmp_path, None, SAMPLES + SAMPLES[1:])) == {"copied-samples"}
    coded = written(tmp_path, None, with_cell(SAMPLES, 6, "value", -999), samples={"transform": "none"})
    assert "missing-value-code" in warnings(coded)


@pytest.mark.parametrize(
    "form",
    [
        {"before": "Study X, cut 3, unblinded, confidential, do not, copy, or, send, on\n"},
        {"before": "Study X,cut,2024-01-01,final\n"},
        {"before": "Patient,Study day,Sample date,Result\n"},
        {"after": "ND = not detected, LLOQ = 0.004, see the manual, page 3, table 4\n"},
        {"after": "Total,,,33.3\n"},
        {"after": "N=60\nConfidential\n"},
    ],
)
def test_titles_totals_and_notes_are_set_aside(tmp_path, form):
    study = study_of(
        write_csv(tmp_path / "p.csv", PATIENTS, **form), write_csv(tmp_path / "s.csv", SAMPLES, **form)
    )
    assert_is_the_trial(load_look(study).cohort)
    assert not warnings(study)


def test_an_unfinished_last_patient_is_no_footnote(tmp_path):
    with pytest.raises(InputError, match="row 62"):
        load_look(written(tmp_path, [*PATIENTS, ["61 new", "A", *[""] * 6]]))


@pytest.mark.parametrize("name", ["p.json", "p.ndjson"])
def test_dataset_json_with_a_byte_order_mark(tmp_path, name):
    path = write_json(tmp_path / name, PATIENTS)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert_is_the_trial(load_look(study_of(path, write_csv(tmp_path / "s.csv", SAMPLES))).cohort)


def test_a_later_look_may_hold_only_the_selected_subgroup(tmp_path):
    selected = [row for row in PATIENTS if row[2] != "Négatif"]
    look = Look(patients=str(write_csv(tmp_path / "later.csv", selected)), cutoff=datetime.date(2030, 1, 1))
    data = load_look(replace(written(tmp_path), looks=(Look(), look)), look)
    assert data.cohort.ids.tolist() == [str(row[0]) for row in selected[1:]]


def test_the_only_sheet_with_the_mappings_columns_needs_no_naming(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "b.xlsx", PATIENTS))
    book["Read me"].append(["Sent on Monday"])
    for row in SAMPLES:
        (book["Samples"] if "Samples" in book else book.create_sheet("Samples")).append(row)
    book.save(tmp_path / "b.xlsx")
    assert_is_the_trial(load_look(study_of(tmp_path / "b.xlsx", tmp_path / "b.xlsx")).cohort)
    book.copy_worksheet(book["Data"])
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(InputError, match="4 sheets with data"):
        load_look(study_of(tmp_path / "two.xlsx"))
