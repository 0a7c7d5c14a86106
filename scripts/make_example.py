"""Write the shipped examples: each is one simulated trial at its interim look, as a trial unit would deliver it.

python scripts/make_example.py [threshold] [guided]
"""

import csv
import datetime
import math
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from core.data.cohort import Cohort
from core.simulation.rehearsal import START
from core.simulation.results import YEARS
from core.study.file import save_study
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import AnalysisPlan, DesignInputs, Look, Study
from core.study.presets import BASE_STUDY
from core.study.scenario import Scenario
from core.units import DAYS_PER_YEAR
from core.workflow.simulate import rehearse_trial
from resources import EXAMPLE, GUIDED_EXAMPLE

VALUE = "ctDNA (copies/mL)"


@dataclass(frozen=True)
class Example:
    path: Path
    study: Study
    trial: int  # chosen as a plain case: the first subgroup alone is selected, and no check warns
    marker: str
    statuses: tuple[str, str]  # of the marker, by subgroup
    not_detected: str
    prevalence: tuple[float, float]  # as a user would type them
    factors: dict[str, tuple[object, ...]] = field(default_factory=dict)  # drawn at random from these


EXAMPLES = {
    "threshold": Example(
        path=EXAMPLE,
        study=replace(
            BASE_STUDY,
            title="Simulated example: ctDNA in metastatic breast cancer",
            design=DesignInputs(
                ("HER2-negative", "HER2-positive"),
                (2 / 3, 1 / 3),
                log_hazard_ratio=-0.5,
                events_per_information=(5.14, 5.61),
            ),
        ),
        trial=18,
        marker="HER2",
        statuses=("Negative", "Positive"),
        not_detected="ND",
        prevalence=(0.667, 0.333),
    ),
    "guided": Example(
        path=GUIDED_EXAMPLE,
        study=Study(
            title="Simulated example: ctDNA response in metastatic colorectal cancer",
            design=DesignInputs(("RAS wild type", "RAS mutant"), (0.6, 0.4), hazard_ratio=0.6, kind="guided"),
            analysis=AnalysisPlan("log-rank", strata=("ECOG",), covariates=("Age",)),
            scenario=Scenario(
                log_hazard_ratio=(-0.35, 0.0),
                treatment_response=(-1.4, 0.0),
                association=0.3,
                error_variance=0.7,
                intercept_mean=4.5,
                intercept_variance=3.0,
                slope_mean=3.0,
                slope_variance=6.0,
                response_mean=-2.8,
                response_variance=3.0,
                detection_limit=0.0,
                hazard=1.0,
                control_median=1.4,
                patients_per_week=2.5,
                visit_weeks=(0.0, 4.0, 8.0, 12.0),
                then_every_months=2.0,
                last_visit_years=2.0,
                source="Made-up values, of the sizes that public ctDNA trials show",
            ),
        ),
        trial=6,
        marker="RAS",
        statuses=("Wild type", "Mutant"),
        not_detected="<1",
        prevalence=(0.6, 0.4),
        factors={"ECOG": (0, 0, 1), "Age": tuple(range(44, 81))},
    ),
}


def write(example: Example) -> None:
    rehearsal = rehearse_trial(example.study, example.trial)
    cutoff = START + datetime.timedelta(math.ceil(rehearsal.result.path[0, 0, YEARS] * DAYS_PER_YEAR))
    files = (example.path.with_name("patients.csv"), example.path.with_name("ctdna.csv"))
    for file, rows in zip(files, tables(example, rehearsal.cohorts[0], cutoff), strict=True):
        with file.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream, lineterminator="\n").writerows(rows)
    design = replace(example.study.design, prevalence=example.prevalence)
    coding = {name: (status,) for name, status in zip(design.subgroups, example.statuses, strict=True)}
    patients = PatientsSource(
        file=str(files[0]),
        id="Patient",
        entry="Randomised",
        end="Last contact",
        event=EventCoding("Status", ("Dead",), ("Alive",)),
        arm=ArmCoding("Arm", ("Experimental",), ("Control",)),
        subgroup=SubgroupCoding(example.marker, dict(coding)),
    )
    samples = SamplesSource(
        file=str(files[1]),
        id="Patient",
        time="Day",
        unit="days",
        value=VALUE,
        transform="log",
        not_detected=0.5,
    )
    study = replace(
        example.study, design=design, patients=patients, samples=samples, looks=(Look(cutoff=cutoff),)
    )
    save_study(study, example.path)
    text = "# Simulated data: these patients do not exist.\n" + example.path.read_text(encoding="utf-8")
    example.path.write_text(text, encoding="utf-8", newline="\n")


def tables(example: Example, cohort: Cohort, cutoff: datetime.date) -> tuple[list[tuple], list[tuple]]:
    random = np.random.default_rng(example.trial)
    patients = [("Patient", example.marker, "Arm", "Randomised", "Last contact", "Status", *example.factors)]
    samples = [("Patient", "Day", VALUE)]
    for i in cohort.ids.argsort():
        entry = datetime.date(1970, 1, 1) + datetime.timedelta(cohort.entry[i])
        end = min(entry + datetime.timedelta(math.ceil(cohort.time[i] * DAYS_PER_YEAR)), cutoff)
        name, arm = cohort.ids[i].replace("P0", "SIM-"), ("Control", "Experimental")[cohort.arm[i]]
        status, factors = "Dead" if cohort.event[i] else "Alive", map(random.choice, example.factors.values())
        patients.append((name, example.statuses[cohort.subgroup[i]], arm, entry, end, status, *factors))
        for sample in range(*cohort.sample_start[i : i + 2]):
            day = math.floor(cohort.sample_time[sample] * DAYS_PER_YEAR + 1e-6)
            copies = math.exp(cohort.sample_value[sample])
            detected = copies >= 1 and cohort.sample_detected[sample]
            samples.append((name, day, f"{copies:.1f}" if detected else example.not_detected))
    return patients, samples


for kind in sys.argv[1:] or EXAMPLES:
    write(EXAMPLES[kind])
