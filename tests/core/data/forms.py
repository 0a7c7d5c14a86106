"""One small trial, and the means to write it in any format and form."""

import csv
import datetime
import io
import json
from dataclasses import replace

import numpy as np

from core.data.account import DataError
from core.data.formats import files
from core.data.load import load_look
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import DesignInputs, Study

START = datetime.date(2021, 1, 4)
NOT_DETECTED = 0.0005


def trial(size=60):
    """The patients' and the samples' rows, each under its header."""
    random = np.random.default_rng(4)
    patients = [["id", "arm", "grp", "days", "status", "entry", "end", "weight"]]
    samples = [["id", "day", "date", "value"]]
    for i in range(size):
        entry, days = START + datetime.timedelta(11 * i), 0 if i == 5 else int(random.integers(60, 1400))
        group, status = "NA" if i % 5 < 3 else "Négatif", "dead" if i % 7 < 6 else "alive"
        end = entry + datetime.timedelta(days)
        patients.append([i + 1, "AB"[i % 2], group, days, status, entry, end, 60.5 + i])
        level, slope = random.normal(-3, 1.5), random.normal(0, 0.002)
        for day in [day for day in (-7, 0, 28, 28, 56, 180, 1100) if day <= days][: i if i < 2 else None]:
            value = round(float(np.exp(level + slope * day + random.normal(0, 0.3))), 6)
            samples.append([i + 1, day, entry + datetime.timedelta(day), value if value > 0.004 else 0.0])
    return patients, samples


def study_of(patients_file, samples_file=None, patients=None, samples=None):
    """The trial's study. `patients` and `samples` are settings to change."""
    source = PatientsSource(
        file=str(patients_file),
        id="id",
        time="days",
        unit="days",
        entry="entry",
        event=EventCoding("status", ("dead",), ("alive",)),
        arm=ArmCoding("arm", ("A",), ("B",)),
        subgroup=SubgroupCoding("grp", {"S1": ("NA",), "S2": ("Négatif",)}),
    )
    sample_source = SamplesSource(
        file=str(samples_file),
        id="id",
        time="day",
        unit="days",
        value="value",
        transform="log",
        not_detected=NOT_DETECTED,
    )
    return Study(
        design=DesignInputs(prevalence=(0.6, 0.4), hazard_ratio=0.6, events_per_information=5.0),
        patients=replace(source, **patients or {}),
        samples=replace(sample_source, **samples or {}) if samples_file else None,
    )


def changed(rows, name, change):
    """The rows with `change` applied to a column, if they have it."""
    if name not in rows[0]:
        return rows
    at = rows[0].index(name)
    return [rows[0], *([*row[:at], change(row[at]), *row[at + 1 :]] for row in rows[1:])]


def with_cell(rows, number, name, value):
    """The rows with one cell replaced. The header is row 1."""
    rows = [list(row) for row in rows]
    rows[number - 1][rows[0].index(name)] = value
    return rows


def as_text(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return out.getvalue()


def write_csv(path, rows, encoding="utf-8", before="", after="", **dialect):
    path.write_bytes((before + as_text(rows, **dialect) + after).encode(encoding))
    return path


def write_xlsx(path, rows):
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet("Data")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        book.add_worksheet("Empty")
    return path


def write_xls(path, rows):
    import xlwt

    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    sheet = book.add_sheet("Data")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, *([dated] if isinstance(cell, datetime.date) else []))
    book.save(str(path))
    return path


def _frame(rows):
    import pandas as pd

    return pd.DataFrame(rows[1:], columns=rows[0])


def write_ods(path, rows):
    _frame(rows).to_excel(path, engine="odf", index=False)
    return path


def write_xpt(path, rows, version=5, **options):
    import pyreadstat

    pyreadstat.write_xport(_frame(rows), str(path), file_format_version=version, **options)
    return path


def write_json(path, rows):
    about = {"records": len(rows) - 1, "columns": [{"name": name, "label": name.title()} for name in rows[0]]}
    parts = [about, *rows[1:]] if path.suffix == ".ndjson" else [about | {"rows": rows[1:]}]
    path.write_text("\n".join(json.dumps(part, default=str) for part in parts), encoding="utf-8")
    return path


def write_parquet(path, rows):
    from arro3.core import Array, DataType, Table
    from arro3.io import write_parquet

    def array(cells):
        if isinstance(cells[0], datetime.date):
            return Array(list(map(str, cells)), DataType.string()).cast(DataType.date32())
        return Array(
            list(cells),
            {str: DataType.string, int: DataType.int64, float: DataType.float64}[type(cells[0])](),
        )

    columns = {name: array(cells) for name, *cells in zip(*rows, strict=True)}
    write_parquet(Table.from_pydict(columns), str(path), compression="snappy")
    return path


FORMATS = {
    "csv": write_csv,
    "tsv": lambda path, rows: write_csv(path, rows, delimiter="\t"),
    "xlsx": write_xlsx,
    "xls": write_xls,
    "ods": write_ods,
    "xpt": write_xpt,
    "v8.xpt": lambda path, rows: write_xpt(path, rows, version=8),
    "json": write_json,
    "ndjson": write_json,
    "parquet": write_parquet,
}


def written(folder, patient_rows=None, sample_rows=None, **settings):
    """The study of the trial as CSV files, with these rows in place of its own."""
    patients, samples = trial()
    return study_of(
        write_csv(folder / "patients.csv", patient_rows or patients),
        write_csv(folder / "samples.csv", sample_rows or samples),
        **settings,
    )


def assert_is_the_trial(cohort):
    """Compares with the rows themselves, not with another reading of them."""
    patients, samples = trial()
    assert cohort.arm.tolist() == [int(row[1] == "A") for row in patients[1:]]
    assert cohort.subgroup.tolist() == [int(row[2] != "NA") for row in patients[1:]]
    assert cohort.event.tolist() == [row[4] == "dead" for row in patients[1:]]
    assert cohort.entry.tolist() == [(row[5] - datetime.date(1970, 1, 1)).days for row in patients[1:]]
    np.testing.assert_allclose(cohort.time * 365.25, [row[3] for row in patients[1:]], atol=1e-9)
    expected = np.array(sorted((row[0] - 1, row[1], row[3] or NOT_DETECTED) for row in samples[1:]))
    found = np.column_stack([cohort.sample_patient, cohort.sample_time * 365.25, np.exp(cohort.sample_value)])
    np.testing.assert_allclose(found, expected, atol=1e-9)
    assert cohort.sample_detected.tolist() == (expected[:, 2] != NOT_DETECTED).tolist()


def forget_tables():
    files._cache.clear()


def with_column(rows, name, cell_of):
    """The rows with one more column. `cell_of` is given a row as a dict."""
    return [[*rows[0], name], *([*row, cell_of(dict(zip(rows[0], row, strict=True)))] for row in rows[1:])]


def renamed(rows, **names):
    return [[names.get(name, name) for name in rows[0]], *rows[1:]]


def findings_of(study, look=None):
    """By code, whether the data load or are refused."""
    try:
        found = load_look(study, look).findings
    except DataError as refusal:
        found = refusal.findings
    return {finding.code: finding for finding in reversed(found)}


def warnings_of(study, look=None):
    return {code for code, finding in findings_of(study, look).items() if finding.level != "note"}


def remedied(study, code, choice=0, look=None):
    """The study after a click on one of a finding's remedies."""
    return findings_of(study, look)[code].remedies[choice].applied(study)


def assert_is_clean(study):
    assert_is_the_trial(load_look(study).cohort)
    assert not warnings_of(study)
