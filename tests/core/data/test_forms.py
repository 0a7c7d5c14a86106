"""One trial gives one result, however it is written; or a message that names the setting."""

import csv
import datetime
import random
from dataclasses import replace

import pytest

from core import fit_study
from core.data.load import load_look
from core.problems import InputError
from tests.core.data.forms import (
    FORMATS,
    assert_is_the_trial,
    changed,
    study_of,
    trial,
    write_csv,
    write_xlsx,
    write_xpt,
    written,
)

BY_DATES = {"patients": {"time": None, "end": "end"}, "samples": {"time": None, "date": "date"}}
SAS_DAY_0, SPREADSHEET_DAY_0 = datetime.date(1960, 1, 1), datetime.date(1899, 12, 30)


def both(folder, write, suffix="csv", **settings):
    files = [write(folder / f"{name}.{suffix}", rows) for name, rows in zip("ps", trial(), strict=True)]
    return study_of(*files, **settings)


def estimates(study):
    fitted = fit_study(replace(study, analysis=replace(study.analysis, method="cox-biomarker")))
    return [(each.estimate, each.se) for each in fitted.populations.values()]


@pytest.fixture(scope="module")
def clean_estimates(tmp_path_factory):
    return estimates(written(tmp_path_factory.mktemp("clean")))


def assert_same_result(study, clean_estimates):
    data = load_look(study)
    assert_is_the_trial(data.cohort)
    for account in data.accounts:
        assert account.read == account.used + sum(part.count for part in account.left_out)
    assert estimates(study) == [pytest.approx(pair, abs=1e-8) for pair in clean_estimates]


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format(tmp_path, suffix, clean_estimates):
    study = both(tmp_path, FORMATS[suffix], suffix)
    assert_same_result(study, clean_estimates)
    assert_is_the_trial(load_look(study_of(study.patients.file, study.samples.file, **BY_DATES)).cohort)


def text(**options):
    return lambda path, rows: write_csv(path, rows, **options)


def cells(change, *names, write=write_csv):
    def write_changed(path, rows):
        for name in names or rows[0]:
            rows = changed(rows, name, change)
        return write(path, rows)

    return write_changed


def dates(change, write=write_csv):
    return cells(change, "entry", "end", "date", write=write)


def continental(cell):
    return f"{cell:,.6f}".translate(str.maketrans(",.", ".,"))


def framed(rows):
    """A title, empty rows and columns, and footnotes."""
    padded = [["", *row[:2], "", *row[2:], ""] for row in rows]
    notes = [["* Provisional, not yet verified"], ["Source: central laboratory", "2026"]]
    return [["Table 14.2, all patients"], ["Cut:", "21DEC2026"], [], *padded[:9], [], *padded[9:], [], *notes]


