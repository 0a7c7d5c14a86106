"""Workbooks: xlsx, xlsb, xls and ods."""

import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from core.data.cells import listed, match_key
from core.data.formats.isolated import isolated
from core.data.formats.layout import Grid, table_in
from core.data.formats.marks.ods import ods_marks
from core.data.formats.marks.sheet import Marks, Place
from core.data.formats.marks.xls import xls_marks
from core.data.formats.marks.xlsb import xlsb_marks
from core.data.formats.marks.xlsx import xlsx_marks
from core.data.limits import MOST_COLUMNS
from core.data.table import Column, Table, Unreadable
from core.problems import Progress


@dataclass(frozen=True)
class _Sheet:
    name: str
    columns: list[Column]
    from_1904: bool
    doubtful: list[Place]


def read_sheet_names(path: Path, progress: Progress) -> list[str]:
    return isolated(_sheet_names, path, progress=progress)


def read_workbook(path: Path, sheet: str | None, header_row: int | None, progress: Progress) -> Table:
    found = isolated(_sheet, path, sheet, progress=progress)
    columns = found.columns
    filled = np.zeros(len(columns[0]) if columns else 0, np.int64)
    for column in columns:
        filled += column.map(lambda cell: cell != "")

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        return [columns[index] for index in indices]

    grid = Grid(filled, lambda row: [column[row] for column in columns], fetch, doubtful=found.doubtful)
    table = table_in(grid, "workbook", header_row)
    table.sheet, table.from_1904 = found.name, found.from_1904
    return table


def _open(path: Path) -> Any:
    from python_calamine import CalamineWorkbook, PasswordError

    # From a stream the library goes by the content, where from a path it would trust the name.
    with path.open("rb") as stream:
        try:
            return CalamineWorkbook.from_filelike(stream)
        except Exception as error:
            stream.seek(0)
            content = stream.read()
            marks = ("EncryptedPackage".encode("utf-16-le"), b"manifest:encryption-data")
            if isinstance(error, PasswordError) or any(mark in content for mark in marks):
                raise Unreadable(
                    "is encrypted. Open it with its password and save a copy without."
                ) from error
            raise


def _sheet_names(path: Path) -> list[str]:
    return list(_open(path).sheet_names)


def _sheet(path: Path, wanted: str | None) -> _Sheet:
    book = _open(path)
    names = book.sheet_names
    if wanted is None:
        found = names if len(names) == 1 else [name for name in names if book.get_sheet_by_name(name).height]
    else:
        found = [name for name in names if match_key(name) == match_key(wanted)]
    if len(found) != 1:
        problem = f'has no sheet "{wanted}"' if wanted else f"has {len(found)} sheets with data"
        raise Unreadable(f"{problem}. Set `sheet` to one of {listed(names, 20)}.", "sheet")
    sheet = book.get_sheet_by_name(found[0])
    if sheet.width > MOST_COLUMNS:
        raise Unreadable(f"has more than {MOST_COLUMNS:,} columns, the limit. Export only those needed.")
    rows = sheet.to_python(skip_empty_area=False)
    marks = _marks(path, found[0])
    marks.merged += sheet.merged_cell_ranges or ()
    marks.apply(rows)
    return _Sheet(
        found[0], [Column.of(cells) for cells in zip(*rows, strict=True)], marks.from_1904, marks.doubtful
    )


def _marks(path: Path, sheet: str) -> Marks:
    with path.open("rb") as stream:
        zipped = stream.read(2) == b"PK"
    if not zipped:
        return xls_marks(path, sheet)
    with zipfile.ZipFile(path) as archive:
        parts = {"xl/workbook.xml": xlsx_marks, "xl/workbook.bin": xlsb_marks, "content.xml": ods_marks}
        return next(read(archive, sheet) for part, read in parts.items() if part in archive.namelist())
