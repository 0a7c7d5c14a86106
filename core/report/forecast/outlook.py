"""The looks still to come, and the forecast of when their events will be in."""

import datetime
from dataclasses import dataclass

from core.data.cohort import Cohort
from core.design.design import Design
from core.diagnostics.findings import Forecast
from core.diagnostics.forecast import forecast
from core.problems import Progress
from core.report.numbers import plain
from core.study.model import Study
from core.words import counted, listed
from core.workflow.results import Analysis


@dataclass(frozen=True)
class Goal:
    """The events that a look is planned at, and the subgroups in which they count."""

    look: int
    subgroups: tuple[str, ...]
    events: int


def first_goal(design: Design) -> Goal:
    return Goal(1, design.subgroups[:1], design.events[0])


def goals_of(analysis: Analysis) -> list[Goal]:
    """The looks that can follow, the next one first; then this one, if its events fell short of the plan."""
    design = analysis.design
    if not analysis.looks:
        return [first_goal(design)]
    look = analysis.looks[-1]
    goals = [Goal(k, look.kept, events) for k, events in enumerate(design.events, 1) if k > 1]
    goals.insert(0, first_goal(design))
    short = goals[look.number - 1 : look.number] if look.events < look.planned_events else []
    return [*goals[look.number :], *short] if look.may_go_on else []


def cutoff_of(study: Study, number: int) -> datetime.date | None:
    return study.looks[number - 1].cutoff if number <= len(study.looks) else None


def forecast_goal(
    study: Study, cohort: Cohort, number: int, goal: Goal, rate: float | None, progress: Progress
) -> Forecast:
    """From `cohort`, the data of look `number`. With no rate, the recent one is kept up."""
    return forecast(
        cohort,
        goal.subgroups,
        goal.events,
        selected=goal.look > 1,
        as_of=cutoff_of(study, number),
        selected_on=cutoff_of(study, 1) if number > 1 else None,
        patients_per_week=rate,
        max_patients=study.scenario.max_patients if study.scenario else None,
        progress=progress,
    )


def forecast_basis(study: Study, found: Forecast) -> str:
    return (
        f"From the data up to {found.as_of}, with the hazards so far pooled over the arms. If long "
        "survivors do better than any seen so far, the look will come later. "
        f"{recruitment_sentence(study, found)}"
    )


def recruitment_sentence(study: Study, found: Forecast) -> str:
    """The rate that the forecast assumes, where it comes from, and when to give another."""
    where = listed(found.subgroups) if found.selected else "the whole trial"
    stop = f"Nobody has entered {where} since {found.stopped_on}"
    if found.rate_estimated and found.stopped_on:
        return f"{stop}, so recruitment is taken to have stopped. If it will start again, give its rate."
    if not found.patients_per_week:
        return "No more patients are recruited" + ("." if found.rate_estimated else ", as given.")
    rate = plain(found.patients_per_week, 3)
    origin = f"its rate since {found.rate_since}" if found.rate_estimated else "as given"
    most = study.scenario.max_patients if study.scenario else None
    cap = f", up to the scenario's {counted(most, 'patient')}" if most else ""
    sentence = (
        f"Recruitment into {where} goes on at {rate} patient{'s' * (rate != '1')} a week, {origin}{cap}."
    )
    if found.stopped_on:
        return f"{sentence} {stop}."
    if found.rate_estimated and found.selected and len(found.subgroups) < len(study.design.subgroups):
        return f"{sentence} If more patients will be screened from now on, give the higher rate."
    return sentence
