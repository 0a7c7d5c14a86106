"""A workbook's cells are read as their owner sees them."""

import pytest

from core.data.formats import workbook
from core.data.formats.marks.sheet import percent_factor
from core.data.load import load_look
from core.problems import InputError
from tests.core.data.forms import (
    assert_is_clean,
    changed,
    findings_of,
    remedied,
    study_of,
    trial,
    with_cell,
    with_column,
    write_csv,
)
from tests.core.data.workbooks import (
    WRITERS,
    Error,
    Formula,
    Percent,
    ods,
    serial,
    xls,
    xlsb,
    xlsx,
    xlsx_by_openpyxl,
)

PATIENTS, SAMPLES = trial()


@pytest.fixture
def study(tmp_path, monkeypatch):
    # A process for each workbook is tested with the formats, and would take most of the time here.
    monkeypatch.setattr(workbook, "isolated", lambda reader, *arguments, progress: reader(*arguments))
    patients = write_csv(tmp_path / "p.csv", PATIENTS)

    def made(write, rows, from_1904=False, **settings):
        return study_of(patients, write(tmp_path / "book", rows, from_1904), samples=settings)

    return made


@pytest.mark.parametrize("write", WRITERS)
def test_percent_cells_read_as_they_are_shown(study, write):
    forms = (lambda value: Percent(value / 100), "{}%".format, float)
    rows = [SAMPLES[0], *([*row[:3], forms[n % 3](row[3])] for n, row in enumerate(SAMPLES[1:]))]
    assert_is_clean(remedied(study(write, rows), "ambiguous-percent", 1))


def test_percent_cells_that_lost_their_format(study):
    rows = [
        SAMPLES[0],
        *([*row[:3], Percent(row[3]) if n % 3 else row[3]] for n, row in enumerate(SAMPLES[1:])),
    ]
    assert_is_clean(remedied(study(xlsx, rows, percent="number"), "percent-scales"))


@pytest.mark.parametrize(
    ("code", "factor"),
    [("0.0%;[Red]-0.0%", 100), ('0.0" %"', 1), ("0\\%", 1), ("0.0_%", None), ('0 "% a year"', None)],
)
def test_percent_formats(code, factor):
    assert percent_factor(code) == factor


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("row", [6, len(SAMPLES)])
def test_an_error_is_no_blank(study, write, row):
    with pytest.raises(InputError, match=f'row {row}, column "value": "#DIV/0!"'):
        load_look(study(write, with_cell(SAMPLES, row, "value", Error())))


@pytest.mark.parametrize("write", [xlsx, xlsx_by_openpyxl, ods])
def test_a_formula_that_was_never_calculated_is_refused(study, write):
    with pytest.raises(InputError, match=r'row 6, column "value": .*never calculated'):
        load_look(study(write, with_cell(SAMPLES, 6, "value", Formula())))


@pytest.mark.parametrize("write", [xls, xlsb])
def test_where_the_format_cannot_tell_it_is_warned_of(study, write):
    assert (
        findings_of(study(write, with_cell(SAMPLES, 6, "value", Formula())))["formulas-doubtful"].rows == "6"
    )


@pytest.mark.parametrize("write", [xlsx, xlsb])
def test_stored_results_and_unused_columns_are_no_trouble(study, write):
    rows = changed(SAMPLES, "value", lambda value: Formula(value) if value else 0)
    assert_is_clean(study(write, with_column(rows, "change", lambda row: Formula())))


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_that_lost_their_format_count_from_the_workbooks_own_day(study, write, from_1904):
    rows = changed(SAMPLES, "date", lambda date: serial(date, from_1904) if date.day % 3 else date)
    assert_is_clean(study(write, rows, from_1904, time=None, date="date"))
