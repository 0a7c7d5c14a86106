"""The marks of an xls sheet, from xlrd."""

import io
from pathlib import Path

from core.data.formats.marks.sheet import ERROR_CODES, OTHER_ERROR, Marks, percent_factor


def xls_marks(path: Path, name: str) -> Marks:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=path.read_bytes(),
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ignore_workbook_corruption=True,
    )
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    factors = [percent_factor(each.format_str or "") if each else None for each in formats]
    sheet, marks = book.sheet_by_name(name), Marks(from_1904=book.datemode == 1)
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_ERROR:
                marks.texts[row, column] = ERROR_CODES.get(value, OTHER_ERROR)
            elif kind == xlrd.XL_CELL_NUMBER and (factor := factors[sheet.cell_xf_index(row, column)]):
                marks.percents[row, column] = factor
            elif kind == xlrd.XL_CELL_TEXT and not value:
                # An empty text is a formula's result, and is also what is stored for one never calculated.
                marks.doubtful.append((row, column))
    return marks
