"""Formats that describe their own columns: sas7bdat, CDISC Dataset-JSON and Parquet.

Each reader runs in a child process, and gives the columns asked for, or with None all of a small file.
"""

import codecs
import mmap
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from typing import Any, Literal

import msgspec
import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.data.cells import Cell, are_tidy, as_cell, tidy
from core.data.formats.isolated import isolated
from core.data.formats.sas_values import sas_converter
from core.data.limits import FEW_CELLS, MOST_COLUMNS, MOST_ROWS
from core.data.table import HEAD_ROWS, Column, Table, Unreadable
from core.problems import Progress

_ROWS_AT_ONCE = 2_000
_PROBE = 20_000
# Read with the description of a big file, since a second pass costs as much as the first.
_USUAL = {"USUBJID", "PARAMCD", "PARAM", "AVAL", "AVALC", "AVALU", "ADY", "ADT", "DTYPE"}
_USUAL |= {"ADTM", "AVISIT", "ANL01FL", "ITTFL", "LBSTRESC", "LBSTAT", "LBREASND", "LBLLOQ", "LOQFL"}


@dataclass
class Contents:
    names: list[str]
    labels: list[str]
    rows: int
    head: list[list[Cell]]
    columns: dict[int, Column] = field(default_factory=dict)


Reader = Callable[[Path, Sequence[int] | None, str | None], Contents]


def read_dataset(reader: Reader, path: Path, encoding: str | None, progress: Progress) -> Table:
    before = path.stat()
    contents = isolated(reader, path, None, encoding, progress=progress)

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        if missing := [index for index in indices if index not in contents.columns]:
            contents.columns |= isolated(reader, path, missing, encoding, progress=progress).columns
            if not _same_version(before, path.stat()):
                raise Unreadable("changed while it was being read. Try again once it is complete.")
        return [contents.columns[index] for index in indices]

    kind: Literal["sas", "typed"] = "sas" if reader is sas7bdat else "typed"
    return Table(contents.names, contents.labels, np.arange(1, contents.rows + 1), contents.head, fetch, kind)


def _same_version(before: os.stat_result, after: os.stat_result) -> bool:
    return (before.st_size, before.st_mtime_ns) == (after.st_size, after.st_mtime_ns)


def _to_read(names: list[str], rows: int, wanted: Sequence[int] | None) -> list[int]:
    if rows > MOST_ROWS or len(names) > MOST_COLUMNS:
        raise Unreadable(
            f"has more than {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns, the limits. Export fewer."
        )
    if wanted is not None:
        return sorted(wanted)
    small = rows * len(names) <= FEW_CELLS
    return [index for index, name in enumerate(names) if small or index == 0 or name.upper() in _USUAL]


def _column(values: list[Any]) -> Column:
    """Measurements are nearly all distinct, and sorting a million is far quicker than hashing them."""
    kinds = set(map(type, values))
    if float in kinds and kinds <= {float, int, type(None)}:
        return _of_numbers(np.array(values, np.float64)) or Column.of(values)
    if kinds <= {str, type(None)}:
        # No other thread waits in this process, so all can be done in a few long calls.
        distinct, codes = _coded(values)
        texts: list[Cell] = [text or "" for text in distinct]
        return Column(texts if are_tidy(texts) else [*map(as_cell, texts)], codes)
    return Column.of(values)


