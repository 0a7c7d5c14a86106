"""Which report is wanted, and what all of them share."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from core.study.model import Study

if TYPE_CHECKING:
    from core.record.project import StoredSimulation

Kind = Literal["design", "closed", "open"]


@dataclass(frozen=True)
class Request:
    kind: Kind
    look: int | None = None  # from 1, over-run included; None is the study's last
    patients_per_week: float | None = None  # for the forecast; None keeps up the recent rate
    simulate: bool = True  # if no simulation of this design and scenario is at hand
    simulations: tuple[StoredSimulation, ...] = ()  # at hand, beside the project's


def has_data(study: Study) -> bool:
    return bool(study.looks or (study.patients and study.patients.file))


def title_of(study: Study) -> str:
    return study.title.strip() or "Untitled study"


def made_now() -> tuple[str, str]:
    stamp = datetime.datetime.now().astimezone().isoformat(" ", "minutes")
    return "Made", f"{stamp[:16]} {stamp[16:]}"
