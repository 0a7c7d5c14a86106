"""Which kernels there are, and which of them have machine code."""

import importlib
from pathlib import Path
from typing import NamedTuple

from core.machine_code.shelf import SUFFIX
from core.machine_code.stamps import kernel_modules, source_stamp


class Kernel(NamedTuple):
    module: str
    name: str

    def is_compiled_in(self, kernels: Path) -> bool:
        """In at least one form."""
        return any((kernels / source_stamp(self.module)).glob(f"{self.name}-*{SUFFIX}"))


def all_kernels() -> list[Kernel]:
    """Less those that Numba copies into their callers, which have no machine code of their own."""
    values = (
        value for module in kernel_modules() for value in vars(importlib.import_module(module)).values()
    )
    own = (
        value
        for value in values
        if hasattr(value, "py_func") and value.targetoptions.get("inline") != "always"
    )
    return sorted({Kernel(value.py_func.__module__, value.py_func.__name__) for value in own})
