"""Checking a project: its hashes, its log, and each plan and look worked out again."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.archive import Damaged
from core.record.log import head
from core.record.looks import outcome_of
from core.record.project import Plan, Project, RecordedLook
from core.record.project_results import View
from core.record.sources import changed_sources
from core.record.store import open_project
from core.record.values import plain
from core.workflow.design import design_study

LIMITS = (
    "These checks show accidental change. They are not a signature: whoever can write the file can also "
    "write a new log for it."
)

# Another processor or library changes the last digits. The joint model's optimiser passes more of that on.
_TOLERANCE, _JOINT_MODEL_TOLERANCE = 1e-6, 1e-4
# Wording may improve from one release to the next.
_NOT_COMPARED = ("notices", "advice", "origin")


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Verification:
    checks: tuple[Check, ...]
    log_hash: str = ""
    notices: tuple[Notice, ...] = ()

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def headline(self) -> str:
        failed = [check.name for check in self.checks if not check.passed]
        return f"Verification failed: {', '.join(failed)}." if failed else "Every check passed."


def verify_project(path: Path, progress: Progress = no_progress) -> Verification:
    try:
        project = open_project(path).project  # Opening checks every hash and the chain.
    except Damaged as error:
        return Verification((Check("File", False, f"It is damaged: {error.fault}."),))
    checks = [
        Check("File", True, "Every part, and every copy of the data, matches its SHA-256."),
        Check("Log", True, f"The chain of hashes holds up to entry {len(project.log)}."),
        *map(_check_plan, project.plans),
    ]
    for index, look in enumerate(project.looks):
        share = part_of(progress, index / len(project.looks), (index + 1) / len(project.looks))
        checks.append(_check_look(project, look, share))
    notices = (*project.notices, *changed_sources(project, project.study))
    return Verification(tuple(checks), head(project.log), notices)


def _check_plan(plan: Plan) -> Check:
    name = f"Amendment {plan.number - 1}" if plan.number > 1 else "Locked plan"
    try:
        again = design_study(plan.study)
    except InputError as error:
        return Check(name, False, f"It cannot be solved again. {error.message}")
    return _compared(
        name, plan.design, again, _TOLERANCE, "Its events and boundaries follow from its inputs."
    )


def _check_look(project: Project, look: RecordedLook, progress: Progress) -> Check:
    name = f"Look {look.number}"
    try:
        again = _worked_out(project, look, progress)
    except InputError as error:
        return Check(name, False, f"It cannot be worked out again. {error.message}")
    tolerance = _JOINT_MODEL_TOLERANCE if look.result.method == "rmst" else _TOLERANCE
    source = "stored data" if look.data else "typed summaries"
    detail = f"Its estimates, boundaries and decision follow from its {source}."
    return _compared(name, look, again, tolerance, detail)


def _worked_out(project: Project, look: RecordedLook, progress: Progress) -> RecordedLook:
    """Under the plan then in force, on the looks before it as they were recorded."""
    plans, looks = project.plans[: look.plan], project.looks[: look.number]
    study = replace(plans[-1].study, looks=tuple(old.look for old in looks))
    then = replace(project, study=study, plans=plans, looks=looks)
    analysis = View(then, study, afresh_from=look.number - 1).analyse(progress, with_diagnostics=False)
    result, _, power, inference = outcome_of(analysis, look.number)
    return replace(look, result=result, conditional_power=power, inference=inference)


def _compared(name: str, recorded: Any, again: Any, tolerance: float, agreement: str) -> Check:
    found = list(_differences(plain(recorded), plain(again), tolerance, ""))
    if not found:
        return Check(name, True, agreement)
    more = f"; and {len(found) - 3} more" if len(found) > 3 else ""
    return Check(name, False, f"{'; '.join(found[:3])}{more}.")


def _differences(old: Any, new: Any, tolerance: float, key: str) -> Iterator[str]:
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        old, new = dict(enumerate(old, 1)), dict(enumerate(new, 1))
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        for name in old:
            # A subgroup may be called "notices", and its estimate is a table of its own.
            if name not in _NOT_COMPARED or key.endswith(("populations", "information", "selection")):
                yield from _differences(old[name], new[name], tolerance, f"{key}.{name}".lstrip("."))
    elif isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance / 10):
            yield f"{key} was recorded as {old:.8g} and is now {new:.8g}"
    elif isinstance(old, dict | list) or isinstance(new, dict | list):
        yield f"{key} differs"
    elif old != new:
        yield f"{key} was recorded as {old} and is now {new}"
