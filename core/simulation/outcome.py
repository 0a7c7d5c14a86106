"""Filling in a trial's row of results, whatever the kind of design."""

import math
from typing import Any

from core.arrays import Floats
from core.compiled import kernel
from core.design.ledger import NO_DECISION
from core.simulation.results import EFFICACY_BOUND, FUTILITY_BOUND, PATH_SIZE, YEARS, Z


@kernel(inline="always")
def clear(outcome: Any, first_z: Floats, path: Floats) -> None:
    outcome["naive"] = outcome["se"] = outcome["adjusted"] = math.nan
    outcome["selected"], outcome["false_rejection"], outcome["covered"] = -1, False, False
    outcome["failed"] = False
    for j in range(len(first_z)):
        first_z[j] = math.nan
    for k in range(len(path)):
        for place in range(PATH_SIZE):
            path[k, place] = math.nan


@kernel(inline="always")
def note_size(
    outcome: Any,
    step: Floats,
    k: int,
    when: float,
    patients: int,
    samples: Floats,
    events: Floats,
    reached: bool,
) -> None:
    """How far the trial has come by look k, at which it has no decision yet."""
    outcome["looks"], outcome["years"], outcome["patients"] = k + 1, when, patients
    outcome["samples"], outcome["events"] = samples.sum(), events.sum()
    outcome["ran_out"], outcome["decision"], step[YEARS] = not reached, NO_DECISION, when


@kernel(inline="always")
def note_decision(outcome: Any, step: Floats, look: Any, z: float, futility: float) -> None:
    outcome["selected"], outcome["decision"] = look["selected"], look["decision"]
    step[Z], step[FUTILITY_BOUND], step[EFFICACY_BOUND] = z, futility, look["efficacy"]
