"""The readers: real SAS files, limits, and files that are damaged or not what they seem."""

import csv
import io
import os
import random
import time
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.data.cells import match_key, shown
from core.data.formats import datasets, files, isolated, text
from core.data.formats.files import read_table
from core.data.load import load_look
from core.data.table import Unreadable
from core.problems import Cancelled, InputError, no_progress
from core.study.file import load_study
from core.study.mapping import TableSource
from tests.core.data.forms import (
    FORMATS,
    as_text,
    forget_tables,
    study_of,
    trial,
    write_csv,
    write_xpt,
    written,
)

PATIENTS = trial()[0]


def cells_of(path, **settings):
    table = read_table(TableSource(file=str(path), **settings))
    columns = [table.column(index) for index in range(len(table.names))]
    rows = [[column[row] for column in columns] for row in range(len(table))]
    assert rows[: len(table.head)] == table.head
    return [table.names, *rows]


@pytest.mark.parametrize(
    ("name", "twin"), [("sample", "sample"), ("sample_bincompressed", "sample"), ("dates", "dates")]
)
def test_sas_files_read_as_their_twins(shared, name, twin):
    def plain(cell):
        cell = shown(cell).replace("T", " ").removesuffix(".000000")
        return match_key(cell.zfill(8) if ":" in cell else cell)

    found, expected = (cells_of(shared / "data/sas" / file) for file in (f"{name}.sas7bdat", f"{twin}.csv"))
    assert [list(map(plain, row)) for row in found] == [list(map(plain, row)) for row in expected]


def test_a_version_8_transport_file_from_sas(shared):
    path = shared / "data/sas/dates_xpt_v8.xpt"
    header, *rows = cells_of(path)
    assert read_table(TableSource(file=str(path))).labels[0].endswith("accuracy of transformations")
    for stored, spelled in (("dt", "string_dt"), ("dates", "string_dates"), ("times", "string_times")):
        assert [row[header.index(stored)] for row in rows] == [row[header.index(spelled)] for row in rows]


def test_dataset_json_gives_the_looks_of_the_transport_files(shared):
    study, folder = load_study(shared / "studies/cdisc-pilot.toml"), shared / "data/dataset-json"
    source = replace(study.patients, file=str(folder / "adtte.json"), join=str(folder / "adsl.json"))
    for look in study.looks:
        expected, found = (load_look(each, look).cohort for each in (study, replace(study, patients=source)))
        for name in ("ids", "subgroup", "arm", "time", "event", "entry"):
            np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


@pytest.mark.parametrize("version", [5, 8])
def test_transport_numbers_and_labels(tmp_path, version):
    values = [0.0, 1.0, -1.5, 1 / 3, 1e-30, 6.02e23, 5.397605346934028e-79, float("nan")]
    path = write_xpt(
        tmp_path / "a.xpt", [["x"], *([value] for value in values)], version, column_labels=["Dose"]
    )
    assert [row[0] for row in cells_of(path)[1:]] == [*values[:6], 0.0, ""]
    assert read_table(TableSource(file=str(path))).labels == ["Dose"]


@pytest.mark.parametrize("suffix", ["json", "parquet"])
def test_columns_that_were_not_read_at_first_are_fetched(tmp_path, suffix):
    path = FORMATS[suffix](tmp_path / f"a.{suffix}", PATIENTS)
    contents = {"json": datasets.dataset_json, "parquet": datasets.parquet}[suffix](path, [3], None)
    assert list(contents.columns) == [3]
    assert [contents.columns[3][row] for row in range(60)] == [row[3] for row in PATIENTS[1:]]