def _coded(texts: list[str | None]) -> tuple[Iterable[str | None], NDArray[np.int32]]:
    rows = np.arange(len(texts), dtype=np.int32)
    probes = (texts[:_PROBE], texts[:: len(texts) // _PROBE]) if len(texts) > 10 * _PROBE else ()
    # Results as text hardly ever repeat, so finding those that do costs far more than it saves.
    if probes and all(len(set(probe)) > 0.7 * len(probe) for probe in probes):
        return texts, rows
    # Each text is hashed once, for the row in which it first stands.
    first_rows: dict[str | None, int] = {}
    firsts = np.fromiter(map(first_rows.setdefault, texts, count()), np.int32, len(texts))
    return first_rows, (np.cumsum(firsts == rows, dtype=np.int32) - 1)[firsts]


def _of_numbers(values: Floats) -> Column | None:
    """None if they are so large that they may be identifiers which have lost digits."""
    distinct, codes = np.unique(values, return_inverse=True)
    if not len(values) or (np.abs(distinct) >= 1e15).any():
        return None
    cells: list[Cell] = distinct.tolist()
    cells[-1] = as_cell(cells[-1])  # Missing values sort last, as one.
    return Column(cells, codes.astype(np.int32))


def sas7bdat(path: Path, wanted: Sequence[int] | None, encoding: str | None) -> Contents:
    import pyreadstat

    def read(**options: Any) -> Any:
        with path.open("rb") as stream:
            return pyreadstat.read_sas7bdat(
                stream, encoding=encoding, disable_datetime_conversion=True, output_format="dict", **options
            )

    try:
        _, about = read(metadataonly=True)
        names, rows = about.column_names, about.number_rows
        convert = [sas_converter(about.original_variable_types.get(name)) for name in names]
        indices = _to_read(names, rows, wanted)
        first, _ = read(row_limit=HEAD_ROWS)
        data, _ = read(usecols=[names[index] for index in indices])
    except (pyreadstat.ReadstatError, UnicodeError) as error:
        if isinstance(error, UnicodeError) or "encoding" in str(error) or "character set" in str(error):
            raise Unreadable(
                "has text in another encoding than it states. Set `encoding`.", "encoding"
            ) from error
        raise
    columns = {index: Column.of(data[names[index]], convert[index]) for index in indices}
    if any(len(column) != rows for column in columns.values()):
        raise Unreadable(f"should hold {rows:,} rows and does not, so it is truncated. Copy it again.")
    head = zip(
        *(map(to_cell, first[name]) for name, to_cell in zip(names, convert, strict=True)), strict=True
    )
    return Contents(
        names, [tidy(label or "") for label in about.column_labels], rows, [*map(list, head)], columns
    )


class _JsonColumn(msgspec.Struct):
    name: str
    label: str = ""


class _JsonDataset(msgspec.Struct):
    columns: list[_JsonColumn]
    records: int
    rows: list[msgspec.Raw] = []


_json_values = msgspec.json.Decoder(list[str | int | float | bool | None]).decode


def dataset_json(path: Path, wanted: Sequence[int] | None, encoding: str | None) -> Contents:
    with path.open("rb") as stream:
        content = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
    start = len(codecs.BOM_UTF8) if content[:3] == codecs.BOM_UTF8 else 0
    content.seek(start)
    rows: Sequence[Any]
    try:
        if path.suffix.lower() == ".ndjson":
            description, *rows = (line for line in iter(content.readline, b"") if line.strip())
            dataset = msgspec.json.decode(description, type=_JsonDataset)
        else:
            dataset = msgspec.json.decode(memoryview(content)[start:], type=_JsonDataset)
            rows = dataset.rows
    except msgspec.ValidationError as error:
        raise Unreadable(
            "is JSON, but not CDISC Dataset-JSON 1.1. Export it in that version, or as CSV."
        ) from error
    if len(rows) != dataset.records:
        raise Unreadable(f"states {dataset.records:,} records and holds {len(rows):,}, so it is truncated.")
    names = [column.name for column in dataset.columns]
    indices = _to_read(names, len(rows), wanted)
    picked: list[object] = []
    big = len(rows) * len(names) > FEW_CELLS
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[first : first + _ROWS_AT_ONCE]
        quick = _picked_quickly(part, indices, len(names)) if big else None
        picked += quick or _picked(part, indices, len(names), first)
    head = [[as_cell(value) for value in _json_values(raw)] for raw in rows[:HEAD_ROWS]]
    columns = {index: _column(picked[place :: len(indices)]) for place, index in enumerate(indices)}
    return Contents(names, [column.label for column in dataset.columns], len(rows), head, columns)


def _picked(rows: Sequence[Any], indices: list[int], width: int, before: int) -> list[Any]:
    """The values of these columns, row after row."""
    picked: list[Any] = []
    for number, row in enumerate(map(_json_values, rows), before + 1):
        if len(row) != width:
            raise Unreadable(
                f"has {len(row)} values in record {number}, for {width} columns. Export it again."
            )
        picked += map(row.__getitem__, indices)
    return picked


def _picked_quickly(rows: Sequence[Any], indices: list[int], width: int) -> list[Any] | None:
    """The same, without decoding the other columns; or None if a row is amiss."""
    from core.data.formats.json_rows import pick_values

    data = np.frombuffer(b"".join(rows), np.uint8)
    out = np.empty(len(data), np.uint8)
    written = pick_values(data, np.isin(np.arange(width), indices), out)
    picked = _json_values(b"[%b]" % out[: written - 1].tobytes()) if written > 0 else []
    return picked if len(picked) == len(rows) * len(indices) else None


def parquet(path: Path, wanted: Sequence[int] | None, encoding: str | None) -> Contents:
    from arro3.core import DataType
    from arro3.io import read_parquet

    def values(array: Any) -> list[Any]:
        if DataType.is_dictionary(array.type):
            array = array.cast(array.type.value_type)
        if DataType.is_temporal(array.type) or DataType.is_decimal(array.type):
            array = array.cast(DataType.string())
        return [None] * len(array) if DataType.is_nested(array.type) else array.to_pylist()

    def whole(arrays: list[Any]) -> Column:
        plain = arrays and all(DataType.is_float64(array.type) and not array.null_count for array in arrays)
        quick = _of_numbers(np.concatenate([array.to_numpy() for array in arrays])) if plain else None
        return quick or _column([*chain(*map(values, arrays))])

    with path.open("rb") as stream:
        stream.seek(-4, os.SEEK_END)
        if stream.read() == b"PARE":
            raise Unreadable("is encrypted. Export a copy without encryption.")
    batches = read_parquet(str(path))
    names = list(batches.schema.names)
    labels = [batches.schema.field(index).metadata_str.get("label", "") for index in range(len(names))]
    head: list[list[Cell]] = []
    picked: dict[int, list[Any]] = {index: [] for index in wanted or range(len(names))}
    rows = 0
    for batch in batches:
        if (room := min(HEAD_ROWS - len(head), batch.num_rows)) > 0:
            first = [values(column) for column in batch.slice(0, room).columns]
            head += [[as_cell(value) for value in row] for row in zip(*first, strict=True)]
        rows += batch.num_rows
        picked = {index: picked[index] for index in _to_read(names, rows, wanted)}
        for index, arrays in picked.items():
            arrays.append(batch.column(index))
    columns = {index: whole(arrays) for index, arrays in picked.items()}
    return Contents(names, labels, rows, head, columns)
