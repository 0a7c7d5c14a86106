"""Reading and editing the baseline hazards, which are one list for all subgroups or a list for each."""

from typing import Any

from core.study.model import Study
from ui.editing import value_at, with_value

HAZARD = "scenario.hazard"


def hazards_differ(study: Study) -> bool:
    hazard = value_at(study, HAZARD)
    return isinstance(hazard, tuple) and any(isinstance(each, tuple) for each in hazard)


def shared_hazard(study: Study) -> Any:
    return None if hazards_differ(study) else value_at(study, HAZARD)


def own_hazard(j: int, study: Study) -> tuple[float, ...]:
    own = value_at(study, f"{HAZARD}.{j + 1}") if hazards_differ(study) else None
    return own if isinstance(own, tuple) else ()


def with_own_hazard(j: int, study: Study, hazard: tuple[float, ...]) -> Study:
    rows = (hazard if i == j else own_hazard(i, study) for i in range(len(study.design.subgroups)))
    return with_value(study, HAZARD, tuple(rows))


def with_hazards_differing(study: Study, differ: bool) -> Study:
    if not differ:
        return with_value(study, HAZARD, own_hazard(0, study) or None)
    shared, pieces = shared_hazard(study), len(value_at(study, "scenario.knots")) + 1
    each = shared if isinstance(shared, tuple) else () if shared is None else (shared,) * pieces
    return with_value(study, HAZARD, (each,) * len(study.design.subgroups))
