"""One simulated trial as data: a cohort at each look, and files that `analyse` reads."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from core.data.cohort import Cohort
from core.data.dates import day_of
from core.files import replacing
from core.paths import full_path
from core.problems import InputError
from core.simulation.cohorts import cohort_of
from core.simulation.cut import cut_at
from core.simulation.results import YEARS, Trials
from core.simulation.scenario import scenario_of
from core.simulation.simulator import Simulator
from core.simulation.world import Records, World
from core.study.file import save_study
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import Look, Study
from core.units import DAYS_PER_YEAR

# A simulated trial has no calendar of its own; entry dates count from this day.
START = datetime.date(2024, 1, 1)
START_DAY = day_of(START)


@dataclass(frozen=True, eq=False)
class Rehearsal:
    study: Study  # with the method and the design that the trial ran under
    number: int  # from 1
    cohorts: tuple[Cohort, ...]  # by look, up to the stop
    result: Trials  # the simulator's own row; `path[0, look, YEARS]` counts from START


def rehearse(simulator: Simulator, number: int) -> Rehearsal:
    result = Trials.empty(1, simulator.design)
    patients, outcome = simulator.fill(result, number - 1), result.outcome[0]
    patients = patients[: outcome["patients"]]
    times, subgroups = result.path[0, : outcome["looks"], YEARS].tolist(), simulator.design.subgroups
    cohorts = []
    for when in times:
        # A dropped subgroup is not followed beyond the first look.
        ends = [when if outcome["selected"] >> j & 1 else times[0] for j in range(len(subgroups))]
        cohorts.append(_cohort(simulator.world, patients[patients["arrival"] <= when], subgroups, ends))
    # Simulated patients have no strata or covariates, so a plan that names some could not read their files.
    study = replace(simulator.study, analysis=replace(simulator.study.analysis, strata=(), covariates=()))
    return Rehearsal(study, number, tuple(cohorts), result)


def save_rehearsal(rehearsal: Rehearsal, folder: Path) -> Path:
    """Write a study and each look's CSV files into a folder that has no such files. Gives the study's path."""
    folder, study = full_path(folder), rehearsal.study
    looks = [
        Look(patients=str(folder / f"patients-look-{k}.csv"), samples=str(folder / f"samples-look-{k}.csv"))
        for k in range(1, len(rehearsal.cohorts) + 1)
    ]
    looks[-1] = replace(looks[-1], final=bool(rehearsal.result.outcome[0]["ran_out"]))
    path = folder / "study.toml"
    if any(Path(str(name)).exists() for look in looks for name in (path, look.patients, look.samples)):
        raise InputError(f"{folder} already holds a study or its data. Choose an empty folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} could not be made: {error.strerror}. Choose another folder.") from error
    limit = _common_limit(study)
    for look, cohort in zip(looks, rehearsal.cohorts, strict=True):
        _write_patients(cohort, Path(str(look.patients)))
        _write_samples(cohort, Path(str(look.samples)), limit)
    # Subgroups go by number in the files, so that no name can be taken for a formula or a blank.
    codes = {name: (j,) for j, name in enumerate(study.design.subgroups, 1)}
    patients = PatientsSource(
        file=looks[-1].patients,
        id="patient",
        entry="entry",
        time="years",
        unit="years",
        decimal=".",
        event=EventCoding("status", ("event",), ("censored",)),
        arm=ArmCoding("arm", ("experimental",), ("control",)),
        subgroup=SubgroupCoding("subgroup", dict(codes)),
    )
    samples = SamplesSource(
        file=looks[-1].samples,
        id="patient",
        time="years",
        unit="years",
        decimal=".",
        value="biomarker",
        not_detected=limit,
    )
    title = f"Simulated trial {rehearsal.number} (seed {study.simulation.seed})"
    title += f" of {study.title}" if study.title else ""
    save_study(replace(study, title=title, patients=patients, samples=samples, looks=tuple(looks)), path)
    return path


def _common_limit(study: Study) -> float | None:
    """The detection limit, if all subgroups have the same one."""
    given = scenario_of(study).detection_limit
    limits = set(given) if isinstance(given, tuple) else {given}
    return limits.pop() if len(limits) == 1 else None


def _write_patients(cohort: Cohort, patients: Path) -> None:
    assert cohort.entry is not None
    # Past the year 9999 there is no date; only an absurd scenario gets there.
    entries = np.minimum(cohort.entry, 2_900_000).astype("datetime64[D]").astype(str)
    arms, statuses = (
        np.where(cohort.arm, "experimental", "control"),
        np.where(cohort.event, "event", "censored"),
    )
    columns = (cohort.ids, entries, cohort.subgroup + 1, arms, cohort.time.tolist(), statuses)
    _write(patients, ("patient", "entry", "subgroup", "arm", "years", "status"), zip(*columns, strict=True))


def _write_samples(cohort: Cohort, path: Path, limit: float | None) -> None:
    """A laboratory reports "<0.5" for what it did not detect.

    A study has one value to put in such a cell's place. So where the subgroups' limits differ, the cell
    holds its limit, and a column beside it says so, as in ADaM.
    """
    columns = {
        "patient": cohort.ids[cohort.sample_patient].tolist(),
        "years": cohort.sample_time.tolist(),
        "biomarker": cohort.sample_value.tolist(),
    }
    if limit is not None:
        cells = zip(columns["biomarker"], cohort.sample_detected, strict=True)
        columns["biomarker"] = [value if detected else f"<{limit!r}" for value, detected in cells]
    elif cohort.sample_limit is not None:
        columns["DTYPE"] = np.where(cohort.sample_detected, "", "LLOQ").tolist()
    _write(path, tuple(columns), zip(*columns.values(), strict=True))


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    with replacing(path) as stream:
        stream.write(text.getvalue().encode("utf-8"))


def _cohort(world: World, patients: Records, subgroups: tuple[str, ...], ends: Sequence[float]) -> Cohort:
    parts = [
        cut_at(world, patients, len(patients), j, end, len(world.visits))[0] for j, end in enumerate(ends)
    ]
    order = np.argsort(patients["subgroup"], kind="stable")
    return cohort_of(
        subgroups, parts, order, START_DAY + np.floor(patients["arrival"][order] * DAYS_PER_YEAR)
    )
