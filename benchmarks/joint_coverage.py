"""Convergence, bias and coverage of the joint model with an early response and censored samples.

python benchmarks/joint_coverage.py STUDY.toml [--subgroups 500] [--keep FILE]

The subgroups are the study's first, as the simulator makes it. With --keep, each fit is added to the file, and
a run that was stopped goes on from there.
"""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.estimation.joint.curves import rmst_difference
from core.estimation.joint.result import rmst_estimate
from core.simulation.preview import example_cohort
from core.simulation.scenario import subgroup_models
from core.study.file import load_study

PATIENTS = 300


def subgroups_of(study, count):
    """Each was recruited evenly at the subgroup's own rate, and is analysed as its last patient enters."""
    years = PATIENTS / (study.scenario.patients_per_week * study.design.prevalence[0]) * 7 / 365.25
    everyone = example_cohort(study, PATIENTS * count, years).of_subgroup(0)
    cutoff = np.random.default_rng(1).uniform(0, years, len(everyone))
    cut = replace(
        everyone, time=np.minimum(everyone.time, cutoff), event=everyone.event & (everyone.time <= cutoff)
    )
    followed = cut.sample_time <= cut.time[cut.sample_patient]
    return lambda number: cut.keep(np.arange(len(cut)) // PATIENTS == number, followed)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("study", type=Path)
    parser.add_argument("--subgroups", type=int, default=500)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    study, keep = load_study(arguments.study), arguments.keep
    truth, subgroup = subgroup_models(study)[0], subgroups_of(study, arguments.subgroups)
    plan = replace(
        study.analysis, trajectory="response", response_weeks=truth.response_weeks, below_limit="censored"
    )
    rows = [json.loads(line) for line in keep.read_text().splitlines()] if keep and keep.exists() else []
    for number in range(len(rows), arguments.subgroups):
        found = rmst_estimate(subgroup(number), plan)
        rows.append([found.association, found.estimate, found.se])
        if keep:
            with keep.open("a") as file:
                print(json.dumps(rows[-1]), file=file)
    association, estimate, se = np.array([row for row in rows if row[1] is not None]).T
    difference = rmst_difference(truth, plan.horizon)
    print(f"converged         {len(se)} of {len(rows)} (target 99%)")
    print(f"mean association  {association.mean():.4f}, truth {truth.association:g} (target: within 5%)")
    print(f"mean Δ            {estimate.mean():.4f}, truth {difference:.4f}")
    print(f"SD of Δ           {estimate.std(ddof=1):.4f}, mean standard error {se.mean():.4f}")
    print(f"coverage of Δ     {np.mean(abs(estimate - difference) < 1.959964 * se):.1%} (target 93% to 97%)")


if __name__ == "__main__":
    main()
