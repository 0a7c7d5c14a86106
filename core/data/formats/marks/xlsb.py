"""The marks of an xlsb sheet, whose parts are runs of records as Microsoft's [MS-XLSB] describes them."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from core.data.formats.marks.sheet import BUILT_IN_FORMATS, ERROR_CODES, OTHER_ERROR, Marks, percent_factor
from core.data.formats.marks.xlsx import linked_part

_ROW, _SHORT_NUMBER, _ERROR, _NUMBER, _FORMULA_NUMBER, _FORMULA_ERROR = 0, 2, 3, 5, 9, 11
_FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGED, _CELL_STYLES, _END_OF_CELL_STYLES = (
    44,
    47,
    153,
    156,
    176,
    617,
    618,
)


def xlsb_marks(archive: ZipFile, sheet: str) -> Marks:
    marks, links = Marks(), {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _PROPERTIES:
            marks.from_1904 = bool(body[0] & 1)
        elif kind == _SHEET:
            link, end = _text(body, 8)
            links[_text(body, end)[0]] = link
    factors, row = _percent_styles(archive), 0
    for kind, body in _records(linked_part(archive, "xl/_rels/workbook.bin.rels", links[sheet])):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in (_ERROR, _FORMULA_ERROR):
            column, _, code = struct.unpack_from("<IIB", body)
            marks.texts[row, column] = ERROR_CODES.get(code, OTHER_ERROR)
        elif kind in (_SHORT_NUMBER, _NUMBER, _FORMULA_NUMBER):
            column, style = struct.unpack_from("<II", body)
            if factor := factors.get(style & 0xFFFFFF):
                marks.percents[row, column] = factor
            if kind == _FORMULA_NUMBER:
                marks.formulas.append((row, column))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            marks.merged.append(((top, left), (bottom, right)))
    return marks


def _percent_styles(archive: ZipFile) -> dict[int, float]:
    if "xl/styles.bin" not in archive.namelist():
        return {}
    formats, used, of_cells = dict(BUILT_IN_FORMATS), [], False
    for kind, body in _records(archive.read("xl/styles.bin")):
        if kind == _FORMAT:
            formats[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind in (_CELL_STYLES, _END_OF_CELL_STYLES):
            of_cells = kind == _CELL_STYLES
        elif kind == _STYLE and of_cells:
            used.append(struct.unpack_from("<H", body, 2)[0])
    return {
        style: factor for style, key in enumerate(used) if (factor := percent_factor(formats.get(key, "")))
    }


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _packed(content, at)
        size, at = _packed(content, at)
        yield kind, content[at : at + size]
        at += size


def _packed(content: bytes, at: int) -> tuple[int, int]:
    """A number with seven bits to the byte, and where it ends. The high bit says that another follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        number, at = number | (content[at] & 0x7F) << shift, at + 1
        if content[at - 1] < 0x80:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    (length,) = struct.unpack_from("<i", body, at)
    end = at + 4 + 2 * max(length, 0)
    return body[at + 4 : end].decode("utf-16-le"), end
