"""From a file name to its table: the format by content, the limits, the checksum and the cache."""

import codecs
import hashlib
import re
import stat
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from core.data.cells import match_key
from core.data.formats import datasets
from core.data.formats.suffixes import SUFFIXES
from core.data.formats.text import read_text
from core.data.formats.transport import read_transport
from core.data.formats.workbook import read_sheet_names, read_workbook
from core.data.limits import MOST_BYTES, MOST_SHEETS
from core.data.table import Column, Table, Unreadable
from core.problems import InputError, Progress, no_progress
from core.study.mapping import TableSource

_SIGNATURES = {
    b"PK\x03\x04": "workbook",
    b"\xd0\xcf\x11\xe0": "workbook",
    b"HEADER RECORD*******LIB": "transport",
    bytes(12) + b"\xc2\xea\x81\x60": "sas7bdat",
    b"PAR1": "parquet",
    b"PARE\x15": "parquet",
}
_REFUSED = {
    b"**COMPRESSED**": "was made by PROC CPORT, which only SAS reads. Export it with the XPORT engine.",
    b"%PDF": "is a PDF. Ask for the data as CSV, a workbook or a SAS file.",
    b"\x1f\x8b": "is compressed. Unpack it, and choose the file inside.",
    b"7z\xbc\xaf": "is compressed. Unpack it, and choose the file inside.",
    b"-----BEGIN PGP": "is encrypted. Decrypt it, and choose the result.",
}
_SETTING = re.compile(r"`(sheet|encoding|header_row)`")
_NEVER_TEXT = set(SUFFIXES) - {".csv", ".tsv", ".txt", ".xls"}

_MOST_CACHED = 32
_BIG_BYTES, _MOST_CACHED_BYTES = 20_000_000, 1_300_000_000
_cache: OrderedDict[tuple[Any, ...], Any] = OrderedDict()
_reading = threading.Lock()

Result = TypeVar("Result")


def read_table(source: TableSource, key: str = "patients", progress: Progress = no_progress) -> Table:
    """The table that `source` names. `key` is its place in the study, for messages."""
    try:
        return _under_its_header(source, key, progress)
    except InputError as error:
        unchosen = error.key == f"{key}.sheet" and source.sheet is None
        table = _only_fitting_sheet(source, key, progress) if unchosen else None
        if table is None:
            raise
    return table


def _only_fitting_sheet(source: TableSource, key: str, progress: Progress) -> Table | None:
    """A workbook that has gained a "Read me" is still clear, if just one sheet has the mapping's columns."""
    names = [name for each in ("id", "time", "end", "date", "value") if (name := getattr(source, each, None))]
    sheets = sheet_names(source.file or "", key, progress)
    fitting = []
    for sheet in sheets if len(names) > 1 and len(sheets) <= MOST_SHEETS else ():
        try:
            table = _under_its_header(replace(source, sheet=sheet), key, progress)
        except InputError:
            continue
        fitting += [table] if all(map(table.find, names)) else []
    return fitting[0] if len(fitting) == 1 else None


def _under_its_header(source: TableSource, key: str, progress: Progress) -> Table:
    table = _read_table(source, key, progress)
    # Under a title or a row of labels as wide as the table, the header is known by the identifier's name.
    if source.id and source.header_row is None and table.skipped and not table.find(source.id):
        for number, cells in zip(table.numbers.tolist(), table.head[:5], strict=False):
            if match_key(source.id) in map(match_key, cells):
                return _read_table(replace(source, header_row=number), key, progress)
    return table


def _read_table(source: TableSource, key: str, progress: Progress) -> Table:
    if not source.file:
        raise InputError(f"Choose the file of the {key} ({key}.file).", f"{key}.file")
    path = Path(source.file)

    def read() -> Table:
        with _checksum(path) as digest:
            table = _read(path, source, progress)
            table.path, table.digest = path, digest()
        fetch = table.fetch

        def explained_fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
            with _explained(path, key):
                return fetch(indices, progress)

        table.fetch = explained_fetch
        return table

    with _explained(path, key):
        sheet = source.sheet if _format(path) == "workbook" else None
        return _cached(path, (sheet, source.encoding, source.header_row), read, progress)