@given(
    st.lists(st.lists(st.text('ab,;"\r\né1', max_size=6), min_size=2, max_size=2), max_size=30),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(60, 90),
)
def test_text_is_split_as_the_csv_module_splits_it(tmp_path_factory, rows, ending, block):
    forget_tables()
    # Cells that repeat the one above take a path of their own.
    rows = [
        ["id", "x", "y"],
        *([str(number), *row] for number, row in enumerate(rows) for _ in range(1 + number % 2)),
    ]
    path = tmp_path_factory.getbasetemp() / "split.csv"
    write_csv(path, rows, lineterminator=ending, quoting=csv.QUOTE_ALL)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "_BLOCK", block)
        found = cells_of(path, header_row=1)
    parsed = csv.reader(io.StringIO(path.read_bytes().decode(), newline=""))
    assert found == [[" ".join(cell.split()) for cell in row] for row in parsed]


@pytest.mark.parametrize("name", ["#{}", "Patient {}", "{}"])
def test_a_last_row_that_is_nearly_blank_is_no_footnote(tmp_path, name):
    rows = [
        ["id", "w0", "w4", "w8"],
        *([name.format(i), 1, 2, 3] for i in range(4)),
        [name.format(4), "ND", "", ""],
    ]
    assert len(cells_of(write_csv(tmp_path / "wide.csv", rows))) == 6


CLEAN = as_text(PATIENTS).encode()


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.csv", b"", "is empty"),
        ("a.csv", b"\n \n", "is empty"),
        ("a.csv", CLEAN[:-20], "truncated"),
        ("a.csv", CLEAN.replace(b"62.5", b"62,5"), "9 cells in row 4"),
        ("a.csv", CLEAN.replace(b",62.5", b',"62.5'), "row 4. A quotation mark"),
        (
            "a.csv",
            CLEAN.replace(b",62.5", b',"62.5').replace(b",70.5", b',"70.5"'),
            "row 4. A quotation mark",
        ),
        ("a.csv", bytes(range(256)) * 4, "not a table"),
        ("a.csv", b"%PDF-1.7", "is a PDF"),
        ("a.csv", b"\x1f\x8b\x08", "compressed"),
        ("a.xls", b"<html><table>", "web page"),
        ("a.xlsx", CLEAN, "not the .xlsx file"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        ("a.xpt", b"**COMPRESSED** ", "CPORT"),
        ("a.json", b'{"clinicalData": {}}', "not CDISC Dataset-JSON 1.1"),
        ("a.json", b'{"columns": [{"name": "a"}], "records": 2, "rows": [[1]]}', "states 2 records"),
    ],
    ids=lambda value: "content" if isinstance(value, bytes) else value,
)
def test_refusals(tmp_path, name, content, said):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=said) as refusal:
        cells_of(tmp_path / name)
    assert refusal.value.message.startswith(name)
    assert refusal.value.key == "patients.file"


def test_a_missing_file_and_a_folder(tmp_path):
    for path, said in ((tmp_path / "gone.csv", "cannot be read"), (tmp_path, "is not a file")):
        with pytest.raises(InputError, match=said):
            cells_of(path)


def test_a_workbook_with_several_sheets_asks_which(shared):
    with pytest.raises(InputError, match=r'Set patients\.sheet to one of "Table S1"'):
        cells_of(shared / "data/checkpac/supplementary_tables.xlsx")


@pytest.mark.parametrize(
    "limit",
    [
        "formats.files.MOST_BYTES",
        "formats.text.MOST_ROWS",
        "formats.layout.MOST_COLUMNS",
        "patients.read.MOST_PATIENTS",
    ],
)
def test_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(f"core.data.{limit}", 5)
    with pytest.raises(InputError, match="the limit"):
        load_look(written(tmp_path))


