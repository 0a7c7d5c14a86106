"""The digest under which a module's machine code is kept, so that no old code is ever run."""

import hashlib
import json
import re
import sys
from functools import cache
from pathlib import Path
from typing import Any

from core.version import __version__

ROOT = Path(__file__).resolve().parents[2]
# A bundle has no source files, so build.spec leaves their stamps in this file.
STAMPS_FILE = "kernel-stamps.json"

_IMPORT = re.compile(rb"^from (core[\w.]*) import", re.MULTILINE)
_DECORATOR = "core.compiled"


@cache
def source_stamp(module: str) -> str:
    """A digest of a module and of what its kernels can have compiled in.

    Numba's own stamp covers one file, so a kernel would keep an old copy of a kernel or a constant
    from another file after an upgrade.
    """
    if getattr(sys, "frozen", False):
        return str(_stored()["stamps"][module])
    file = ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = file.read_bytes() if file.is_file() else b""
    digest = hashlib.sha256(source + _versions())
    if _DECORATOR in (imported := _imports(source)):
        for name in imported:
            digest.update(source_stamp(name).encode())
    return digest.hexdigest()[:16]


def kernel_modules() -> list[str]:
    """Those that make kernels, which may be of another module's functions."""
    if getattr(sys, "frozen", False):
        return list(_stored()["kernel_modules"])
    return [module for module, file in _sources().items() if _DECORATOR in _imports(file.read_bytes())]


def stamps_to_store() -> dict[str, Any]:
    """The content of `STAMPS_FILE`."""
    return {
        "stamps": {module: source_stamp(module) for module in _sources()},
        "kernel_modules": kernel_modules(),
    }


@cache
def _stored() -> Any:
    return json.loads((ROOT / STAMPS_FILE).read_bytes())


def _sources() -> dict[str, Path]:
    files = sorted(ROOT.glob("core/**/*.py"))
    return {".".join(file.relative_to(ROOT).with_suffix("").parts): file for file in files}


def _imports(source: bytes) -> list[str]:
    return sorted({name.decode() for name in _IMPORT.findall(source)})


def _versions() -> bytes:
    import llvmlite
    import numba
    import numpy as np

    return f"{__version__} {numba.__version__} {llvmlite.__version__} {np.__version__} {sys.version}".encode()
