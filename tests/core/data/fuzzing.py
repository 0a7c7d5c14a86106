"""One round of each parser against its peer: a seed, and a folder to write in."""

import csv
import datetime
import io
import json
import math
import random

import numpy as np

from core.data.cells import as_cell, match_key, tidy
from core.data.dates import day_of, written_day
from core.data.formats import datasets, text, workbook
from core.data.formats.transport import read_transport
from core.data.numbers import number
from core.problems import no_progress
from tests.core.data.forms import write_xpt
from tests.core.data.workbooks import WRITERS, Error, Percent


def words(chance, letters, most=6):
    return "".join(chance.choices(letters, k=chance.randint(0, most)))


def delimited_text(seed, folder):
    """Against `csv`. Rows often repeat the one above in part, and blocks end anywhere."""
    chance = random.Random(seed)
    separator, rows = chance.choice(",;\t|"), [[""]]
    for _ in range(chance.randint(1, 60)):
        width = len(rows[-1]) if chance.random() < 0.8 else chance.randint(1, 6)
        above, fresh = rows[-1] + [""] * 6, chance.random()
        rows.append(
            [words(chance, 'ab1 ,;"\n\ré') if chance.random() < fresh else above[j] for j in range(width)]
        )
    out = io.StringIO()
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    for row in rows:
        line = io.StringIO()
        csv.writer(line, delimiter=separator, quoting=quoting).writerow(row)
        out.write(line.getvalue()[:-2] + chance.choice(["\n", "\r\n", "\r"]))
    data, size = out.getvalue().encode(), chance.choice([7, 64, 1 << 20])
    grid = text._grid(
        *text._split((data[at : at + size] for at in range(0, len(data), size)), ord(separator))
    )
    expected = [
        list(map(tidy, row))
        for row in csv.reader(io.StringIO(out.getvalue(), newline=""), delimiter=separator)
    ]
    found = [grid.row(index) for index in range(len(grid.filled))]
    assert found[: len(expected)] == expected
    assert found[len(expected) :] in ([], [[""]])
    (second,) = grid.columns([1], no_progress)
    assert [second[index] for index in range(len(expected))] == [[*row, "", ""][1] for row in expected]


def json_rows(seed, folder):
    """Against `json`."""
    chance = random.Random(seed)
    width = chance.randint(1, 6)
    makers = (
        lambda: words(chance, 'a"\\,[]{} é'),
        chance.random,
        lambda: chance.randint(-9, 9),
        lambda: None,
    )
    rows = [[chance.choice(makers)() for _ in range(width)] for _ in range(chance.randint(1, 30))]
    indices = sorted(chance.sample(range(width), chance.randint(1, width)))
    lines = [json.dumps(row, indent=chance.choice([None, 1]), ensure_ascii=seed % 2).encode() for row in rows]
    assert datasets._picked_quickly(lines, indices, width) == [
        json.loads(line)[j] for line in lines for j in indices
    ]


def sas_transport(seed, folder):
    """Against pyreadstat, which writes the file."""
    chance = random.Random(seed)

    def value():
        return chance.choice(
            [0.0, math.nan, chance.randint(-999, 999), chance.gauss(0, 1) * 10 ** chance.randint(-30, 30)]
        )

    rows = [
        [float(value()), "x" + words(chance, "abc 12", 30), float(value())]
        for _ in range(chance.randint(1, 40))
    ]
    table = read_transport(
        write_xpt(folder / "f.xpt", [["A", "B", "C"], *rows], chance.choice([5, 8])), None, no_progress
    )
    assert table.head == [list(map(as_cell, row)) for row in rows]


def workbook_marks(seed, folder):
    """Against what each format's writer was given."""
    chance = random.Random(seed)
    errors = [Error(), Error("#N/A", 42), Error("#REF!", 23)]

    def cell():
        share = chance.randint(0, 2000)
        error = chance.choice(errors)
        return chance.choice(
            [("", ""), ("a%", "a%"), (share, share), (Percent(share / 100), f"{share}%"), (error, error.text)]
        )

    width = chance.choice([1, 3, 30])
    pairs = [
        [("name", "name")] * width,
        *([cell() for _ in range(width)] for _ in range(chance.randint(1, 8))),
    ]
    path = WRITERS[seed % len(WRITERS)](folder / "book", [[given for given, _ in row] for row in pairs])
    columns = workbook._sheet(path, None).columns
    found = [[column[row] if row < len(column) else "" for column in columns] for row in range(len(pairs))]
    assert found == [[seen for _, seen in row] for row in pairs]


def numbers(seed, folder):
    """Against `float`."""
    chance = random.Random(seed)
    for _ in range(100):
        value = chance.gauss(0, 1) * 10 ** chance.randint(-8, 10)
        spelled = format(value, chance.choice(["", ".3f", ".6E", "+.0f", ",.2f"]))
        expected = float(spelled.replace(",", ""))
        assert number(spelled, ".") == number(spelled.translate(str.maketrans(".,", ",.")), ",") == expected
        assert "," in spelled or match_key(spelled) == match_key(expected)
        noise = words(chance, "0123456789.eE+-")
        try:
            expected = float(noise)
        except ValueError:
            expected = math.nan
        np.testing.assert_equal(number(noise), expected if math.isfinite(expected) else math.nan)


def dates(seed, folder):
    """Against `strptime`, on days that exist and days that do not."""
    chance = random.Random(seed)
    forms = [
        "%Y-%m-%d",
        "%Y%m%d",
        "%d%b%Y",
        "%d %B %Y",
        "%b %d, %Y",
        "%d.%m.%Y",
        "%m/%d/%y",
        "%Y-%m-%dT%H:%M:%S",
    ]
    for _ in range(100):
        form, moment = (
            chance.choice(forms),
            datetime.datetime(chance.randint(1970, 2060), chance.randint(1, 12), 1, 23, 59),
        )
        spelled = moment.strftime(
            form.replace("%d", f"{chance.choice([0, 1, 12, 13, 28, 29, 30, 31, 32]):02}")
        )
        try:
            expected = day_of(datetime.datetime.strptime(spelled, form).date())
        except ValueError:
            expected = math.nan
        np.testing.assert_equal(written_day(spelled, "mdy" if form.startswith("%m") else "dmy"), expected)


FUZZERS = {
    fuzz.__name__: fuzz for fuzz in (delimited_text, json_rows, sas_transport, workbook_marks, numbers, dates)
}