def sheet_names(file: str, key: str = "patients", progress: Progress = no_progress) -> list[str]:
    """A workbook's sheets; none for another kind of file."""
    path = Path(file)
    with _explained(path, key):
        if _format(path) != "workbook":
            return []
        return _cached(path, "sheets", lambda: read_sheet_names(path, progress), progress)


@contextmanager
def _explained(path: Path, key: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        message = _SETTING.sub(rf"{key}.\1", error.message)
        raise InputError(f"{path.name} {message}", f"{key}.{error.setting}") from error
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror or error}. Check its name, or choose the file again.",
            f"{key}.file",
        ) from error
    except MemoryError as error:
        raise InputError(
            f"{path.name} does not fit in memory. Export only the rows and columns needed.", f"{key}.file"
        ) from error


def _format(path: Path) -> str:
    about = path.stat()
    if not stat.S_ISREG(about.st_mode):
        raise Unreadable("is not a file. Choose the file that holds the data.")
    if about.st_size > MOST_BYTES:
        raise Unreadable(
            f"has {about.st_size / 1e9:.1f} GB, and the limit is {MOST_BYTES / 1e9:.0f} GB. "
            "Export only the parameter and the columns needed."
        )
    if not about.st_size:
        raise Unreadable("is empty. Copy or export it again.")
    with path.open("rb") as stream:
        start = stream.read(256)
    for signature, refusal in _REFUSED.items():
        if start.startswith(signature):
            raise Unreadable(refusal)
    if path.suffix.lower() == ".zip":
        raise Unreadable("is compressed. Unpack it, and choose the file inside.")
    for signature, name in _SIGNATURES.items():
        if start.startswith(signature):
            return name
    if start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
        return "json"
    if path.suffix.lower() in _NEVER_TEXT:
        raise Unreadable(
            f"is not the {path.suffix} file that its name promises: it is damaged, encrypted or in another "
            "format. Export it again, or give it the right ending."
        )
    return "text"


def _read(path: Path, source: TableSource, progress: Progress) -> Table:
    match name := _format(path):
        case "text":
            return read_text(path, source.encoding, source.header_row, progress)
        case "workbook":
            return read_workbook(path, source.sheet, source.header_row, progress)
        case "transport":
            return read_transport(path, source.encoding, progress)
    readers = {"sas7bdat": datasets.sas7bdat, "json": datasets.dataset_json, "parquet": datasets.parquet}
    return datasets.read_dataset(readers[name], path, source.encoding, progress)


@contextmanager
def _checksum(path: Path) -> Iterator[Callable[[], str]]:
    """The file's SHA-256, worked out beside the reading."""
    abandoned = threading.Event()

    def digest() -> str:
        checksum = hashlib.sha256()
        with path.open("rb") as stream:
            while not abandoned.is_set() and (piece := stream.read(1 << 22)):
                checksum.update(piece)
        return checksum.hexdigest()

    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit(digest).result
        finally:
            abandoned.set()


def _version(path: Path) -> tuple[int, ...]:
    about = path.stat()
    return about.st_size, about.st_mtime_ns, about.st_ctime_ns, about.st_ino


def _make_room(size: int) -> None:
    while len(_cache) >= _MOST_CACHED:
        _cache.popitem(last=False)
    # Small tables are used in turn with a big one, so only another big one may push it out.
    big = {key: key[0][0] for key in _cache if key[0][0] > _BIG_BYTES}
    while size > _BIG_BYTES and big and size + sum(big.values()) > _MOST_CACHED_BYTES:
        oldest = next(iter(big))
        del big[oldest], _cache[oldest]


def _cached(path: Path, part: object, read: Callable[[], Result], progress: Progress) -> Result:
    # One reader at a time, so that two tabs which want the same big file read it once.
    while not _reading.acquire(timeout=0.05):
        progress(0.0, f"Reading {path.name}")
    try:
        version = _version(path)
        key = (version, path, part)
        if key not in _cache:
            _make_room(version[0])
            result = read()
            if _version(path) != version:
                raise Unreadable("changed while it was being read. Try again once it is complete.")
            _cache[key] = result
        _cache.move_to_end(key)
        return _cache[key]
    finally:
        _reading.release()
