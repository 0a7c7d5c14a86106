"""JointEnrich for notebooks and scripts: `import jointenrich as je`. The manual's Python page has an example."""

from core import (
    InputError,
    Study,
    analyse_study,
    design_study,
    fit_study,
    load_study,
    save_study,
    simulate_study,
    stress_study,
)
from core.version import __version__

__all__ = [
    "InputError",
    "Study",
    "__version__",
    "analyse_study",
    "design_study",
    "fit_study",
    "load_study",
    "save_study",
    "simulate_study",
    "stress_study",
]
