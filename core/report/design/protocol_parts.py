"""The protocol's phrases that both kinds of design use."""

from collections.abc import Iterable

from core.design.design import Design
from core.design.doubts import allocation_words
from core.report.numbers import count, fixed, percent, plain
from core.study.methods import TRAITS, Method
from core.study.model import AnalysisPlan, Spending
from core.words import listed


def population_sentences(design: Design) -> str:
    groups = (f"{name} ({percent(s)})" for name, s in zip(design.subgroups, design.prevalence, strict=True))
    return (
        f"Its {len(design.subgroups)} disjoint subgroups, with their assumed prevalences, are {listed(groups)}. "
        f"Benefit is expected in {design.subgroups[0]}. Patients are randomised "
        f"{allocation_words(design.allocation_ratio)} to the experimental and the control arm."
    )


def estimator_words(method: Method, plan: AnalysisPlan) -> str:
    """Completes "the effect of treatment is"."""
    knots = listed(map(plain, plan.knots))
    return TRAITS[method].protocol.format(
        ties=f"{plan.ties.capitalize()}'s rule for ties",
        horizon=plain(plan.horizon),
        trajectory=_trajectory(plan),
        hazard=f"a baseline hazard that is constant between knots (in years: {knots})"
        if knots
        else "a constant baseline hazard",
        adjustment=_adjustment(plan),
    )


def joint_model_rules(method: Method) -> str:
    """Two sentences with a leading space, if the method fits the joint model."""
    return TRAITS[method].joint_model * (
        " If the joint model estimates a variance as 0 or a correlation as ±1, that value is held, and the standard "
        "error comes from the other parameters. An interval between knots with no event joins the one before it (the "
        "first joins the next), and a fit that does not converge gives no estimate."
    )


def later_looks(design: Design) -> str:
    return (
        f"Unless the trial has stopped, it is analysed again at {listed(map(count, design.events[1:]))} events "
        "in the selected population."
    )


def bounds_words(bounds: Iterable[float | None]) -> str:
    return listed("none" if bound is None else fixed(bound, 3) for bound in bounds)


def spending_phrase(spending: Spending) -> str:
    return {
        "power": f"by the power function with exponent {plain(spending.power)}",
        "obrien-fleming": "by the Lan–DeMets function of O'Brien–Fleming type",
        "pocock": "by the Lan–DeMets function of Pocock type",
        "hwang-shih-decani": f"by the Hwang–Shih–DeCani function with parameter {plain(spending.parameter)}",
        "custom": f"in the cumulative shares {listed(map(plain, spending.cumulative or ()))}",
    }[spending.family]


def _trajectory(plan: AnalysisPlan) -> str:
    course = "a random intercept and slope for the biomarker, an effect of treatment on that slope and on the hazard"
    if plan.trajectory == "response":
        course = (
            "a random intercept, slope and early response for the biomarker (the response being complete after "
            f"{plain(plan.response_weeks)} weeks), an effect of treatment on that slope, on that response and on "
            "the hazard"
        )
    return course + ", samples below the detection limit taken as censored" * (plan.below_limit == "censored")


def _adjustment(plan: AnalysisPlan) -> str:
    covariates = list(plan.covariates)
    if plan.baseline_biomarker is not False:
        covariates.append(
            "the baseline biomarker" + " (if samples are taken)" * (plan.baseline_biomarker is None)
        )
    strata = f"stratified by {listed(plan.strata)}" if plan.strata else "with no strata"
    return f"{strata} and {f'adjusted for {listed(covariates)}' if covariates else 'with no covariates'}"
