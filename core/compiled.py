"""The decorator for compiled kernels. It hands Numba's cache over to `core.machine_code`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import caching, event, serialize

from core.machine_code.activity import compiling
from core.machine_code.processors import Processor
from core.machine_code.shelf import Form, Shelf

Function = TypeVar("Function", bound=Callable[..., Any])


class _Locator(caching._CacheLocator):
    """Numba wants one, though the shelf finds the files."""

    def __init__(self, file: str) -> None:
        self._py_file = file

    def get_cache_path(self) -> str:
        return ""

    def ensure_cache_path(self) -> None:
        pass

    def get_source_stamp(self) -> str:
        return ""

    def get_disambiguator(self) -> str:
        return ""

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(file)


class _Storage(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    """A damaged or full cache costs a compilation, never a result."""

    _impl_class = _Storage

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = cast(Any, Shelf(function.__module__, function.__qualname__, serialize.dumps))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)

    def _index_key(self, signature: Any, codegen: Any) -> Form:
        # The target triple is left out, since on macOS it changes with each update of the system.
        _, (_, processor, features), code = super()._index_key(signature, codegen)
        return Form(signature, Processor(processor, features), code)


class _Reporter(event.Listener):
    def on_start(self, news: Any) -> None:
        if function := _kernel_in(news):
            compiling.begin(function.__module__, f"{function.__qualname__}{news.data['args']}")

    def on_end(self, news: Any) -> None:
        if _kernel_in(news):
            compiling.end()


def _kernel_in(news: Any) -> Any:
    """Numba also reports its own functions, and those of a notebook's user."""
    dispatcher = news.data["dispatcher"]
    return dispatcher.py_func if isinstance(getattr(dispatcher, "_cache", None), _Cache) else None


event.register("numba:compile", _Reporter())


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