def test_the_cache_stays_small(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_MOST_CACHED", 2)
    sources = [TableSource(file=str(write_csv(tmp_path / f"{name}.csv", PATIENTS))) for name in "abc"]
    first, _, last = map(read_table, sources)
    assert read_table(sources[2]) is last
    assert read_table(sources[0]) is not first


def test_only_a_big_table_pushes_out_a_big_table(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_BIG_BYTES", 1000)
    monkeypatch.setattr(files, "_MOST_CACHED_BYTES", 2000)
    big, small, other = (
        TableSource(file=str(write_csv(tmp_path / f"{rows}.csv", PATIENTS[:rows]))) for rows in (60, 3, 50)
    )
    first, _ = read_table(big), read_table(small)
    assert read_table(big) is first
    read_table(other)
    assert read_table(big) is not first


def crash(path):
    os._exit(139)


def hang(path):
    time.sleep(60)


@pytest.mark.parametrize("reader", [crash, hang])
def test_a_reader_that_crashes_or_hangs_is_a_message(tmp_path, monkeypatch, reader):
    monkeypatch.setattr(isolated, "_SECONDS", 0.5 if reader is hang else 30)
    with pytest.raises(Unreadable, match="damaged"):
        isolated.isolated(reader, write_csv(tmp_path / "a", PATIENTS), progress=no_progress)


def test_a_reader_in_another_process_can_be_cancelled(tmp_path):
    def cancel(share, doing):
        raise Cancelled

    with pytest.raises(Cancelled):
        isolated.isolated(hang, write_csv(tmp_path / "a", PATIENTS), progress=cancel)


def damaged(content, chance):
    content, at = bytearray(content), chance.randrange(len(content))
    match chance.randrange(5):
        case 0:
            del content[at:]
        case 1:
            del content[at : at + chance.randint(1, 200)]
        case 2:
            content[at:at] = chance.choice([b'"', b",", b"\n", b"\0", b"\xff", b"9" * 400, b"e999", b"-"])
        case 3:
            content[at : at + 80] = chance.choice([b"\0", b"\xff", b" "]) * 80
        case 4:
            for _ in range(chance.randint(1, 12)):
                content[chance.randrange(len(content))] = chance.randrange(256)
    return bytes(content)


def damaged_inside(content, chance):
    """A sound archive round a damaged part, which gets past the archive's own checksums."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        largest = max(old.infolist(), key=lambda part: part.file_size)
        for part in old.infolist():
            new.writestr(
                part.filename, damaged(old.read(part), chance) if part is largest else old.read(part)
            )
    return out.getvalue()


def assert_results_or_messages(folder, name, content, rounds):
    chance = random.Random(name)
    for number in range(rounds):
        path = folder / f"{number}-{name}"
        damage = damaged_inside if content.startswith(b"PK") and number % 2 else damaged
        path.write_bytes(damage(content, chance))
        try:
            cohort = load_look(study_of(path)).cohort
        except InputError as error:
            assert path.name in error.message
        else:
            assert np.isfinite(cohort.time).all() and cohort.time.min() >= 0


@pytest.mark.parametrize("suffix", FORMATS)
def test_damaged_files_give_results_or_messages(tmp_path, suffix):
    content = FORMATS[suffix](tmp_path / f"sound.{suffix}", PATIENTS).read_bytes()
    # Each file of the other formats costs a process.
    rounds = 100 if suffix.endswith(("sv", "xpt")) else 3
    assert_results_or_messages(tmp_path, f"p.{suffix}", content, rounds)


def test_damaged_sas7bdat_files_give_messages(tmp_path, shared):
    content = (shared / "data/sas/sample.sas7bdat").read_bytes()
    assert_results_or_messages(tmp_path, "p.sas7bdat", content, 4)


@pytest.mark.parametrize("suffix", [suffix for suffix in FORMATS if not suffix.endswith("sv")])
def test_a_truncated_file_is_refused(tmp_path, suffix):
    path = FORMATS[suffix](tmp_path / f"a.{suffix}", PATIENTS)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 320 * 80])
    with pytest.raises(InputError, match="truncated"):
        cells_of(path)


@pytest.mark.parametrize("kinds", [7, 10**9])
def test_a_big_column_of_text_keeps_every_cell_whether_or_not_they_repeat(kinds):
    texts = [None if row % 10 == 0 else f"<{row % kinds}" for row in range(210_000)]
    column = datasets._column(texts)
    assert [column.values[code] for code in column.codes] == [text or "" for text in texts]
