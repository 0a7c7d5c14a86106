"""Workbooks: xlsx, xlsb, xls and ods."""

import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import reduce
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from core.data.cells import listed, match_key
from core.data.formats.isolated import isolated
from core.data.formats.layout import Grid, table_in
from core.data.limits import MOST_COLUMNS
from core.data.table import Column, Table, Unreadable
from core.problems import Progress

_ERROR_CELL = re.compile(
    rb'<c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)"[^>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]+)</v>'
)


def read_sheet_names(path: Path, progress: Progress) -> list[str]:
    return isolated(_sheet_names, path, progress=progress)


def read_workbook(path: Path, sheet: str | None, header_row: int | None, progress: Progress) -> Table:
    name, columns = isolated(_sheet, path, sheet, progress=progress)
    filled = np.zeros(len(columns[0]) if columns else 0, np.int64)
    for column in columns:
        filled += column.map(lambda cell: cell != "")

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        return [columns[index] for index in indices]

    table = table_in(
        Grid(filled, lambda row: [column[row] for column in columns], fetch), "workbook", header_row
    )
    table.sheet = name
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


def _sheet(path: Path, wanted: str | None) -> tuple[str, list[Column]]:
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
    for row, column, error in _error_cells(path, found[0]):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = error
    # A cell merged downwards, such as a patient's identifier, holds for each of its rows.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return found[0], [Column.of(cells) for cells in zip(*rows, strict=True)]


def _error_cells(path: Path, sheet: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each error such as #N/A in an xlsx sheet. The library gives blanks."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        entries = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        entry = next(entry for entry in entries if entry.get("name") == sheet)
        link = next(value for name, value in entry.items() if name.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
        content = archive.read(posixpath.join("/xl", target).lstrip("/"))
    for found in _ERROR_CELL.finditer(content) if b't="e"' in content else ():
        column = reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, found[1], 0)
        yield int(found[2]) - 1, column - 1, found[3].decode("utf-8")
