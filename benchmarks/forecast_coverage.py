"""How often does the forecast's 90% interval hold the true date, in rehearsals of the base case?

python benchmarks/forecast_coverage.py [TRIALS [FUTURES PER FORECAST]]
"""

import datetime
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.data.cohort import Cohort
from core.diagnostics import forecast
from core.simulation.rehearsal import START, START_DAY, rehearse
from core.simulation.results import YEARS
from core.simulation.simulator import Simulator
from core.study.populations import members
from core.study.presets import BASE_STUDY
from core.units import DAYS_PER_YEAR
from core.workflow.design import design_study

# Recruitment stops at this many patients. The forecast is not told, and is made three months later.
CAP = 330


def as_it_stood(cohort: Cohort, years: float) -> Cohort:
    """The patients at an earlier time. The forecast reads no samples, so none are kept."""
    followed = years - (cohort.entry + 0.5 - START_DAY) / DAYS_PER_YEAR
    cut = replace(
        cohort, time=np.minimum(cohort.time, followed), event=cohort.event & (cohort.time <= followed)
    )
    return cut.keep(followed > 0, np.zeros(len(cohort.sample_time), bool))


def main(trials: int = 400, futures: int = 200) -> None:
    forecast.FUTURES = futures
    design = design_study(BASE_STUDY)
    base = BASE_STUDY.scenario
    # In the second world S1 keeps its own pace once it is selected, as when nobody screens more patients.
    simulator, own_pace, capped = (
        Simulator.of(replace(BASE_STUDY, scenario=replace(base, **change)), design)
        for change in ({}, {"enriched_rate": design.prevalence[0]}, {"max_patients": CAP})
    )
    rows: dict[str, list[tuple[int, ...]]] = {}

    def record(title, years, cohort, subgroups, target, **options):
        found = forecast.forecast(cohort, subgroups, target, seed=number, **options)
        truth = START + datetime.timedelta(int(years * DAYS_PER_YEAR))
        days = [
            ((date or datetime.date.max) - truth).days for date in (found.earliest, found.date, found.latest)
        ]
        rows.setdefault(title, []).append(tuple(days))

    for number in range(1, trials + 1):
        trial = rehearse(simulator, number)
        years, first = trial.result.path[0, :, YEARS], trial.cohorts[0]
        if (early := as_it_stood(first, 1.0)).of_subgroup(0).event.sum() < design.events[0]:
            record("first look, from year 1", years[0], early, ["S1"], design.events[0], selected=False)
        if len(trial.cohorts) < 2:
            continue
        kept = [design.subgroups[j] for j in members(int(trial.result.outcome[0]["selected"]))]
        goal = (kept, design.events[1])
        record("last look, rate given", years[1], first, *goal, patients_per_week=base.patients_per_week)
        if "S1" in kept:
            end = rehearse(own_pace, number).result.path[0, 1, YEARS]
            record("last look, rate estimated", end, first, *goal)
        trial = rehearse(capped, number)
        whole, end = trial.cohorts[-1], trial.result.path[0, 1, YEARS]
        later = (whole.entry.max() - START_DAY) / DAYS_PER_YEAR + 0.25
        if later < end and not trial.result.outcome[0]["ran_out"]:
            record("last look, after a stop", end, as_it_stood(whole, later), *goal)

    print(f"{'forecast':27} trials  held (se)      came earlier  came later  median error  median width")
    for title, found in rows.items():
        earliest, date, latest = np.array(found).T
        held = np.mean((earliest <= 0) & (latest >= 0))
        print(
            f"{title:27} {len(date):6}  {held:.3f} ({np.sqrt(held * (1 - held) / len(date)):.3f})"
            f" {np.mean(earliest > 0):13.3f} {np.mean(latest < 0):11.3f} {np.median(date):8.0f} days"
            f" {np.median(latest - earliest):8.0f} days"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
