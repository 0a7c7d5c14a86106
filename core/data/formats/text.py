"""CSV, TSV and their kin, in any encoding and with any line ending."""

import codecs
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from core.arrays import Ints
from core.data.cells import Cell, tidy
from core.data.formats.layout import Grid, table_in
from core.data.limits import MOST_ROWS
from core.data.table import Column, Table, Unreadable
from core.problems import Notice, Progress, part_of

_BLOCK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SEPARATOR_LINE = re.compile(rb'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_UNTIDY = re.compile(rb"[^!-<>-~]")  # spaces, = and all that is not ASCII
_QUOTED = re.compile(rb'"[^"]*"')
_NOT_A_TABLE = "is not a table in a format that can be read. Export it as CSV, xlsx or SAS transport."


@dataclass(frozen=True)
class _Block:
    """The rows of about a megabyte, as `split_cells` gives them."""

    codes: NDArray[np.integer]
    starts: NDArray[np.int32]
    widths: NDArray[np.int32]
    filled: NDArray[np.int32]
    text: bytes
    text_end: NDArray[np.int32]

    def cells(self, codes: NDArray[np.integer]) -> list[Cell]:
        spans = zip(
            self.text_end[np.maximum(codes, 1) - 1].tolist(), self.text_end[codes].tolist(), strict=True
        )
        texts = [self.text[start:end] for start, end in spans]
        if _UNTIDY.search(b"".join(texts)):
            return [tidy(text.decode("utf-8")) for text in texts]
        # None of them holds a space, so they can be decoded as one.
        return [*b" ".join(texts).decode("ascii").split(" ")] if texts else []


def read_text(path: Path, encoding: str | None, header_row: int | None, progress: Progress) -> Table:
    with path.open("rb") as stream:
        stated = _marked_encoding(stream.read(4096)) or _checked(encoding)
    try:
        return _read(path, stated or "utf-8", header_row, progress)
    except UnicodeError as error:
        if stated:
            raise Unreadable(
                f"is not {stated} text throughout: it is truncated, or `encoding` must name another.",
                "encoding",
            ) from error
    try:
        table = _read(path, "cp1252", header_row, progress)
    except UnicodeError as error:
        raise Unreadable(
            "is neither UTF-8 nor Windows-1252. If it is text, set `encoding`, or save it as UTF-8.",
            "encoding",
        ) from error
    message = (
        f"{path.name} is not UTF-8 and was read as Windows-1252. If letters look wrong, set its encoding."
    )
    table.notices.append(Notice("encoding-assumed", message))
    return table


def _checked(encoding: str | None) -> str | None:
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError) as error:
        raise Unreadable(
            f'cannot be read as "{encoding}". Set `encoding` to a name such as "utf-8" or "cp1250".',
            "encoding",
        ) from error
    return encoding


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if start[zeros::2].count(0) > len(start) / 4 > 10 * start[letters::2].count(0):
            return encoding
    return None


def _as_utf8(path: Path, encoding: str, progress: Progress) -> Iterator[bytes]:
    decoder, size = codecs.getincrementaldecoder(encoding)(), max(path.stat().st_size, 1)
    with path.open("rb") as stream:
        while raw := stream.read(_BLOCK):
            progress(min(stream.tell() / size, 1.0), f"Reading {path.name}")
            if encoding == "utf-8" and b"\0" in raw:
                raise Unreadable(_NOT_A_TABLE)
            if encoding != "utf-8" or not raw.isascii() or decoder.getstate()[0]:
                raw = decoder.decode(raw).replace("\xa0", " ").replace("\ufeff", "").encode("utf-8")
            # Old Windows programs end a file with Ctrl-Z.
            yield raw.removesuffix(b"\x1a")
    decoder.decode(b"", final=True)


def _read(path: Path, encoding: str, header_row: int | None, progress: Progress) -> Table:
    pieces = _as_utf8(path, encoding, progress)
    first = next(pieces, b"")
    if first.lstrip()[:1] == b"<" and re.search(rb"<(\?xml|html|table|!doctype)", first[:999], re.IGNORECASE):
        raise Unreadable("is a web page or XML, whatever its name. Open it and save it as xlsx or CSV.")
    if declared := _SEPARATOR_LINE.match(first):
        separator, first = declared[1], first[declared.end() :]
    else:
        separator = _likeliest_separator(first)
    blocks, ends_in_newline = _split(chain([first], pieces), separator[0])
    grid = _grid(blocks, ends_in_newline)
    return table_in(grid, "comma-separated" if separator == b"," else "text", header_row)


