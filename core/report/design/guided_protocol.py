"""The statistical methods of the guided design, in paragraphs for a protocol."""

from core.design.design import Design
from core.report.design.candidates import looks_taken
from core.report.design.protocol_parts import (
    bounds_words,
    estimator_words,
    joint_model_rules,
    later_looks,
    population_sentences,
    spending_phrase,
)
from core.report.design.sentences import keep_rule
from core.report.numbers import percent, plain
from core.report.sentences import effect_words, statistic_label
from core.study.methods import METHODS, RESPONSE
from core.study.model import AnalysisPlan
from core.study.populations import population_words
from core.words import listed

REFERENCE = "Ye, Shao and Yi (2024), Biometrika, for the stratified, covariate-adjusted log-rank test."

_INFERENCE = (
    "Once the trial stops with a population selected, the p-value is the stage-wise p-value of that population's "
    "own test, divided by its share of α. Each analysis reports a repeated confidence interval, the estimate ± the "
    "efficacy boundary times its standard error, which allows for the looks and for the selection. The estimate "
    "itself is not adjusted for the selection."
)


def paragraphs(design: Design, plan: AnalysisPlan) -> list[str]:
    outline = (
        f"The trial has an adaptive enrichment design with up to {design.looks} analyses. The first analysis "
        f"selects a population, and efficacy is claimed on survival alone. {population_sentences(design)}"
    )
    found = [
        outline,
        _test(design, plan),
        _selection(design),
        _guides(design, plan),
        _stopping(design),
        _size(design),
    ]
    return [*filter(None, found), _INFERENCE]


def _test(design: Design, plan: AnalysisPlan) -> str:
    baseline = ""
    if plan.baseline_biomarker is not False or RESPONSE in design.keep_if:
        until = f"up to day {plain(plan.baseline_days)} after" if plan.baseline_days else "up to"
        baseline = (
            f" A patient's baseline biomarker is the latest sample {until} entry, or failing that the mean of "
            "the subgroup's other baselines."
        )
    return (
        f"In each subgroup the effect of treatment is {estimator_words(plan.method, plan)}. A population's score "
        "and information are the sums of its subgroups'. Z is the score over the root of the information, signed "
        f"so that benefit is positive.{baseline}{_missing_values(plan)}"
    )


def _missing_values(plan: AnalysisPlan) -> str:
    """Sentences with a leading space."""
    strata = " A missing value of a stratifying factor is a level of its own."
    covariates = (
        " A missing number among the covariates takes its subgroup's mean, and a missing category is a level of "
        "its own. If the covariates leave a subgroup's test no information, they are dropped there."
    )
    return strata * bool(plan.strata) + covariates * bool(plan.covariates)


def _selection(design: Design) -> str:
    return (
        f"The first analysis takes place at {design.events[0]:,} events in {design.subgroups[0]}. A subgroup is "
        f"kept if {keep_rule(design)}; a statistic that has no Z does not count. The committee may keep other "
        "subgroups than this rule does, with a recorded reason, but may not change the later analyses' events. The "
        "selected population is the candidate with the most subgroups that lies within those kept (the first "
        "listed, among equals), and from then on only it is recruited and tested. If there is none, the trial "
        f"stops. {later_looks(design)}"
    )


def _guides(design: Design, plan: AnalysisPlan) -> str:
    """The statistics that only help to select."""
    parts = [
        f"For the method “{statistic_label(method)}”, Z is the estimate over its standard error, and the estimate "
        f"is {estimator_words(method, plan)}.{joint_model_rules(method)}"
        for method in METHODS
        if method in design.keep_if and method != plan.method
    ]
    if RESPONSE in design.keep_if:
        first, last = map(plain, plan.response_window)
        parts.insert(
            0,
            f"A patient's response is the mean of the samples from week {first} to week {last}. It is regressed on "
            "the arm and the baseline biomarker by least squares, and its Z is the arm's coefficient over the HC3 "
            f"standard error, signed so that a {plan.better} biomarker is positive. Patients with no sample in "
            "that window are left out of it.",
        )
    return (
        " ".join([*parts, "Such a statistic guides the selection only, and is never tested."])
        if parts
        else ""
    )


def _stopping(design: Design) -> str:
    levels = (
        f"{population_words(name)} ({plain(design.alpha * each.share, 4)})"
        for name, each in design.candidates.items()
    )
    bounds = (
        f"{bounds_words(each.efficacy[: looks_taken(design, name)])} for {population_words(name)}"
        for name, each in design.candidates.items()
    )
    return (
        f"The one-sided α of {plain(design.alpha)} is divided in advance among the candidate populations: "
        f"{listed(levels)}. The selected one is tested at its own level, on all its patients from the start of the "
        f"trial, so the family-wise error is at most {plain(design.alpha)} for any selection rule. Its efficacy "
        f"boundaries spend that level {spending_phrase(design.alpha_spending)}, where time is its events over the "
        f"{design.events[-1]:,} planned for the last analysis. On the Z scale they are planned as {'; '.join(bounds)}. "
        "At each analysis the boundary is recomputed from the observed events and information, and the last "
        "analysis spends the α that is left. If the information fails to grow between analyses, a Bonferroni "
        "boundary is used from then on. There is no futility boundary: the trial may stop at any time, and while it "
        "goes on each analysis reports the conditional power."
    )


def _size(design: Design) -> str:
    first = design.subgroups[0]
    return (
        f"With {effect_words(design.method, design.effect)} in {first}, and "
        f"{plain(design.events_per_information[0], 3)} events per unit of information, the test in {first} has a "
        f"power of {percent(design.power)}, were it always selected. The probability of each selection, and of "
        "success overall, is found by simulation."
    )
