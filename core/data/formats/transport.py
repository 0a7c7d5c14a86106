"""SAS transport files, versions 5 and 8, after SAS technical note TS-140.

Their records have a fixed width, so a column of a million rows is one array operation.
"""

import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.data.cells import Cell, tidy
from core.data.formats.sas_values import decoded, sas_converter
from core.data.table import HEAD_ROWS, Column, Table, Unreadable
from core.problems import Progress

_CARD = 80
_HEADER = b"HEADER RECORD*******"
_PIECE = 1 << 24
_ROWS_AT_ONCE = 20_000
_DAMAGED = "is a truncated or damaged SAS transport file. Copy or export it again."


@dataclass
class _Variable:
    name: str
    label: str
    format: str
    numeric: bool
    start: int
    length: int


def read_transport(path: Path, encoding: str | None, progress: Progress) -> Table:
    content = np.empty(path.stat().st_size, np.uint8)
    with path.open("rb") as stream:
        for at in range(0, len(content), _PIECE):
            progress(at / len(content), f"Reading {path.name}")
            stream.readinto(content[at : at + _PIECE].data)
    try:
        variables, start, stated_rows = _describe(content[:_PIECE].tobytes(), encoding)
    except (ValueError, IndexError, struct.error) as error:
        raise Unreadable(_DAMAGED) from error
    records = _records(content[start:], sum(variable.length for variable in variables), stated_rows)

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        columns = []
        for done, index in enumerate(indices):
            progress(done / len(indices), "Reading columns")
            columns.append(_column(records, variables[index], encoding))
        return columns

    first = [_column(records[:HEAD_ROWS], variable, encoding) for variable in variables]
    return Table(
        names=[variable.name for variable in variables],
        labels=[variable.label for variable in variables],
        numbers=np.arange(1, len(records) + 1),
        head=[[column[row] for column in first] for row in range(len(first[0]))],
        fetch=fetch,
        kind="sas",
    )


def _describe(start: bytes, encoding: str | None) -> tuple[list[_Variable], int, int]:
    """The variables, where the records begin, and their number if the file states it."""

    def text(raw: bytes) -> str:
        return tidy(decoded(raw, encoding))

    long_names = start[20:25] == b"LIBV8"
    size = int(start[3 * _CARD + 74 : 3 * _CARD + 78])
    count = int(start[7 * _CARD + 48 : 7 * _CARD + 58])
    if size not in (136, 140) or count < 1:
        raise ValueError
    variables, offset = [], 0
    for at in range(8 * _CARD, 8 * _CARD + count * size, size):
        kind, _, length, _, name, label, form = struct.unpack_from(">hhhh8s40s8s", start, at)
        if kind not in (1, 2) or length < 1 or (kind == 1 and length > 8):
            raise ValueError
        name = text(start[at + 88 : at + 120] if long_names else b"") or text(name)
        variables.append(_Variable(name, text(label), text(form), kind == 1, offset, length))
        offset += length

    at = start.index(_HEADER, 8 * _CARD + count * size)
    if start[at + 20 : at + 26] == b"LABELV":
        fields = 3 if start[at + 26 : at + 27] == b"8" else 5
        entries, at = int(start[at + 48 : at + _CARD].split()[0][:15] or 0), at + _CARD
        while entries and not start[at:].lstrip(b" \0").startswith(_HEADER):
            number, *lengths = struct.unpack_from(f">{fields}H", start, at)
            at += 2 * fields + lengths[0]
            variables[number - 1].label = text(start[at : at + lengths[1]])
            at, entries = at + sum(lengths[1:]), entries - 1
        at = start.index(_HEADER, at)
    if start[at + 20 : at + 23] != b"OBS" or at % _CARD:
        raise ValueError
    stated = re.match(rb" *(\d+) ", start[at + 48 : at + _CARD]) if long_names else None
    return variables, at + _CARD, int(stated[1]) if stated and len(stated[1]) <= 15 else 0


def _records(body: NDArray[np.uint8], width: int, stated_rows: int) -> NDArray[np.uint8]:
    if len(body) % _CARD:
        raise Unreadable(_DAMAGED)
    cards = body.reshape(-1, _CARD)
    for card in np.flatnonzero((cards[:, 0] == _HEADER[0]) & (cards[:, 19] == _HEADER[19])):
        if cards[card].tobytes().startswith(_HEADER + b"MEMB"):
            raise Unreadable("holds several data sets. Export each to a transport file of its own.")
    rows = len(body) // width
    # Blanks fill the last card; they may be as long as a record or more.
    while rows and len(body) - (rows - 1) * width < _CARD and (body[(rows - 1) * width :] == ord(" ")).all():
        rows -= 1
    padding = body[rows * width :].tobytes()
    if len(padding) >= _CARD or padding.strip(b" \0") or rows < stated_rows:
        raise Unreadable(_DAMAGED)
    return body[: rows * width].reshape(rows, width)


def _column(records: NDArray[np.uint8], variable: _Variable, encoding: str | None) -> Column:
    cells = records[:, variable.start : variable.start + variable.length]
    if variable.numeric:
        distinct, codes = np.unique(_from_ibm(cells), return_inverse=True)
        convert = sas_converter(variable.format)
        return Column([convert(value) for value in distinct.tolist()], codes.astype(np.int32))

    def convert_text(raw: bytes) -> Cell:
        return tidy(decoded(raw, encoding))

    parts = (cells[at : at + _ROWS_AT_ONCE].copy() for at in range(0, len(cells), _ROWS_AT_ONCE))
    texts = (text for part in parts for text in part.view(f"S{variable.length}").ravel().tolist())
    return Column.of(texts, convert_text)


def _from_ibm(cells: NDArray[np.uint8]) -> Floats:
    """IBM hexadecimal floats. With no fraction, the first byte tells zero from SAS's missing values."""
    padded = np.zeros((len(cells), 8), np.uint8)
    padded[:, : cells.shape[1]] = cells
    first = padded[:, 0].astype(np.int32)
    padded[:, 0] = 0
    fraction = padded.view(">i8").ravel()
    values = np.ldexp(fraction.astype(np.float64), 4 * ((first & 0x7F) - 64) - 56)
    values[first >= 0x80] *= -1
    # 16⁻⁶⁵, the smallest magnitude, is what a zero becomes on its way through some programs.
    values[np.abs(values) < 1e-78] = 0.0
    values[(fraction == 0) & np.isin(first, list(b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ"))] = np.nan
    return values