def _likeliest_separator(start: bytes) -> bytes:
    """The one that splits most lines alike. Commas lose a tie, since they may be decimal marks."""
    lines = _QUOTED.sub(b"", start[:200_000]).splitlines()[:100]

    def agreement(separator: bytes) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return counts.total() + max(counts.values(), default=0)

    return max((b"\t", b";", b",", b"|"), key=agreement)


def _split(pieces: Iterator[bytes], separator: int) -> tuple[list[_Block], bool]:
    from core.data.formats.tokens import split_cells

    blocks: list[_Block] = []
    rest, total, room, ends_in_newline = b"", 0, 0, True
    for piece in chain(pieces, [None]):
        if piece is None:
            ends_in_newline = not rest or rest.endswith(b"\r")
        data = rest + (b"\n" if piece is None else piece)
        if len(data) >= room:
            # Fresh memory for each block would cost as much as splitting it.
            room = len(data) * 9 // 8 + 1
            codes, row_end, filled, text_end = np.empty((4, room), np.int32)
            text, slots = np.empty(room, np.uint8), np.empty(1 << (room // 2).bit_length(), np.int32)
        slots.fill(0)
        used, rows, distinct, paired = split_cells(
            np.frombuffer(data, np.uint8), separator, codes, row_end, filled, text, text_end, slots
        )
        rest, total = data[used:], total + rows
        if not paired or len(rest) > _BLOCK or (piece is None and rest):
            raise Unreadable(
                f"has a row that never ends: row {total + 1}. A quotation mark there is not closed, or the "
                "file is truncated. Mend that row, or export the file again."
            )
        if total > MOST_ROWS:
            raise Unreadable(
                f"has more than {MOST_ROWS:,} rows, the limit. Export only the parameter needed."
            )
        if rows:
            widths = np.diff(row_end[:rows], prepend=np.int32(0))
            blocks.append(
                _Block(
                    codes[: row_end[rows - 1]].astype(np.min_scalar_type(distinct)),
                    row_end[:rows] - widths,
                    widths,
                    filled[:rows].copy(),
                    text[: text_end[distinct]].tobytes(),
                    text_end[: distinct + 1].copy(),
                )
            )
    return blocks, ends_in_newline


def _grid(blocks: list[_Block], ends_in_newline: bool) -> Grid:
    firsts = [0, *accumulate(len(block.widths) for block in blocks)]

    def row(index: int) -> list[Cell]:
        number = bisect_right(firsts, index) - 1
        block, own = blocks[number], index - firsts[number]
        return block.cells(block.codes[block.starts[own] : block.starts[own] + block.widths[own]])

    def column(index: int, rows: Ints | None, progress: Progress) -> Column:
        seen: dict[Cell, int] = {}
        parts = []
        for number, block in enumerate(blocks):
            progress(number / len(blocks), "Reading columns")
            codes = np.where(index < block.widths, block.codes.take(block.starts + index, mode="clip"), 0)
            if rows is not None:
                first, last = np.searchsorted(rows, firsts[number : number + 2])
                codes = codes[rows[first:last] - firsts[number]]
            distinct, inverse = np.unique(codes, return_inverse=True)
            merged = [seen.setdefault(cell, len(seen)) for cell in block.cells(distinct)]
            parts.append(np.array(merged, np.int32)[inverse])
        return Column(list(seen), np.concatenate(parts))

    def columns(indices: Sequence[int], progress: Progress) -> list[Column]:
        return [
            column(index, None, part_of(progress, done / len(indices), (done + 1) / len(indices)))
            for done, index in enumerate(indices)
        ]

    filled = np.concatenate([block.filled for block in blocks])
    widths = np.concatenate([block.widths for block in blocks])
    return Grid(filled, row, columns, widths, ends_in_newline, part=column)