FORMS = {
    "byte-order mark": text(encoding="utf-8-sig"),
    "UTF-16": text(encoding="utf-16", delimiter="\t", lineterminator="\r\n"),
    "UTF-16 without a mark": text(encoding="utf-16-be"),
    "Windows-1252": text(encoding="cp1252"),
    "CRLF": text(lineterminator="\r\n"),
    "CR": text(lineterminator="\r"),
    "CRCRLF": text(lineterminator="\r\r\n"),
    "separator ends each row": text(lineterminator=",\n"),
    "semicolons": text(delimiter=";"),
    "bars": text(delimiter="|"),
    "sep= line": text(delimiter=";", before="sep=;\r\n", encoding="utf-8-sig"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "title with commas": text(before="Trial 12, interim cut\n"),
    "footnote": text(after="Values are provisional\n"),
    "framed": lambda path, rows: write_csv(path, framed(rows)),
    "framed workbook": lambda path, rows: write_xlsx(path, framed(rows)),
    "header repeated": lambda path, rows: write_csv(path, [*rows[:20], rows[0], *rows[20:]]),
    "row names": lambda path, rows: write_csv(path, [[i or "", *row] for i, row in enumerate(rows)]),
    "line break in a cell": lambda path, rows: write_csv(path, [[*row, 'a "b",\nc'] for row in rows]),
    "decimal commas": cells(continental, "days", "day", "value", write=text(delimiter=";")),
    "quoted decimal commas": cells(continental, "days", "day", "value"),
    "thousands with commas": cells(lambda days: f"{days:,}", "days", "day"),
    "thousands with spaces": cells(lambda days: f"{days:,}".replace(",", "\u202f"), "days", "day"),
    "minus sign": cells(lambda day: str(day).replace("-", "−"), "day"),
    "stray spaces": lambda path, rows: write_csv(path, [[f" {cell}\xa0" for cell in row] for row in rows]),
    "upper case": lambda path, rows: write_csv(path, [[str(cell).upper() for cell in row] for row in rows]),
    "numbers as text": cells(str, write=write_xlsx),
    "007": cells(lambda number: f"{number:03}", "id"),
    "identifiers in words": cells(lambda number: f"Patient {number}", "id"),
    "7 and 7.0": lambda path, rows: write_csv(path, changed(rows, "id", float if "day" in rows[0] else int)),
    "E notation": cells(lambda value: f"{value:.9E}", "value"),
    **{
        word: cells(lambda value, word=word: value or word, "value")
        for word in ("ND", "n.d.", "Not Detected", "BLQ", "<LLOQ", "<3.42", "< 0,004")
    },
    "unsorted samples": lambda path, rows: write_csv(
        path, [rows[0], *random.Random(1).sample(rows[1:], len(rows) - 1)] if "day" in rows[0] else rows
    ),
    "sample after death": lambda path, rows: write_csv(
        path, [*rows, [3, 1401, "", 1]] if "day" in rows[0] else rows
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms(tmp_path, form, clean_estimates):
    assert_same_result(both(tmp_path, FORMS[form]), clean_estimates)


def spelled(pattern):
    return dates(lambda date: date.strftime(pattern).upper())


DATE_FORMS = {
    **{
        pattern: spelled(pattern)
        for pattern in (
            *("%d%b%Y", "%d%b%Y:13:45:00", "%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%Y%m%d", "%Y/%m/%d"),
            *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%Y 11:30 PM", "%Y-%m-%dT23:59:59+02:00"),
        )
    },
    "spreadsheet numbers": dates(lambda date: (date - SPREADSHEET_DAY_0).days + 0.75),
    "SAS days without a format": dates(lambda date: (date - SAS_DAY_0).days, write_xpt),
    "SAS datetimes": dates(lambda date: datetime.datetime.combine(date, datetime.time(18)), write_xpt),
}


@pytest.mark.parametrize("form", DATE_FORMS)
def test_dates(tmp_path, form, clean_estimates):
    assert_same_result(both(tmp_path, DATE_FORMS[form], **BY_DATES), clean_estimates)


@pytest.mark.parametrize(("unit", "days"), [("weeks", 7), ("months", 30.4375), ("years", 365.25)])
def test_each_file_has_its_own_unit(tmp_path, unit, days, clean_estimates):
    study = both(tmp_path, cells(lambda time: time / days, "days"), patients={"unit": unit})
    assert_same_result(study, clean_estimates)


def test_study_days(tmp_path, clean_estimates):
    counted = {"study_day": True}
    study = both(
        tmp_path, cells(lambda day: day + (day >= 0), "day", "days"), patients=counted, samples=counted
    )
    assert_same_result(study, clean_estimates)


def test_wide_samples(tmp_path, clean_estimates):
    patients, samples = trial()
    own = {row[0]: [sample for sample in samples[1:] if sample[0] == row[0]] for row in patients[1:]}
    header = ["id", *(f"{part}{visit}" for visit in range(7) for part in ("day", "date", "value"))]
    rows = [[id, *(cell for row in rows for cell in row[1:]), *[""] * 21][:22] for id, rows in own.items()]
    for clock, unit in (
        ({f"value{k}": day for k, day in enumerate((-7, 0, 28, 28, 56, 180, 1100))}, "days"),
        ({f"value{k}": f"day{k}" for k in range(7)}, "days"),
        ({f"value{k}": f"date{k}" for k in range(7)}, None),
    ):
        settings = {"value": None, "time": None, "visits": clock, "unit": unit}
        assert_same_result(written(tmp_path, None, [header, *rows], samples=settings), clean_estimates)


AMBIGUOUS = {
    "samples.percent": (cells(lambda value: f"{100 * value:.4f}%" if value else "ND", "value"), "fraction"),
    "patients.date_origin": (dates(lambda date: (date - SAS_DAY_0).days), "sas"),
    "patients.encoding": (text(encoding="mac-roman"), "mac-roman"),
    "patients.header_row": (text(before="a,b,c,d,e,f,g,h,i\n" * 7, lineterminator=",\n"), 8),
}


@pytest.mark.parametrize("key", AMBIGUOUS)
def test_a_setting_resolves_what_is_refused(tmp_path, key, clean_estimates):
    (role, setting), (write, value) = key.split("."), AMBIGUOUS[key]
    with pytest.raises(InputError, match=key):
        load_look(both(tmp_path, write))
    settings = {role: {setting: value}} | ({"samples": {setting: value}} if setting == "header_row" else {})
    assert_same_result(both(tmp_path, write, **settings), clean_estimates)


def test_percentages_alone_are_fractions(tmp_path):
    samples = [["id", "day", "value"], [1, 0, "0.35%"], [1, 7, "12 %"], [1, 9, 0]]
    study = written(tmp_path, None, samples, samples={"transform": "none"})
    assert load_look(study).cohort.sample_value.tolist() == pytest.approx([0.0035, 0.12, 0])


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_number_that_could_be_either_names_the_setting(tmp_path, cell):
    study = written(tmp_path, samples={"transform": "none"})
    write_csv(tmp_path / "samples.csv", [["id", "day", "value"], [1, 0, 12], [1, 7, cell]], delimiter=";")
    with pytest.raises(InputError, match=r"row 3.*samples\.decimal"):
        load_look(study)
    for mark in ".,":
        cohort = load_look(replace(study, samples=replace(study.samples, decimal=mark))).cohort
        assert cohort.sample_value[1] == (1.234 if mark in cell else 1234)


def test_a_date_that_could_be_either_names_the_setting(tmp_path):
    study = written(
        tmp_path, None, [["id", "date", "value"], [1, "02/03/2021", 1]], samples=BY_DATES["samples"]
    )
    with pytest.raises(InputError, match=r"row 2.*samples\.date_order"):
        load_look(study)
    for order, days in (("dmy", 57), ("mdy", 30)):
        cohort = load_look(replace(study, samples=replace(study.samples, date_order=order))).cohort
        assert cohort.sample_time * 365.25 == pytest.approx([days])


def test_numbers_keep_every_digit(tmp_path):
    values = [1e-7 / 3, 0.1 + 0.2, 1.234, 123456.789e10 / 7]
    rows = [["id", "day", "value"], *([1, value / 1e17, value] for value in values)]
    cohort = load_look(written(tmp_path, None, rows, samples={"unit": "years", "transform": "none"})).cohort
    assert cohort.sample_value.tolist() == values
    assert cohort.sample_time.tolist() == [value / 1e17 for value in values]
