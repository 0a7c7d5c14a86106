"""The statistics of JointEnrich, free of Qt and of printing.

`__all__` is what programs may rely on (docs/python.md). Each name loads on first use, because the
window must not wait for the numerical libraries.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.problems import InputError
    from core.study.file import load_study, save_study
    from core.workflow.analyse import analyse_study
    from core.workflow.design import design_study
    from core.workflow.fit import fit_study
    from core.workflow.simulate import simulate_study

__all__ = [
    "InputError",
    "analyse_study",
    "design_study",
    "fit_study",
    "load_study",
    "save_study",
    "simulate_study",
]

_HOMES = {
    "InputError": "core.problems",
    "analyse_study": "core.workflow.analyse",
    "design_study": "core.workflow.design",
    "fit_study": "core.workflow.fit",
    "load_study": "core.study.file",
    "save_study": "core.study.file",
    "simulate_study": "core.workflow.simulate",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'core' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
