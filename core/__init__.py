"""The statistics of JointEnrich, free of Qt and of printing.

`__all__` is what programs may rely on (docs/python.md). Each name loads on first use, because the
window must not wait for the numerical libraries.
"""

import importlib
from typing import TYPE_CHECKING, Any

from core.problems import InputError

if TYPE_CHECKING:
    from core.api import (
        analyse_study,
        design_study,
        fit_study,
        load_study,
        save_study,
        simulate_study,
        stress_study,
    )
    from core.study.model import Study

__all__ = [
    "InputError",
    "Study",
    "analyse_study",
    "design_study",
    "fit_study",
    "load_study",
    "save_study",
    "simulate_study",
    "stress_study",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'core' has no attribute {name!r}")
    return getattr(importlib.import_module("core.api"), name)
