"""The stress test against an independent implementation's results, for docs/validation.md.

python benchmarks/stress_reference.py FOLDER [METHOD ...]

The folder holds reference-stress.csv and studies/ctdna.toml. A share must agree within four combined
standard errors, and the years and patients within 2.5%.
"""

import csv
import math
import sys
from pathlib import Path

from core.study.file import load_study
from core.workflow.stress import stress_study

TRIALS = {"guided": 20_000, "threshold": 10_000}


def distance(ours, theirs, their_trials):
    """In combined standard errors, of the share that both sets of trials give together."""
    both = (ours.value * ours.count + theirs * their_trials) / (ours.count + their_trials)
    error = math.sqrt(both * (1 - both) * (1 / ours.count + 1 / their_trials))
    return abs(ours.value - theirs) / error if error else 0.0


folder, outside = Path(sys.argv[1]), 0
with (folder / "reference-stress.csv").open(encoding="utf-8") as stream:
    reference = list(csv.DictReader(stream))
print(
    "| Method | World | Rejects | Reference | Worst share, in SE | Years and patients |\n"
    + "| --- " * 6
    + "|"
)
wanted = [row for row in reference if not sys.argv[2:] or row["method"] in sys.argv[2:]]
for kind in dict.fromkeys(row["kind"] for row in wanted):
    rows = [row for row in wanted if row["kind"] == kind]
    methods = list(dict.fromkeys(row["method"] for row in rows))
    keys = {"design.kind": kind, "simulation.methods": methods, "simulation.trials": TRIALS[kind]}
    worlds = stress_study(load_study(folder / "studies" / "ctdna.toml", keys)).worlds
    for row in rows:
        found = worlds[row["world"]].simulation.methods[row["method"]]
        shares = {f"select_{name}": found.selection[name] for name in ("S1", "full", "none")}
        shares["reject_any"] = found.reject_any
        worst = max(distance(share, float(row[key]), int(row["trials"])) for key, share in shares.items())
        size = max(abs(getattr(found, key).value / float(row[key]) - 1) for key in ("years", "patients"))
        outside += (missed := worst > 4 or size > 0.025)
        cells = (
            row["method"],
            row["world"],
            f"{found.reject_any.value:.4f}",
            row["reject_any"],
            f"{worst:.1f}",
        )
        print(f"| {' | '.join(cells)} | {size:.1%}{' OUTSIDE' * missed} |", flush=True)
print(f"Rows outside the tolerance: {outside}")
sys.exit(bool(outside))
