"""What the open report says. It never learns the arms, so it cannot know the selection either."""

from dataclasses import dataclass, replace

import numpy as np

from core.data.cohort import Cohort
from core.data.summary import events_by_population
from core.design.design import Design
from core.diagnostics.findings import Forecast
from core.monitoring.schedule import TOLERANCE
from core.problems import InputError, Progress, part_of
from core.report.forecast.outlook import Goal, first_goal, forecast_goal
from core.report.numbers import MISSING, count, fixed, percent, plain
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.model import Study
from core.study.populations import FULL, members, populations


@dataclass(frozen=True)
class Prospect:
    """The next look, should the trial go on in this population."""

    population: str
    goal: Goal
    events: int
    forecast: Forecast | None
    problem: str = ""


def blinded(cohort: Cohort) -> Cohort:
    """With no arms, samples or covariates, and in an order that tells nothing of them."""
    bare = cohort.keep(np.ones(len(cohort), bool), np.zeros(len(cohort.sample_time), bool))
    entry = np.zeros(len(bare)) if bare.entry is None else bare.entry
    order = np.lexsort((bare.event, bare.time, entry, bare.subgroup))
    return replace(
        bare,
        ids=np.full(len(bare), "", dtype=object),
        factors={},
        arm=np.zeros_like(bare.arm),
        subgroup=bare.subgroup[order],
        time=bare.time[order],
        event=bare.event[order],
        entry=None if bare.entry is None else bare.entry[order],
    )


def recruitment_table(cohort: Cohort, design: Design) -> Table:
    groups = [(name, cohort.of_subgroup(j), design.prevalence[j]) for j, name in enumerate(cohort.subgroups)]
    rows = [
        (
            population_label(name),
            count(len(own)),
            percent(len(own) / len(cohort)),
            percent(planned),
            count(own.event.sum()),
            fixed(own.time.sum(), 1),
        )
        for name, own, planned in [*groups, (FULL, cohort, 1.0)]
    ]
    header = ("Subgroup", "Patients", "Share", "Planned prevalence", "Events", "Patient-years")
    return Table("Patients and events, both arms together", header, rows)


def prospects(
    study: Study,
    design: Design,
    cohort: Cohort,
    number: int,
    taken: bool,
    rate: float | None,
    progress: Progress,
) -> list[Prospect]:
    """From the data of look `number`. Unless that look is `taken`, it is still to come where events are short."""
    events, wanted = events_by_population(cohort), []
    if number == 1 and not taken and events[design.subgroups[0]] < design.events[0]:
        wanted.append((design.subgroups[0], first_goal(design)))
    for name, mask in populations(design.subgroups).items():
        if design.candidates and name not in design.candidates:
            continue
        short = 1 < number <= design.looks and events[name] < (1 - TOLERANCE) * design.events[number - 1]
        look = number if short and not taken else number + 1
        if look <= design.looks:
            inside = tuple(design.subgroups[j] for j in members(mask))
            wanted.append((name, Goal(look, inside, design.events[look - 1])))
    found = []
    for k, (name, goal) in enumerate(wanted):
        watch = part_of(progress, k / len(wanted), (k + 1) / len(wanted))
        try:
            found.append(
                Prospect(name, goal, events[name], forecast_goal(study, cohort, number, goal, rate, watch))
            )
        except InputError as error:
            found.append(Prospect(name, goal, events[name], None, error.message))
    return found


def prospects_table(found: list[Prospect]) -> Table:
    rows = [
        (
            population_label(each.population),
            str(each.goal.look),
            f"{count(each.events)} of {count(each.goal.events)}",
            plain(each.forecast.patients_per_week if each.forecast else None, 3),
            *_dates(each.forecast),
        )
        for each in found
    ]
    header = ("If the trial goes on in", "Look", "Events", "Patients a week", "Expected date", "90% interval")
    return Table("The next look in each population", header, rows)


def _dates(found: Forecast | None) -> tuple[str, str]:
    if found is None:
        return MISSING, MISSING
    if found.events >= found.target:
        return f"reached {found.date}", MISSING
    if found.date is None:
        return "not in sight", MISSING
    interval = f"{found.earliest} to {found.latest}" if found.latest else f"{found.earliest} or later"
    return str(found.date), interval
