"""The numerical cases: a command on an example, and the values that its JSON must hold."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

import core
import resources
from app.selfcheck.check import Check, Section, Value
from core.report.json_output import analysis_json, design_json, dumps, fit_json

CASES = resources.FOLDER / "selfcheck" / "cases.json"


@dataclass(frozen=True)
class Answer:
    name: str
    key: str  # such as "looks.0.z"
    value: Value
    tolerance: float


@dataclass(frozen=True)
class Case:
    part: str
    title: str
    source: str
    command: str
    overrides: tuple[str, ...]
    answers: tuple[Answer, ...]
    guided: bool = False  # which example it runs on


def cases_of(part: str) -> list[Case]:
    cases = [case for case in msgspec.json.decode(CASES.read_bytes(), type=list[Case]) if case.part == part]
    if not cases:
        raise LookupError(f"{CASES.name} has no cases for {part}")
    return cases


def check_cases(part: str) -> Iterator[Section]:
    for case in cases_of(part):
        output = output_of(case)
        checks = (
            Check(one.name, one.value, value_at(output, one.key), one.tolerance) for one in case.answers
        )
        yield Section(case.title, case.source, tuple(checks))


def output_of(case: Case) -> Any:
    return _output(
        case.command, resources.GUIDED_EXAMPLE if case.guided else resources.EXAMPLE, case.overrides
    )


def value_at(output: Any, key: str) -> Value:
    try:
        for step in key.split("."):
            output = output[int(step) if step.isdecimal() else step]
    except (LookupError, TypeError):
        return None
    return output


@cache
def _output(command: str, example: Path, overrides: tuple[str, ...]) -> Any:
    study = core.load_study(example, overrides)
    if command == "design":
        content = design_json(core.design_study(study))
    elif command == "fit":
        content = fit_json(core.fit_study(study))
    elif command == "analyse":
        content = analysis_json(core.analyse_study(study))
    else:
        from core.report.simulation.json_output import simulation_json

        content = simulation_json(core.simulate_study(study).simulation)
    return json.loads(dumps(content))
