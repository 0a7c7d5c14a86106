"""The processors for which the installers carry machine code."""

import platform
import sys
from functools import cache
from typing import NamedTuple


class Processor(NamedTuple):
    """As LLVM names it. The features add to those that the name implies."""

    name: str
    features: str


# Level 3 of the x86-64 psABI, with the levels below it: Intel since 2013 and AMD since 2015.
_X86_64_V3 = {
    *("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"),
    *("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"),
}


def baseline() -> Processor:
    """The oldest processor of this computer's family that the installers serve without compiling."""
    # Each lists one feature that it has anyway: given none, Numba would take this computer's.
    if _is_x86():
        return Processor("x86-64-v3", "+avx2")
    return Processor("apple-m1" if sys.platform == "darwin" else "generic", "+neon")


@cache
def meets_baseline() -> bool:
    if not _is_x86():
        return True
    from llvmlite import binding

    try:
        # LLVM leaves out AVX where the system does not save its registers.
        features = binding.get_host_cpu_features()
    except RuntimeError:
        return False
    return all(features.get(name) for name in _X86_64_V3)


def baseline_environment() -> dict[str, str]:
    """The variables that make Numba compile for the baseline in place of this computer's processor."""
    return {"NUMBA_CPU_NAME": baseline().name, "NUMBA_CPU_FEATURES": baseline().features}


def _is_x86() -> bool:
    return platform.machine().lower() in ("x86_64", "amd64")
