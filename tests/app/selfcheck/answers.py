"""Writes resources/selfcheck/cases.json: python -m tests.app.selfcheck.answers

Run it when an example or the simulator's random stream changes.
"""

import json
import math

import numpy as np
from scipy.special import ndtr

from app.selfcheck.cases import CASES, Case, output_of, value_at
from tests.app.selfcheck import fits, integrals
from tests.app.selfcheck.case import INTEGRATED, case, typed_look
from tests.app.selfcheck.guided_answers import guided_cases
from tests.app.selfcheck.integrals import (
    BENEFIT,
    EVENTS_PER_INFORMATION,
    THRESHOLD,
    TwoLooks,
    solve,
    with_full,
)

FIRST, SECOND = "HER2-negative", "HER2-positive"
BRUTE_FORCE = "Separate code that sums the score from its definition, and leaves out each patient in turn"
LABELS = {
    "estimate": "Estimate",
    "se": "Standard error",
    "association": "Association, γ",
    "error_variance": "Error variance, σ²",
    "model.log_hazard_ratio": "Direct log hazard ratio, θ",
    "model.log_likelihood": "Log-likelihood",
}


def design_cases():
    looks, early, late = integrals.planned()
    yield case(
        *("design", "Design", INTEGRATED, "design", []),
        ("Selection threshold, ζ", "threshold", THRESHOLD, 1e-6),
        ("Events at the first look", "events_exact.0", early, 1e-4),
        ("Events at the last look", "events_exact.1", late, 0.01),
        ("Efficacy boundary, first look", "efficacy.0", looks.efficacy, 1e-4),
        ("Futility boundary, first look", "futility.0", looks.futility, 1e-4),
        ("Boundary, last look", "efficacy.1", looks.last_bound(late / EVENTS_PER_INFORMATION), 1e-4),
        ("α spent at the first look", "alpha_spent.0", looks.alpha_spent, 1e-6),
        (
            "Chance of selecting the full population",
            "selection.full",
            ndtr(THRESHOLD) * ndtr(-THRESHOLD),
            1e-5,
        ),
    )
    events, planned = np.array([47, 22, 69]), math.ceil(late)
    seen = TwoLooks(with_full(1 / 0.33**2, 1 / 0.5**2), looks.most)
    first = typed_look({FIRST: (-0.58, 0.33, events[0]), SECOND: (0.1, 0.5, events[1])})
    last = planned * seen.first / events
    bound, z = seen.last_bound(last), 0.58 / 0.33
    yield case(
        *("design", "A first look, from typed summaries", INTEGRATED, "analyse", [f"looks=[{first}]"]),
        ("Selected", "looks.0.selected", FIRST, 0),
        ("Decision", "looks.0.decision", "continue", 0),
        ("Efficacy boundary", "looks.0.efficacy", seen.efficacy, 1e-4),
        ("Futility boundary", "looks.0.futility", seen.futility, 1e-4),
        (
            "Conditional power, planned",
            "conditional_power.planned",
            seen.onward(0, z, last, bound, BENEFIT),
            1e-4,
        ),
        (
            "Conditional power, observed",
            "conditional_power.observed",
            seen.onward(0, z, last, bound, 0.58),
            1e-4,
        ),
    )
    last[0], z = 1 / 0.16**2, 0.45 / 0.16
    both = f"looks=[{first}, {typed_look({FIRST: (-0.45, 0.16, planned)})}]"

    def adjusted(chance):
        return -solve(lambda benefit: seen.as_extreme(last, z, benefit) - chance, -0.5, 1.5)

    yield case(
        *("design", "Inference after the last look", INTEGRATED, "analyse", [both]),
        ("Decision", "looks.1.decision", "efficacy", 0),
        ("Boundary", "looks.1.efficacy", seen.last_bound(last), 1e-4),
        ("Stage-wise p-value", "p_value", seen.p_value(last, z), 1e-6),
        ("Median-unbiased estimate", "adjusted.estimate", adjusted(0.5), 1e-4),
        ("Lower 95% limit", "adjusted.lower", adjusted(0.975), 1e-4),
        ("Upper 95% limit", "adjusted.upper", adjusted(0.025), 1e-4),
    )


def estimator_cases():
    def fitted(part, title, source, overrides, expected, tolerance):
        answers = (
            (LABELS[key], f"populations.{FIRST}.{key}", value, tolerance) for key, value in expected.items()
        )
        return case(part, title, source, "fit", [f"analysis.{each}" for each in overrides], *answers)

    patients, efron = fits.example_patients(HER2="Negative"), "ties=efron"
    score = fits.conditional_score(patients)
    yield fitted("estimators", "Conditional score", BRUTE_FORCE, [], score, 1e-6)
    yield fitted(
        "estimators", "Cox", "lifelines, CoxPHFitter", ["method=cox", efron], fits.cox(patients), 1e-5
    )
    yield fitted(
        *("estimators", "Cox with biomarker", "lifelines, CoxTimeVaryingFitter"),
        *(["method=cox-biomarker", efron], fits.cox_biomarker(patients), 1e-5),
    )
    yield fitted(
        *("joint-model", "Joint model (RMST)", "Separate code that maximises the likelihood with SciPy"),
        *(["method=rmst", "horizon=2"], fits.joint_model(patients, 2.0), 1e-4),
    )
    other = fits.conditional_score(fits.example_patients(HER2="Positive"))
    seen = TwoLooks(with_full(score["se"] ** -2, other["se"] ** -2), integrals.planned()[0].most)
    z = [-found["estimate"] / found["se"] for found in (score, other)]
    assert z[1] < THRESHOLD < seen.futility < z[0] < seen.efficacy
    yield case(
        *("window", "The example's interim look", "The brute-force score and the separate integration"),
        *("analyse", []),
        ("Selected", "looks.0.selected", FIRST, 0),
        ("Decision", "looks.0.decision", "continue", 0),
        ("Z", "looks.0.z", z[0], 1e-5),
        ("Futility boundary", "looks.0.futility", seen.futility, 1e-4),
        ("Efficacy boundary", "looks.0.efficacy", seen.efficacy, 1e-4),
    )


def simulation_cases():
    trials = 600
    run = [f"simulation.trials={trials}", "simulation.seed=2024", 'simulation.methods=["conditional-score"]']
    chosen, power = f"methods.conditional-score.selection.{FIRST}", "methods.conditional-score.power"
    source = "The design's own targets, to within four Monte Carlo standard errors"
    yield case(
        *("simulation", "Simulation against theory", source, "simulate", run),
        ("Share that selects the first subgroup", chosen, 0.6, round(4 * math.sqrt(0.24 / trials), 3)),
        ("Power", power, 0.9, round(4 * math.sqrt(0.09 / (0.6 * trials)), 3)),
    )
    output = output_of(Case("", "", "", "simulate", tuple(run), ()))
    # Another processor rounds differently, which may tip one trial over a boundary.
    limits = {
        "Share that selects the first subgroup": (chosen, 0.002),
        "Power": (power, 0.003),
        "Mean number of patients": ("methods.conditional-score.patients", 0.5),
        "Mean years": ("methods.conditional-score.years", 0.005),
    }
    source = "Recorded from this program. It shows that a run repeats, not that it is right"
    yield case(
        *("simulation", "Seeded simulation", source, "simulate", run),
        *((name, key, value_at(output, key), limit) for name, (key, limit) in limits.items()),
    )


if __name__ == "__main__":
    cases = [*design_cases(), *estimator_cases(), *guided_cases(), *simulation_cases()]
    CASES.write_text(json.dumps(cases, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")
