"""Can this analysis be trusted? The six checks of docs/diagnostics.md. None has a say in the decision."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.data.cohort import Cohort
from core.design.design import Design
from core.diagnostics import (
    biomarker_shift,
    influence,
    proportional_hazards,
    root_path,
    straightness,
    unused_events,
)
from core.diagnostics.findings import Diagnostics, Finding
from core.diagnostics.situation import NotChecked, Situation
from core.monitoring.look import LookResult
from core.problems import Progress, no_progress, part_of
from core.study.model import AnalysisPlan

# Each module has a KEY, a TITLE and `check`; beside it stands its rough share of the work.
_CHECKS = (
    (biomarker_shift, 0.1),
    (unused_events, 0.02),
    (straightness, 0.03),
    (proportional_hazards, 0.05),
    (influence, 0.7),
    (root_path, 0.1),
)


def diagnose(
    cohort: Cohort,
    plan: AnalysisPlan,
    design: Design,
    earlier: Sequence[LookResult],
    look: LookResult | None,
    progress: Progress = no_progress,
) -> Diagnostics:
    """The findings in the subgroups still followed. `look` is None where the data allowed no decision."""
    situation = Situation(cohort, plan, design, earlier, look, progress)
    findings, done = [], 0.0
    for module, share in _CHECKS:
        progress(done, "Checking the analysis")
        try:
            # An overflow must not reach a reader as a calm "no sign of it".
            with np.errstate(all="raise", under="ignore"):
                findings.append(
                    module.check(replace(situation, progress=part_of(progress, done, done + share)))
                )
        except NotChecked as reason:
            findings.append(Finding(module.KEY, module.TITLE, str(reason), checked=False))
        except (ArithmeticError, np.linalg.LinAlgError):
            answer = "This could not be computed from these data."
            findings.append(Finding(module.KEY, module.TITLE, answer, checked=False))
        done += share
    return Diagnostics(tuple(findings))
