"""The project's own parsers: equal results with their peers on random input, and time linear in the size.

The argument is the number of rounds for each parser (default 1,000). Then awkward inputs are read at two
sizes, the second four times the first, so that linear time shows as a ratio near 4 and quadratic near 16.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from core.data.cells import match_key
from core.data.dates import is_partial_date, written_day
from core.data.formats import datasets, workbook
from core.data.formats.text import read_text
from core.data.formats.transport import read_transport
from core.data.numbers import is_number
from core.data.result_words import is_failed, is_not_detected
from core.problems import no_progress
from tests.core.data import workbooks
from tests.core.data.forms import write_xpt
from tests.core.data.fuzzing import FUZZERS

Reading = Callable[[], object]
HEADER = "id,day,value\n1,0,0.5\n"
ROWS = {
    "empty rows": lambda number: ",,\n",
    "blank lines": lambda number: "\r\n",
    "equal rows": lambda number: "1,0,0.5\n",
    "equal quoted rows": lambda number: '"a,b","""",""\n',
    "two rows in turn": lambda number: f"{number % 2},0,1\n",
    "distinct rows": lambda number: f"{number},{number % 97},{number / 7}\n",
}
CELLS = {"digits": "1", "thousands": "1,000", "spaces in a date": "1 ", "letters": "below ", "signs": "<-"}


def text(row: Callable[[int], str]) -> Callable[[Path, int], Reading]:
    def prepare(path: Path, size: int) -> Reading:
        path.write_text(
            HEADER + "".join(map(row, range(200 * size))) + "2,0,1\n", encoding="utf-8", newline=""
        )
        return lambda: read_text(path, None, None, no_progress).column(2)

    return prepare


def cell(piece: str) -> Callable[[Path, int], Reading]:
    tests = (match_key, is_number, written_day, is_partial_date, is_failed, is_not_detected)
    return lambda path, size: lambda: [test(piece * 100 * size + "x") for test in tests]


def json_rows(path: Path, size: int) -> Reading:
    return lambda: datasets._picked_quickly([b'["\\"[,",1,null]'] * 200 * size, [0, 2], 3)


def transport(path: Path, size: int) -> Reading:
    write_xpt(path, [["A", "B"], *[["x", 0.0]] * 100 * size])
    return lambda: read_transport(path, None, no_progress).column(0)


def marks(write: Callable[..., Path]) -> Callable[[Path, int], Reading]:
    def prepare(path: Path, size: int) -> Reading:
        write(path, [["a", "b"], *[[workbooks.Percent(0.5), workbooks.Error()]] * 3 * size])
        return lambda: workbook._sheet(path, None)

    return prepare


def seconds(read: Reading) -> float:
    """The least processor time of three readings, since the first may load a library."""
    spent = []
    for _ in range(3):
        started = time.process_time()
        read()
        spent.append(time.process_time() - started)
    return min(spent)


def main(rounds: int) -> None:
    cases = {f"text, {name}": text(row) for name, row in ROWS.items()}
    cases |= {f"one cell, {name}": cell(piece) for name, piece in CELLS.items()}
    cases |= {"JSON rows": json_rows, "SAS transport": transport}
    cases |= {f"workbook, {write.__name__}": marks(write) for write in workbooks.WRITERS}
    with tempfile.TemporaryDirectory() as name:
        for parser, fuzz in FUZZERS.items():
            for seed in range(rounds):
                fuzz(seed, Path(name))
            print(f"{parser}: {rounds:,} rounds agree", flush=True)
        print(f"{'input':32}{'seconds':>9}{'at 4 × the size':>17}{'ratio':>7}")
        for case, prepare in cases.items():
            small, large = (seconds(prepare(Path(name, "input"), size)) for size in (1000, 4000))
            print(f"{case:32}{small:9.3f}{large:17.3f}{large / small:7.1f}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
