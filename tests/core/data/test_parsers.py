"""The project's own parsers against the standard library's or a peer's, on random input.

These are a few rounds of benchmarks/parsers.py.
"""

import numpy as np
import pytest

from core.data.formats import tokens
from tests.core.data.fuzzing import FUZZERS


@pytest.mark.parametrize("name", FUZZERS)
def test_it_agrees_with_its_peer(tmp_path, name):
    for seed in range(25):
        FUZZERS[name](seed, tmp_path)


class Counting(bytes):
    """Counts the bytes that are looked at, since a timed test would fail on a busy machine."""

    looks = 0

    def __getitem__(self, index):
        Counting.looks += 1
        return super().__getitem__(int(index))


@pytest.mark.parametrize(
    "rows", [b",,\n", b"a,b,c\r\n", b"\n", b'"x,y",1\n', b"a,b\na,b\nc,d\n", b"a,,,,,,,\na,\n", b"a,"]
)
def test_splitting_takes_linear_time_on_repeated_rows(monkeypatch, rows):
    monkeypatch.setattr(tokens, "_first_difference", tokens._first_difference.py_func)
    data, Counting.looks = Counting(rows * 500 + b"\n"), 0
    codes, row_end, filled, text_end = np.zeros((4, len(data) + 1), np.int64)
    text, slots = np.zeros(len(data), np.int64), np.zeros(64, np.int64)
    with np.errstate(over="ignore"):
        used, *_ = tokens.split_cells.py_func(data, ord(","), codes, row_end, filled, text, text_end, slots)
    assert used == len(data)
    assert Counting.looks < 12 * len(data)
