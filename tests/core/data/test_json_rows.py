"""The quick way through a big Dataset-JSON file, against the json module."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.data.formats import datasets
from core.data.table import Unreadable
from tests.core.data.forms import trial, write_json

VALUES = st.none() | st.booleans() | st.integers(-999, 999) | st.floats(-9, 9) | st.text('a"\\,[]{} é\n')


@given(
    st.lists(st.lists(VALUES, min_size=3, max_size=3), min_size=1, max_size=4),
    st.sets(st.integers(0, 2), min_size=1).map(sorted),
    st.sampled_from([None, 1]),
)
def test_picks_the_values_of_the_columns(rows, indices, indent):
    written = [json.dumps(row, indent=indent, ensure_ascii=False).encode() for row in rows]
    assert datasets._picked_quickly(written, indices, 3) == [row[i] for row in rows for i in indices]


@pytest.mark.parametrize(
    "row", [b"[1,2]", b"[1,2,3,4]", b"[1,[2],3]", b'[1,2,"3]', b"[1,2,3", b"null", b"[]"]
)
def test_gives_up_on_a_row_that_is_amiss(row):
    assert datasets._picked_quickly([b"[1,2,3]", row, b"[1,2,3]"], [0], 3) is None


@pytest.mark.parametrize("name", ["p.json", "p.ndjson"])
def test_a_big_file_is_read_and_its_short_record_named(tmp_path, monkeypatch, name):
    monkeypatch.setattr(datasets, "FEW_CELLS", 0)
    monkeypatch.setattr(datasets, "_ROWS_AT_ONCE", 7)
    rows = trial()[0]
    columns = datasets.dataset_json(write_json(tmp_path / name, rows), [3, 1], None).columns
    assert [[columns[1][n], columns[3][n]] for n in range(60)] == [row[1:4:2] for row in rows[1:]]
    rows[30].pop()
    with pytest.raises(Unreadable, match="7 values in record 30"):
        datasets.dataset_json(write_json(tmp_path / f"short-{name}", rows), [3], None)


def test_measurements_keep_their_blanks_and_long_numbers_their_digits(tmp_path):
    rows = [["a", "b"], [2.5, 1.5], [None, 10**17 + 1], [1, 10**17], [None, None], [2.5, 1.5]]
    columns = datasets.dataset_json(write_json(tmp_path / "p.json", rows), None, None).columns
    assert [columns[0][n] for n in range(5)] == [2.5, "", 1, "", 2.5]
    assert [columns[1][n] for n in range(5)] == [1.5, str(10**17 + 1), str(10**17), "", 1.5]
