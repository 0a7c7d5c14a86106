"""Writes the self-check's table in every format: python -m tests.app.selfcheck.samples

It needs Linux, for the sas7bdat writer.
"""

import ctypes
import struct
import zipfile

from app.selfcheck.readers import ROWS, SAMPLES
from tests.core.data.forms import FORMATS, changed, write_csv


def write_sas7bdat(path, rows):
    """ReadStat can write the format, though pyreadstat, which carries it, does not offer to."""
    from pyreadstat import _readstat_writer

    library, pointer, pieces = ctypes.CDLL(_readstat_writer.__file__), ctypes.c_void_p, []
    library.readstat_writer_init.restype = library.readstat_add_variable.restype = pointer

    @ctypes.CFUNCTYPE(ctypes.c_ssize_t, pointer, ctypes.c_size_t, pointer)
    def collect(data, size, context):
        pieces.append(ctypes.string_at(data, size))
        return size

    writer = pointer(library.readstat_writer_init())
    library.readstat_set_data_writer(writer, collect)
    text, double = (0, ctypes.c_size_t(16)), (5, ctypes.c_size_t(8))
    variables = [
        pointer(
            library.readstat_add_variable(writer, name.encode(), *(text if isinstance(cell, str) else double))
        )
        for name, cell in zip(*rows[:2], strict=True)
    ]
    library.readstat_begin_writing_sas7bdat(writer, None, ctypes.c_long(len(rows) - 1))
    for row in rows[1:]:
        library.readstat_begin_row(writer)
        for variable, cell in zip(variables, row, strict=True):
            if isinstance(cell, str):
                library.readstat_insert_string_value(writer, variable, cell.encode())
            else:
                library.readstat_insert_double_value(writer, variable, ctypes.c_double(cell))
        library.readstat_end_row(writer)
    library.readstat_end_writing(writer)
    path.write_bytes(b"".join(pieces))


def write_xlsb(path, rows):
    """Only the records of [MS-XLSB] that a reader needs. Excel would want more."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I21x", number))
        for column, cell in enumerate(row):
            place = struct.pack("<I4x", column)
            is_text = isinstance(cell, str)
            sheet += record(6, place + wide(cell)) if is_text else record(5, place + struct.pack("<d", cell))
    entry = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Data"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
        archive.writestr("xl/workbook.bin", record(131) + record(143) + entry + record(144) + record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>',
        )
        archive.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Id="rId1" Target="xl/workbook.bin" Type="http://schemas.'
            'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        )


if __name__ == "__main__":
    SAMPLES.mkdir(exist_ok=True)
    for suffix, write in (FORMATS | {"sas7bdat": write_sas7bdat, "xlsb": write_xlsb}).items():
        write(SAMPLES / f"table.{suffix}", ROWS)
    write_csv(SAMPLES / "table.tsv", ROWS, "utf-16", delimiter="\t")
    commas = changed(ROWS, "DAYS", lambda days: str(days).replace(".", ","))
    write_csv(SAMPLES / "table.txt", commas, "cp1252", delimiter=";")
