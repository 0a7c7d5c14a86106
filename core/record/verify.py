"""Checking a project: its hashes, its log, and each plan and look worked out again."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass, replace
from pathlib import Path
from typing import Any

from core.data.cohort import Cohort
from core.diagnostics.second_opinion import second_opinion
from core.problems import InputError, Notice, Progress, no_progress, part_of
from core.record.archive import Damaged
from core.record.changes import in_brief
from core.record.log import Entry, head
from core.record.looks import outcome_of
from core.record.project import Plan, Project
from core.record.project_results import View
from core.record.sources import changed_sources
from core.record.store import open_project
from core.record.values import plain
from core.study.methods import PLAIN_COX, TRAITS
from core.workflow.design import design_study
from core.workflow.results import Evidence

LIMITS = (
    "These checks show accidental change. They are not a signature: whoever can write the file can also "
    "write a new log for it."
)

# Another processor or library changes the last digits. The joint model's optimiser passes more of that on.
_TOLERANCE, _JOINT_MODEL_TOLERANCE = 1e-6, 1e-4
# Wording may improve from one release to the next, and the study is an input.
_NOT_COMPARED = ("notices", "advice", "origin", "study")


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
        *(_check_plan(project, plan) for plan in project.plans),
    ]
    recordings = [entry for entry in project.log if entry.action == "recorded"]
    for index, entry in enumerate(recordings):
        share = part_of(progress, index / len(recordings), (index + 1) / len(recordings))
        checks += _check_look(project, entry, share)
    notices = (*project.notices, *changed_sources(project, project.study))
    return Verification(tuple(checks), head(project.log), notices)


def _check_plan(project: Project, plan: Plan) -> Check:
    name = f"Amendment {plan.number - 1}" if plan.number > 1 else "Locked plan"
    try:
        again = design_study(plan.study)
    except InputError as error:
        return Check(name, False, f"It cannot be solved again. {error.message}")
    stored = json.loads(project.frozen[f"plans/{plan.number}.json"])["design"]
    return _compared(name, stored, again, _TOLERANCE, "Its events and boundaries follow from its inputs.")


def _check_look(project: Project, recording: Entry, progress: Progress) -> Iterator[Check]:
    """Under the plan then in force, on the looks before it as they were recorded."""
    then = project.as_of(recording.number)
    look, plan = then.looks[-1], then.plans[-1]
    name = f"Look {look.number}" + " (withdrawn)" * (recording not in project.course.recordings)
    study = replace(plan.study, looks=tuple(old.look for old in then.looks))
    try:
        view = View(replace(then, study=study), study, afresh_from=look.number - 1)
        analysis = view.analyse(progress, with_diagnostics=False)
        result, evidence, power, inference = outcome_of(analysis, look.number)
    except InputError as error:
        yield Check(name, False, f"It cannot be worked out again. {error.message}")
        return
    (member,) = recording.parts
    again = replace(look, result=result, conditional_power=power, inference=inference)
    tolerance = _JOINT_MODEL_TOLERANCE if TRAITS[look.result.method].joint_model else _TOLERANCE
    source = "stored data" if look.data else "typed summaries"
    detail = f"Its estimates, boundaries and decision follow from its {source}."
    yield _compared(name, json.loads(project.frozen[member]), again, tolerance, detail)
    if evidence.data:
        yield _check_opinion(f"{name}, second opinion", evidence.data.cohort, evidence, plan)


def _check_opinion(name: str, cohort: Cohort, evidence: Evidence, plan: Plan) -> Check:
    opinions = second_opinion(cohort, evidence.methods[PLAIN_COX], plan.study.analysis.ties)
    agreed = all(opinion.agrees for opinion in opinions)
    both = "; ".join(
        f"{one.subgroup} {_fit_words(one.second_estimate, one.second_se)} against "
        f"{_fit_words(one.estimate, one.se)} here"
        for one in opinions
    )
    start = f"lifelines refits the plain Cox model from the stored data, and {'agrees' if agreed else 'DISAGREES'}"
    # A passed check names no estimate, so that verifying unblinds nobody.
    return Check(name, agreed, f"{start} in every subgroup." if agreed else f"{start}: {both}.")


def _fit_words(estimate: float | None, se: float | None) -> str:
    return "no estimate" if estimate is None or se is None else f"{estimate:.8g} (se {se:.8g})"


def _compared(name: str, stored: Any, again: Any, tolerance: float, agreement: str) -> Check:
    found = list(_differences(stored, again, tolerance, ""))
    return Check(name, not found, f"{in_brief(found, 3)}." if found else agreement)


def _differences(old: Any, new: Any, tolerance: float, key: str) -> Iterator[str]:
    """`old` is JSON as it was stored, so a field that its release did not have is not compared."""
    if is_dataclass(new) and isinstance(old, dict):
        old = {name: item for name, item in old.items() if name not in _NOT_COMPARED}
        new = {name: getattr(new, name) for name in old}
    if isinstance(old, list) and isinstance(new, list | tuple) and len(old) == len(new):
        old, new = dict(enumerate(old, 1)), dict(enumerate(new, 1))
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        for name in old:
            yield from _differences(old[name], new[name], tolerance, f"{key}.{name}".lstrip("."))
        return
    new = plain(new)
    if isinstance(old, float) and isinstance(new, float):
        if not math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance / 10):
            yield f"{key} was recorded as {old:.8g} and is now {new:.8g}"
    elif isinstance(old, dict | list) or isinstance(new, dict | list):
        yield f"{key} differs"
    elif old != new:
        yield f"{key} was recorded as {old} and is now {new}"
