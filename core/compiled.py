"""The decorator for compiled kernels, and the per-user cache of their machine code."""

import atexit
import hashlib
import os
import pickle
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import caching, serialize

from core.version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from (core[\w.]*) import", re.MULTILINE)
_VERSIONS = (
    f"{__version__} {numba.__version__} {llvmlite.__version__} {np.__version__} {sys.version}".encode()
)
_KEPT_DAYS = 90


def cache_folder() -> Path:
    """Where machine code is kept. It holds no trial data, and may be deleted at any time."""
    chosen = os.environ.get("JOINTENRICH_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("JointEnrich", appauthor=False)


@cache
def source_stamp(module: str) -> str:
    """A digest of a module and of what its kernels can have compiled in.

    Numba's own stamp covers one file, so a kernel would keep an old copy of a kernel or a constant
    from another file after an upgrade.
    """
    if getattr(sys, "frozen", False):
        # A bundle has no source files. build.spec leaves a digest of all of them.
        return hashlib.sha256((_ROOT / "source-digest.txt").read_bytes() + _VERSIONS).hexdigest()[:16]
    file = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = file.read_bytes() if file.is_file() else b""
    digest = hashlib.sha256(source + _VERSIONS)
    imported = sorted({name.decode() for name in _IMPORT.findall(source)})
    if __name__ in imported:
        for name in imported:
            digest.update(source_stamp(name).encode())
    return digest.hexdigest()[:16]


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._py_file = function.__code__.co_filename
        self._line = function.__code__.co_firstlineno
        self._stamp = source_stamp(function.__module__)

    def get_cache_path(self) -> str:
        return str(_writable_folder() / self._stamp)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._stamp

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Shelf:
    """A file with a checksum for each compiled form of a kernel.

    Numba keeps an index beside numbered files, which two processes that compile at once can pair
    wrongly, and it would run damaged machine code.
    """

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self._folder = folder
        self._name = (function.__module__, function.__qualname__)

    def load(self, key: Any) -> Any:
        content = self._file(key).read_bytes()
        if hashlib.sha256(content[32:]).digest() != content[:32]:
            return None
        with suppress(OSError):
            os.utime(self._folder)  # marks it as in use, for `prune`
        stored_key, compiled = pickle.loads(content[32:])
        return compiled if stored_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        content, draft = serialize.dumps((key, compiled)), self._folder / f"{secrets.token_hex(8)}.part"
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(self._file(key))
        finally:
            draft.unlink(missing_ok=True)
        prune(self._folder.parent)

    def _file(self, key: Any) -> Path:
        digest = hashlib.sha256(repr((self._name, key)).encode()).hexdigest()[:16]
        return self._folder / f"{self._name[1].rpartition('.')[2]}-{digest}.kernel"


class _Cache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never a result."""

    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = cast(Any, _Shelf(Path(self.cache_path), function))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


@cache
def prune(kernels: Path) -> None:
    """Delete the machine code of versions that nobody has run for months."""
    for folder in kernels.glob("[0-9a-f]" * 16):
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > _KEPT_DAYS * 86_400:
                shutil.rmtree(folder)


@cache
def _writable_folder() -> Path:
    folder = cache_folder() / "kernels"
    # Not tempfile's own probe: in a folder that Windows refuses, it goes on trying names for hours.
    probe = folder / f"{secrets.token_hex(8)}.part"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
    except OSError:
        temporary = tempfile.mkdtemp(prefix="jointenrich-")
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        return Path(temporary)
    with suppress(OSError):
        probe.unlink()
    return folder


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Any = None, /, **options: Any) -> Any:
    """Compile on first use, run without the GIL, and divide by zero as NumPy does.

    A module with kernels imports what they use as `from core.x.y import name`, which is the form
    that `source_stamp` follows.
    """

    def decorate(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
        dispatcher._cache = _Cache(function)
        return cast(Function, dispatcher)

    return decorate if function is None else decorate(function)
