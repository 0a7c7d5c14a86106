"""The statistical methods of a design, in paragraphs for a protocol."""

from core.design.design import Design
from core.report.numbers import fixed, percent
from core.report.sentences import effect_words
from core.study.methods import Method
from core.study.model import AnalysisPlan, Spending
from core.study.plan import fallback_of
from core.version import __version__
from core.words import listed

REFERENCE = (
    "Burdon, Baird and Jaki (2024). Adaptive enrichment trial designs using joint modeling of longitudinal "
    "and time-to-event data. doi 10.1177/09622802241287711; arXiv 2301.10640."
)


def methods_paragraphs(design: Design, plan: AnalysisPlan) -> list[str]:
    parts = (_outline(design), _estimation(plan), _selection(design), _stopping(design), _size(design))
    return [*parts, _inference()]


def _outline(design: Design) -> str:
    groups = listed(
        [f"{name} ({percent(s)})" for name, s in zip(design.subgroups, design.prevalence, strict=True)]
    )
    return (
        f"The trial has an adaptive enrichment design with up to {design.looks} analyses, following Burdon, "
        f"Baird and Jaki (2024). Its {len(design.subgroups)} disjoint subgroups, with their assumed prevalences, "
        f"are {groups}. Benefit is expected in {design.subgroups[0]}."
    )


def _estimation(plan: AnalysisPlan) -> str:
    fallback = fallback_of(plan)
    failure = "that analysis makes no decision"
    if fallback:
        failure = f"that analysis and all later ones use, in every subgroup, {_estimator(fallback, plan)}"
    return (
        f"In each subgroup the effect of treatment is {_estimator(plan.method, plan)}. If this gives no estimate "
        f"in a subgroup that an analysis needs, {failure}. The effect in a union of subgroups is the mean of "
        "theirs, weighted by the assumed prevalences. Z is the estimate over its standard error, signed so that "
        "benefit is positive."
    )


def _estimator(method: Method, plan: AnalysisPlan) -> str:
    ties = f"{plan.ties.capitalize()}'s rule for ties"
    if method == "cox":
        return f"the log hazard ratio from a Cox model with treatment alone, with {ties}"
    if method == "cox-biomarker":
        return (
            "the log hazard ratio from a Cox model with treatment and the latest biomarker value as a "
            f"time-varying covariate, with {ties}"
        )
    if method == "conditional-score":
        return (
            "the log hazard ratio at a given true biomarker level, estimated by the conditional score of Tsiatis "
            "and Davidian (2001) with a straight trajectory for each patient, normal measurement error and a "
            "leave-one-out sandwich variance"
        )
    knots = listed([f"{knot:g}" for knot in plan.knots])
    hazard = (
        f"a baseline hazard that is constant between knots (in years: {knots})"
        if knots
        else "a constant baseline hazard"
    )
    return (
        f"the difference in restricted mean survival time (RMST) up to {plan.horizon:g} years, from a joint model "
        "fitted by maximum likelihood, with a random intercept and slope for the biomarker, an effect of "
        f"treatment on that slope and on the hazard, {hazard}, and a delta-method standard error"
    )


def _selection(design: Design) -> str:
    return (
        f"The first analysis takes place at {design.events[0]:,} events in {design.subgroups[0]}. Each subgroup "
        f"whose Z exceeds {fixed(design.threshold, 3)} is kept, and from then on only their union is recruited "
        "and tested. If none is kept, the trial stops. This selection is binding. Unless the trial has stopped, "
        f"it is analysed again at {listed([f'{events:,}' for events in design.events[1:]])} events in the "
        "selected population."
    )


def _stopping(design: Design) -> str:
    def bounds(values: tuple[float | None, ...]) -> str:
        return listed(["none" if value is None else fixed(value, 3) for value in values])

    futility = "There is no futility boundary before the last analysis."
    if design.futility_rule != "none":
        role = (
            "They are binding, and enter the efficacy boundaries"
            if design.futility_rule == "binding"
            else "They are non-binding: the efficacy boundaries ignore them, so the trial may go on past them"
        )
        futility = (
            f"Futility boundaries spend the type II error {_spending(design.beta_spending)}, given that "
            f"{design.subgroups[0]} alone is selected, and are planned as {bounds(design.futility)}. {role}."
        )
    return (
        f"Efficacy boundaries spend a one-sided α of {design.alpha:g} under the global null hypothesis, summed "
        f"over every possible selection, {_spending(design.alpha_spending)}. On the Z scale they are planned as "
        f"{bounds(design.efficacy)}. {futility} At each analysis the boundaries are recomputed from the observed "
        f"information, of a planned maximum of {fixed(design.max_information)} in the full population, and the "
        "last analysis spends the α that is left. If the method changes or the information fails to grow between "
        "analyses, a Bonferroni boundary is used from then on, with no futility boundary before the last analysis."
    )


def _spending(spending: Spending) -> str:
    if spending.family == "custom":
        return f"in the cumulative shares {listed([f'{share:g}' for share in spending.cumulative or ()])}"
    parameter = f"{2 if spending.parameter is None else spending.parameter:g}".replace("-", "−")
    return {
        "power": f"by the power function with exponent {parameter}",
        "obrien-fleming": "by the Lan–DeMets function of O'Brien–Fleming type",
        "pocock": "by the Lan–DeMets function of Pocock type",
        "hwang-shih-decani": f"by the Hwang–Shih–DeCani function with parameter {parameter}",
    }[spending.family]


def _size(design: Design) -> str:
    first = design.subgroups[0]
    per_unit = listed(
        [
            f"{m:.3g} in {name}"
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


def _inference() -> str:
    return (
        "Once the trial stops with a population selected, the p-value follows the stage-wise ordering. A "
        "median-unbiased estimate and a 95% confidence interval, conditional on the selection, are reported "
        "beside the naive ones. Events reported after the stop enter a supplementary analysis, which does not "
        f"change the decision. The calculations use JointEnrich {__version__}."
    )
