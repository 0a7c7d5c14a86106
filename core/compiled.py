"""The decorator for compiled kernels, and the per-user cache of their machine code."""

import hashlib
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
import platformdirs
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).resolve().parent.parent
_IMPORT = re.compile(rb"^from (core[\w.]*) import", re.MULTILINE)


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
    file = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = file.read_bytes() if file.is_file() else b""
    digest = hashlib.sha256(source + f"{numba.__version__} {sys.version}".encode())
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


class _Cache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never a result."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


@cache
def _writable_folder() -> Path:
    folder = cache_folder() / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="jointenrich-"))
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
