"""Error rate, power and failed fits of the four methods, by the route through which treatment acts.

    python benchmarks/compare_methods.py [TRIALS PER SCENARIO [THREADS]]

Prints the tables of docs/validation.md. The scenario with no effect gets four times the trials.
"""

import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.estimation.joint.curves import rmst_difference
from core.simulation.scenario import subgroup_models
from core.study.methods import JOINT_MODEL, METHOD_NAMES, deciding_methods
from core.study.model import AnalysisPlan
from core.study.presets import BASE_STUDY
from core.study.scenario import SimulationSettings
from core.workflow.simulate import simulate_study, simulators_of

# θ and the treatment slope in S1; S2 has no effect. In the last, the two cancel over 5 years.
EFFECTS = {
    "No effect": (0.0, 0.0),
    "Direct": (-0.5, 0.0),
    "Through the biomarker": (0.0, -0.6),
    "Both ways": (-0.5, -0.6),
    "Raises the biomarker": (-0.5, 0.55),
}
# The first look comes after about a year and a half.
HORIZONS = (1.0, 5.0)


def with_effects(study, log_hazard_ratio, treatment_slope):
    effects = {"log_hazard_ratio": (log_hazard_ratio, 0.0), "treatment_slope": (treatment_slope, 0.0)}
    return replace(study, scenario=replace(study.scenario, **effects))


def planned_studies():
    """Each method's study by its label. All share the events, and are planned for the direct effect."""
    everything = replace(BASE_STUDY, simulation=SimulationSettings(deciding_methods("threshold")))
    studies = {}
    for horizon in HORIZONS:
        for method, simulator in simulators_of(
            replace(everything, analysis=AnalysisPlan(horizon=horizon))
        ).items():
            label = f"RMST to year {horizon:g}" if method == JOINT_MODEL else METHOD_NAMES[method]
            studies.setdefault(label, simulator.study)
    return studies


def summary_of(study, trials, threads):
    """The seed is the same for every method, and so are the patients."""
    run = simulate_study(replace(study, simulation=SimulationSettings(trials=trials)), threads=threads)
    return run.simulation.methods[study.analysis.method]


def percent(measured):
    return "–" if measured.value is None else f"{100 * measured.value:.1f} ({100 * measured.se:.1f})"


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def main(trials=1_250, threads=None):
    row("Scenario", "θ", "Treatment slope", *(f"Δ to year {horizon:g}" for horizon in HORIZONS), "Trials")
    row("---", *["--:"] * (3 + len(HORIZONS)))
    counts = {name: trials if any(effects) else 4 * trials for name, effects in EFFECTS.items()}
    for name, effects in EFFECTS.items():
        model = subgroup_models(with_effects(BASE_STUDY, *effects))[0]
        differences = (f"{rmst_difference(model, horizon):.3f}" for horizon in HORIZONS)
        row(name, *(f"{effect:g}" for effect in effects), *differences, f"{counts[name]:,}")
    print()
    row("Scenario", "Method", "Rejects", "Error rate", "Power", "Failed fits")
    row("---", "---", *["--:"] * 4)
    studies = planned_studies()
    for name, effects in EFFECTS.items():
        for place, (label, study) in enumerate(studies.items()):
            found = summary_of(with_effects(study, *effects), counts[name], threads)
            power = percent(found.power) if any(effects) else "–"
            shares = (percent(found.reject_any), percent(found.fwer), power, percent(found.failed_fits))
            row("" if place else name, label, *shares)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
