"""What this process is compiling, for whoever shows progress meanwhile."""

import os
import sys
import traceback
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

# Names a file that gets a line for each compilation. The checks of a bundle require it to stay empty.
LOG_VARIABLE = "JOINTENRICH_COMPILE_LOG"

_SUBJECTS = {
    "core.data": "the file readers",
    "core.estimation.joint": "the joint model",
    "core.estimation": "the estimators",
    "core.design": "the boundaries",
    "core.monitoring": "the decision rule",
    "core.simulation": "the simulator",
}


@dataclass
class Compiling:
    """Numba compiles under one lock, so only one thread writes here at a time."""

    modules: list[str] = field(default_factory=list)  # a kernel's, then those of the kernels that it calls
    finished: int = 0

    def begin(self, module: str, form: str) -> None:
        if not self.modules and (log := os.environ.get(LOG_VARIABLE)):
            with Path(log).open("a", encoding="utf-8") as stream:
                stream.write(" for ".join([f"{module}.{form}", *_callers()]) + "\n")
        self.modules.append(module)

    def end(self) -> None:
        self.modules.pop()
        self.finished += 1

    @property
    def sentence(self) -> str:
        """Empty while nothing is being compiled."""
        for module in self.modules[:1]:
            named = (words for package, words in _SUBJECTS.items() if module.startswith(package))
            subject = next(named, "the calculations")
            return f"First use only: preparing {subject} for this computer (step {self.finished + 1})…"
        return ""


def _callers() -> Iterator[str]:
    """This program's, from the nearest outward."""
    for frame, line in traceback.walk_stack(sys._getframe()):
        module = frame.f_globals.get("__name__", "")
        if module.startswith(("app.", "core.", "ui.")) and module not in (__name__, "core.compiled"):
            yield f"{module}:{line}"


compiling = Compiling()
