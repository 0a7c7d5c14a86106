"""Writing a sheet with percentages, errors, formulas and bare dates in each kind of workbook."""

import datetime
import struct
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape

import openpyxl
import xlsxwriter
import xlwt


@dataclass(frozen=True)
class Percent:
    share: float


@dataclass(frozen=True)
class Error:
    text: str = "#DIV/0!"
    code: int = 7


@dataclass(frozen=True)
class Formula:
    result: float | None = None  # None if it was never calculated


def serial(date, from_1904):
    return (date - (datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30))).days


def cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != "")


def xlsx(path, rows, from_1904=False):
    with xlsxwriter.Workbook(path, {"date_1904": from_1904, "default_date_format": "dd/mm/yy"}) as book:
        sheet, percent = book.add_worksheet("Data"), book.add_format({"num_format": "0.000%"})
        for r, c, cell in cells(rows):
            match cell:
                case Percent(share):
                    sheet.write(r, c, share, percent)
                case Error(text):
                    sheet.write_formula(r, c, "=1/0", None, text)
                case Formula(result):
                    sheet.write_formula(r, c, "=1+1", None, result or 0)
                case _:
                    sheet.write(r, c, cell)
    return path


def xlsx_by_openpyxl(path, rows, from_1904=False):
    book = openpyxl.Workbook()
    if from_1904:
        book.epoch = datetime.datetime(1904, 1, 1)
    for r, c, cell in cells(rows):
        match cell:
            case Percent(share):
                book.active.cell(r + 1, c + 1, share).number_format = "0%"
            case _:
                text = cell.text if isinstance(cell, Error) else "=1+1" if isinstance(cell, Formula) else cell
                book.active.cell(r + 1, c + 1, text)
    book.save(path)
    return path


def xls(path, rows, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet, percent, dated = book.add_sheet("Data"), xlwt.easyxf("", "0.0%"), xlwt.easyxf("", "DD/MM/YYYY")
    for r, c, cell in cells(rows):
        match cell:
            case Percent(share):
                sheet.write(r, c, share, percent)
            case Error(_, code):
                sheet.row(r).set_cell_error(c, code)
            case Formula():
                sheet.write(r, c, xlwt.Formula("1+1"))
            case datetime.date():
                sheet.write(r, c, serial(cell, from_1904), dated)
            case _:
                sheet.write(r, c, cell)
    book.save(str(path))
    return path


def ods(path, rows, from_1904=False):
    def element(cell):
        match cell:
            case "":
                return "<table:table-cell/>"
            case Percent(share):
                about, text = f'office:value-type="percentage" office:value="{share}"', f"{share:.1%}"
            case Error(text):
                about = 'table:formula="of:=1/0" office:value-type="string" office:string-value=""'
            case Formula(None):
                return '<table:table-cell table:formula="of:=1+1" office:value-type="float"/>'
            case datetime.date():
                about, text = f'office:value-type="date" office:date-value="{cell}"', cell
            case str():
                about, text = 'office:value-type="string"', escape(cell)
            case _:
                about, text = f'office:value-type="float" office:value="{cell}"', cell
        return f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    epoch = '<table:null-date table:date-value="1904-01-01"/>'
    epoch = f"<table:calculation-settings>{epoch}</table:calculation-settings>"
    body = "".join(f"<table:table-row>{''.join(map(element, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>{epoch * from_1904}"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    return _zipped(path, parts | {"META-INF/manifest.xml": "<manifest/>"})


def xlsb(path, rows, from_1904=False):
    """Just the records that a reader needs."""

    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    def record(kind, body=b""):
        return packed(kind) + packed(len(body)) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def element(column, cell):
        match cell:
            case Percent(share):
                return record(5, struct.pack("<IId", column, 1, share))
            case Error(_, code):
                return record(11, struct.pack("<IIB", column, 0, code) + bytes(10))
            case Formula(result):
                return record(9, struct.pack("<IId", column, 0, result or 0) + bytes(10))
            case datetime.date():
                return record(5, struct.pack("<IId", column, 2, serial(cell, from_1904)))
            case str():
                return record(6, struct.pack("<II", column, 0) + text(cell))
        return record(5, struct.pack("<IId", column, 0, cell))

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        sheet += b"".join(element(column, cell) for column, cell in enumerate(row) if cell != "")
    styles = (
        record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + text("0.0%")) + record(616)
    )
    styles += record(617, struct.pack("<I", 3))
    styles += b"".join(record(47, struct.pack("<HH", 0, key) + bytes(12)) for key in (0, 164, 14)) + record(
        618
    )
    book = record(131) + record(153, struct.pack("<II", from_1904, 0) + text("")) + record(143)
    book += record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Data")) + record(144) + record(132)
    links = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    parts = {"xl/workbook.bin": book, "xl/styles.bin": styles, "xl/_rels/workbook.bin.rels": links}
    return _zipped(path, parts | {"xl/worksheets/sheet1.bin": sheet + record(146) + record(130)})


def _zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


WRITERS = [xlsx, xlsx_by_openpyxl, xls, xlsb, ods]
