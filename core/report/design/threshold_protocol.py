"""The statistical methods of the threshold design, in paragraphs for a protocol."""

from core.design.design import Design
from core.report.design.protocol_parts import (
    bounds_words,
    estimator_words,
    joint_model_rules,
    later_looks,
    population_sentences,
    spending_phrase,
)
from core.report.numbers import fixed, percent, plain
from core.report.sentences import GIVEN_LEVEL_MEANING, effect_words
from core.study.methods import TRAITS
from core.study.model import AnalysisPlan
from core.study.plan import fallback_of
from core.words import listed

REFERENCE = (
    "Burdon, Baird and Jaki (2024). Adaptive enrichment trial designs using joint modeling of longitudinal "
    "and time-to-event data. doi 10.1177/09622802241287711; arXiv 2301.10640."
)

_INFERENCE = (
    "Once the trial stops with a population selected, the p-value follows the stage-wise ordering. A "
    "median-unbiased estimate and a 95% confidence interval, conditional on the selection, are reported "
    "beside the naive ones."
)


def paragraphs(design: Design, plan: AnalysisPlan) -> list[str]:
    outline = (
        f"The trial has an adaptive enrichment design with up to {design.looks} analyses, following Burdon, "
        f"Baird and Jaki (2024). {population_sentences(design)}"
    )
    return [outline, _estimation(plan), _selection(design), _stopping(design), _size(design), _INFERENCE]


def _estimation(plan: AnalysisPlan) -> str:
    fallback = fallback_of(plan)
    failure = "that analysis makes no decision"
    if fallback:
        failure = (
            f"that analysis and all later ones use, in every subgroup, {estimator_words(fallback, plan)}"
        )
    given_level = any(TRAITS[method].at_given_level for method in (plan.method, fallback) if method)
    return (
        f"In each subgroup the effect of treatment is {estimator_words(plan.method, plan)}. If this gives no "
        f"estimate in a subgroup that an analysis needs, {failure}. The effect in a union of subgroups is the mean "
        "of theirs, weighted by the assumed prevalences. Z is the estimate over its standard error, signed so that "
        f"benefit is positive.{joint_model_rules(plan.method)}" + f" {GIVEN_LEVEL_MEANING}" * given_level
    )


def _selection(design: Design) -> str:
    return (
        f"The first analysis takes place at {design.events[0]:,} events in {design.subgroups[0]}. Each subgroup "
        f"whose Z exceeds {fixed(design.threshold, 3)} is kept, and from then on only their union is recruited "
        f"and tested. If none is kept, the trial stops. This selection is binding. {later_looks(design)}"
    )


def _stopping(design: Design) -> str:
    futility = "There is no futility boundary before the last analysis."
    if design.futility_rule != "none":
        role = (
            "They are binding, and enter the efficacy boundaries"
            if design.futility_rule == "binding"
            else "They are non-binding: the efficacy boundaries ignore them, so the trial may go on past them"
        )
        futility = (
            f"Futility boundaries spend the type II error {spending_phrase(design.beta_spending)}, given that "
            f"{design.subgroups[0]} alone is selected, and are planned as {bounds_words(design.futility)}. {role}."
        )
    level, why = f"one-sided α of {plain(design.alpha)}", ""
    if design.boundary_alpha != design.alpha:
        level = f"nominal one-sided α of {plain(design.nominal_alpha)}"
        why = f" The nominal α is chosen so that the real type I error is at most {plain(design.alpha)}."
    return (
        f"Efficacy boundaries spend a {level} under the global null hypothesis, summed "
        f"over every possible selection, {spending_phrase(design.alpha_spending)}.{why} "
        "On the Z scale they are planned as "
        f"{bounds_words(design.efficacy)}. {futility} At each analysis the boundaries are recomputed from the observed "
        f"information, of a planned maximum of {fixed(design.max_information)} in the full population, and the "
        "last analysis spends the α that is left. If the method changes or the information fails to grow between "
        "analyses, a Bonferroni boundary is used from then on, with no futility boundary before the last analysis."
    )


def _size(design: Design) -> str:
    first = design.subgroups[0]
    per_unit = listed(
        [
            f"{plain(m, 3)} in {name}"
            for name, m in zip(design.subgroups, design.events_per_information, strict=True)
        ]
    )
    source = {
        "calibrated": ", as calibrated by simulation",
        "implied": "; these follow from the fixed numbers of events, and nothing shows that they are attained",
    }.get(design.origin["events_per_information"], "")
    return (
        f"With {effect_words(design.method, design.effect)} in {first} and no effect elsewhere, {first} alone is "
        f"selected with probability {percent(design.selection[first])}. The power given that selection is "
        f"{'assumed to be ' * design.power_assumed}{percent(design.power)}, and the overall probability of "
        f"showing efficacy in a population that includes {first} is {percent(design.overall_power)}. The events "
        f"per unit of information are taken to be {per_unit}{source}."
    )
