"""The marks of an OpenDocument sheet."""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from core.data.cells import UNCALCULATED, is_spreadsheet_error
from core.data.formats.marks.sheet import OTHER_ERROR, Marks, Place

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_marks(archive: ZipFile, sheet: str) -> Marks:
    marks, row, table = Marks(), 0, None
    with archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            if element.tag == f"{_TABLE}null-date":
                marks.from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_TABLE}table" and event == "start":
                table, row = element.get(f"{_TABLE}name"), 0
            elif element.tag == f"{_TABLE}table-row" and event == "end":
                rows = range(row, row + _count(element, "rows-repeated"))
                if table == sheet:
                    _mark_row(marks, element, rows)
                row = rows.stop
                element.clear()
    return marks


def _mark_row(marks: Marks, row: Element, rows: range) -> None:
    column = 0
    for cell in row:
        columns = range(column, column + _count(cell, "columns-repeated"))
        kind, is_formula = cell.get(f"{_OFFICE}value-type"), f"{_TABLE}formula" in cell.attrib
        text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext())
        failed = is_formula and (is_spreadsheet_error(text) or text.startswith("Err:"))
        if failed or cell.get(f"{_CALC}value-type") == "error":
            error = text if is_spreadsheet_error(text) else OTHER_ERROR
            marks.texts |= dict.fromkeys(_places(rows, columns), error)
        elif is_formula and _has_no_result(cell, kind):
            marks.texts |= dict.fromkeys(_places(rows, columns), UNCALCULATED)
        elif is_formula and kind not in (None, "string"):
            marks.formulas += _places(rows, columns)
        if kind == "percentage" or (kind == "float" and text.endswith("%")):
            marks.percents |= dict.fromkeys(_places(rows, columns), 100.0 if kind == "percentage" else 1.0)
        if (height := _count(cell, "rows-spanned")) > 1:
            last = rows.start + height - 1, column + _count(cell, "columns-spanned") - 1
            marks.merged.append(((rows.start, column), last))
        column = columns.stop


def _has_no_result(cell: Element, kind: str | None) -> bool:
    stated = any(name.startswith(_OFFICE) and name.endswith("value") for name in cell.attrib)
    return kind != "string" and not stated and cell.find("{*}p") is None


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _places(rows: range, columns: range) -> Iterator[Place]:
    return ((row, column) for row in rows for column in columns)
