"""The ten scenarios of Burdon, Baird and Jaki, under the alternative and the null, as Markdown tables.

python benchmarks/paper_table.py [REFERENCE.csv] [--trials N]

With the file of reference results, it sets the published figures beside these, and checks every row of
the independent simulation: shares within four combined standard errors, means within 2.5%.
"""

import argparse
import csv
import sys
from dataclasses import replace
from pathlib import Path

from core.report.numbers import fixed
from core.study.methods import METHOD_NAMES
from core.study.presets import BASE_STUDY
from core.workflow.design import design_study
from core.workflow.sweep import paper_points, study_at, sweep_study

KEYS = ("association", "error_variance", "slope_variance")


def swept(log_hazard_ratio, trials):
    scenario = replace(BASE_STUDY.scenario, log_hazard_ratio=(log_hazard_ratio, 0.0))
    study = replace(BASE_STUDY, scenario=scenario, simulation=replace(BASE_STUDY.simulation, trials=trials))
    sweep = sweep_study(study, paper_points())
    return {
        (log_hazard_ratio, *(point.values[key] for key in KEYS), method): {
            "select_S1": summary.selection["S1"],
            "reject_any": summary.reject_any,
            "power_given_S1": summary.power,
            "failed_fits": summary.failed_fits,
            "years": summary.years,
            "patients": summary.patients,
            "visits": summary.visits_per_patient,
        }
        for point, result in zip(sweep.points, sweep.results, strict=True)
        for method, summary in result.methods.items()
    }


def read(path, source):
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines()) if path else []
    return {
        (*(float(row[key]) for key in ("log_hazard_ratio_S1", *KEYS)), row["method"]): row
        for row in rows
        if row["source"] == source
    }


def table(header, rows):
    print(*(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)), "", sep="\n")


def print_results(found, published):
    def cell(case, key, digits):
        theirs = published.get(case, {}).get(key)
        return fixed(found[case][key].value, digits) + (f" ({theirs})" if theirs else "")

    rows = [
        (
            *(f"{value:g}" for value in case[1:4]),
            METHOD_NAMES[case[4]],
            cell(case, "select_S1", 3),
            cell(case, "power_given_S1", 3),
            cell((0.0, *case[1:]), "reject_any", 4),
            cell(case, "failed_fits", 4),
            cell(case, "years", 2),
            cell(case, "visits", 1),
        )
        for case in found
        if case[0]
    ]
    table(
        (
            "γ",
            "σ²",
            "Slope variance",
            "Method",
            "Selects S1",
            "Power",
            "Error (null)",
            "Failed fits",
            "Years",
            "Visits",
        ),
        rows,
    )


def print_calibration():
    rows = []
    for point in paper_points():
        design = design_study(study_at(BASE_STUDY, point, recalibrate=True))
        values = (f"{point.values[key]:g}" for key in KEYS)
        events = (f"{ours} ({theirs})" for ours, theirs in zip(design.events, point.events, strict=True))
        rows.append((*values, ", ".join(f"{m:.2f}" for m in design.events_per_information), *events))
    table(("γ", "σ²", "Slope variance", "m in S1, S2", "First look", "Last look"), rows)


def disagreements(found, independent):
    """Each comparison, as a share of the distance allowed."""
    for case, row in independent.items():
        for key in ("select_S1", "reject_any", "power_given_S1", "failed_fits"):
            if row[key]:
                ours, theirs = found[case][key], float(row[key])
                count = int(row["trials"]) * (float(row["select_S1"]) if key == "power_given_S1" else 1)
                error = (ours.se**2 + theirs * (1 - theirs) / count) ** 0.5
                yield abs(ours.value - theirs) / (4 * error) if error else 0.0, case, key
        for key in ("years", "patients", "visits"):
            yield abs(found[case][key].value / float(row[key]) - 1) / 0.025, case, key


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("reference", nargs="?", type=Path)
parser.add_argument("--trials", type=int, default=10_000)
arguments = parser.parse_args()
results = swept(-0.5, arguments.trials) | swept(0.0, arguments.trials)
print_results(results, read(arguments.reference, "paper"))
print_calibration()
if compared := sorted(disagreements(results, read(arguments.reference, "independent")), reverse=True):
    print(f"{sum(share <= 1 for share, _, _ in compared)} of {len(compared)} values agree. The farthest:")
    print(
        *(f"  {share:.2f} of the allowance: {key} in {case}" for share, case, key in compared[:5]), sep="\n"
    )
    sys.exit(compared[0][0] > 1)
