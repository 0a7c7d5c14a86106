"""Write the shipped example: one simulated trial at its interim look, as a trial unit would deliver it.

python scripts/make_example.py
"""

import csv
import datetime
import math
from dataclasses import replace

from core.simulation.rehearsal import START
from core.simulation.results import YEARS
from core.study.file import save_study
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SamplesSource, SubgroupCoding
from core.study.model import DesignInputs, Look
from core.study.presets import BASE_STUDY
from core.units import DAYS_PER_YEAR
from core.workflow.simulate import rehearse_trial
from resources import EXAMPLE

# Chosen as a plain case: the first subgroup alone is selected, the trial goes on, and no check warns.
TRIAL = 18
SUBGROUPS = ("HER2-negative", "HER2-positive")

design = DesignInputs(SUBGROUPS, (2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=(5.14, 5.61))
study = replace(BASE_STUDY, title="Simulated example: ctDNA in metastatic breast cancer", design=design)
rehearsal = rehearse_trial(study, TRIAL)
cohort = rehearsal.cohorts[0]
cutoff = START + datetime.timedelta(math.ceil(rehearsal.result.path[0, 0, YEARS] * DAYS_PER_YEAR))

patients = [("Patient", "HER2", "Arm", "Randomised", "Last contact", "Status")]
samples = [("Patient", "Day", "ctDNA (copies/mL)")]
for i in cohort.ids.argsort():
    entry = datetime.date(1970, 1, 1) + datetime.timedelta(cohort.entry[i])
    end = min(entry + datetime.timedelta(math.ceil(cohort.time[i] * DAYS_PER_YEAR)), cutoff)
    name, arm = cohort.ids[i].replace("P0", "SIM-"), ("Control", "Experimental")[cohort.arm[i]]
    patients.append(
        (
            name,
            ("Negative", "Positive")[cohort.subgroup[i]],
            arm,
            entry,
            end,
            "Dead" if cohort.event[i] else "Alive",
        )
    )
    for sample in range(*cohort.sample_start[i : i + 2]):
        day, copies = (
            math.floor(cohort.sample_time[sample] * DAYS_PER_YEAR + 1e-6),
            math.exp(cohort.sample_value[sample]),
        )
        samples.append((name, day, "ND" if copies < 1 else f"{copies:.1f}"))

for file, rows in (("patients.csv", patients), ("ctdna.csv", samples)):
    with EXAMPLE.with_name(file).open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)

study = replace(
    study,
    design=replace(design, prevalence=(0.667, 0.333)),
    patients=PatientsSource(
        file=str(EXAMPLE.with_name("patients.csv")),
        id="Patient",
        entry="Randomised",
        end="Last contact",
        event=EventCoding("Status", ("Dead",), ("Alive",)),
        arm=ArmCoding("Arm", ("Experimental",), ("Control",)),
        subgroup=SubgroupCoding("HER2", {SUBGROUPS[0]: ("Negative",), SUBGROUPS[1]: ("Positive",)}),
    ),
    samples=SamplesSource(
        file=str(EXAMPLE.with_name("ctdna.csv")),
        id="Patient",
        time="Day",
        unit="days",
        value="ctDNA (copies/mL)",
        transform="log",
        not_detected=0.5,
    ),
    looks=(Look(cutoff=cutoff),),
)
save_study(study, EXAMPLE)
note = "# Simulated data: these patients do not exist.\n"
EXAMPLE.write_text(note + EXAMPLE.read_text(encoding="utf-8"), encoding="utf-8", newline="\n")
