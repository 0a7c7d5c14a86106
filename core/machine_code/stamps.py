"""The digest under which a module's machine code is kept, so that no old code is ever run."""

import hashlib
import json
import re
import sys
from functools import cache
from pathlib import Path

from core.version import __version__

ROOT = Path(__file__).resolve().parents[2]
# A bundle has no source files, so build.spec leaves their stamps in this file.
STAMPS_FILE = "kernel-stamps.json"

_IMPORT = re.compile(rb"^from (core[\w.]*) import", re.MULTILINE)
_KERNEL = re.compile(rb"^@kernel", re.MULTILINE)


@cache
def source_stamp(module: str) -> str:
    """A digest of a module and of what its kernels can have compiled in.

    Numba's own stamp covers one file, so a kernel would keep an old copy of a kernel or a constant
    from another file after an upgrade.
    """
    if getattr(sys, "frozen", False):
        return kernel_stamps()[module]
    file = ROOT.joinpath(*module.split(".")).with_suffix(".py")
    source = file.read_bytes() if file.is_file() else b""
    digest = hashlib.sha256(source + _versions())
    imported = sorted({name.decode() for name in _IMPORT.findall(source)})
    if "core.compiled" in imported:
        for name in imported:
            digest.update(source_stamp(name).encode())
    return digest.hexdigest()[:16]


@cache
def kernel_stamps() -> dict[str, str]:
    """The stamp of every module that has kernels."""
    if getattr(sys, "frozen", False):
        return dict(json.loads((ROOT / STAMPS_FILE).read_bytes()))
    files = (file for file in sorted(ROOT.glob("core/**/*.py")) if _KERNEL.search(file.read_bytes()))
    modules = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files)
    return {module: source_stamp(module) for module in modules}


def _versions() -> bytes:
    import llvmlite
    import numba
    import numpy as np

    return f"{__version__} {numba.__version__} {llvmlite.__version__} {np.__version__} {sys.version}".encode()
