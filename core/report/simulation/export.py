"""Simulation results as CSV or xlsx, at full precision. Text stays text in a spreadsheet."""

import csv
import io
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from core.design.ledger import DECISIONS
from core.files import replacing
from core.problems import InputError, Progress, no_progress
from core.report.simulation.tables import measures
from core.simulation.results import Run, Simulation, Stress, Sweep, Z
from core.study.methods import Method, benefit_sign
from core.study.populations import population_name

Cell = str | float | int | bool | None
_XLSX_ROWS = 1_048_575
_SUMMARY_HEADER = (
    "method",
    "result",
    "label",
    "value",
    "monte_carlo_se",
    "based_on",
    "trials",
    "seed",
    "partial",
)


def export_simulation(simulation: Simulation, path: Path) -> None:
    """A row for each method and result."""
    _write(path, _SUMMARY_HEADER, _summary_rows(simulation))


def export_sweep(sweep: Sweep, path: Path) -> None:
    """A row for each point, method and result."""
    pairs = zip(sweep.points, sweep.results, strict=False)
    rows = ((*point.values.values(), *row) for point, result in pairs for row in _summary_rows(result))
    _write(path, (*sweep.points[0].values, *_SUMMARY_HEADER), rows)


def export_stress(stress: Stress, path: Path) -> None:
    """A row for each world, method and result."""
    rows = ((name, *row) for name, world in stress.worlds.items() for row in _summary_rows(world.simulation))
    _write(path, ("world", *_SUMMARY_HEADER), rows)


def export_trials(run: Run, path: Path, progress: Progress = no_progress) -> None:
    """A row for each trial, with a block of columns for each method."""
    count = run.simulation.trials
    if path.suffix.lower() == ".xlsx" and count > _XLSX_ROWS:
        raise InputError(f"A workbook holds at most {_XLSX_ROWS:,} rows. Export these trials as CSV.")
    header = [
        "trial",
        *(f"{method}.{name}" for method in run.trials for name in _trial_columns(run, method, 0, 0)),
    ]

    def rows() -> Iterator[Sequence[Cell]]:
        for start in range(0, count, 500):
            progress(start / count, "Writing the trials")
            stop = min(start + 500, count)
            blocks = (_trial_columns(run, method, start, stop).values() for method in run.trials)
            yield from zip(range(start + 1, stop + 1), *itertools.chain(*blocks), strict=True)

    _write(path, header, rows())


def check_export_path(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: end the name in .csv or .xlsx, to choose the format.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")


def _summary_rows(simulation: Simulation) -> Iterator[Sequence[Cell]]:
    about = (simulation.trials, str(simulation.seed), simulation.partial)
    for method, summary in simulation.methods.items():
        for key, label, found, _ in measures(summary):
            yield (method, key, label, found.value, found.se, found.count, *about)


def _trial_columns(run: Run, method: Method, start: int, stop: int) -> dict[str, list[Cell]]:
    trials, subgroups = run.trials[method].part(start, stop), run.simulation.designs[method].subgroups
    outcome, sign = trials.outcome, benefit_sign(method)
    plain = ("looks", "false_rejection", "failed", "ran_out", "patients", "events", "samples", "years")
    return {
        "selected": [
            population_name(subgroups, mask) if mask >= 0 else None for mask in outcome["selected"].tolist()
        ],
        "decision": [DECISIONS[code] for code in outcome["decision"]],
        **{name: outcome[name].tolist() for name in plain},
        "estimate": (sign * outcome["naive"]).tolist(),
        "se": outcome["se"].tolist(),
        "adjusted": (sign * outcome["adjusted"]).tolist(),
        **{f"first_z.{name}": trials.first_z[:, j].tolist() for j, name in enumerate(subgroups)},
        **{f"z.{k + 1}": trials.path[:, k, Z].tolist() for k in range(trials.path.shape[1])},
    }


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    check_export_path(path)
    cleaned = (
        [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row]
        for row in itertools.chain([header], rows)
    )
    with replacing(path) as stream:
        (_write_csv if path.suffix.lower() == ".csv" else _write_xlsx)(stream, cleaned)


def _write_csv(stream: BinaryIO, rows: Iterable[Sequence[Cell]]) -> None:
    # The byte-order mark tells Excel the encoding, and the apostrophe that a cell is no formula.
    text = io.TextIOWrapper(stream, encoding="utf-8-sig", newline="")
    csv.writer(text).writerows(
        [
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell
            for cell in row
        ]
        for row in rows
    )
    text.detach()


def _write_xlsx(stream: BinaryIO, rows: Iterable[Sequence[Cell]]) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(stream, options) as book:
        sheet, bold = book.add_worksheet("Simulation"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                # `write` would still take text in braces for an array formula.
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(number, column, cell, None if number else bold)
                if not number:
                    sheet.set_column(column, column, max(len(str(cell)) + 2, 18))
