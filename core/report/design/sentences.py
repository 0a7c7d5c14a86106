"""A design in the sentences that come first."""

from core.design.design import Design
from core.report.numbers import fixed, percent, plain
from core.report.sentences import effect_words, statistic_label
from core.study.methods import RESPONSE, SURVIVAL_TEST
from core.study.populations import population_words
from core.words import listed


def design_headline(design: Design) -> str:
    first, *middle, last = (f"{events:,}" for events in design.events)
    between = f"look again at {listed(middle)}, " if middle else ""
    finish = f"finish at {last} in the selected population"
    return f"Select at {first} events in {design.subgroups[0]}, {between}and {finish}."


def design_detail(design: Design) -> str:
    first, effect = design.subgroups[0], effect_words(design.method, design.effect)
    if design.traits.free_selection:
        return (
            f"A subgroup stays if {keep_rule(design)}. The log-rank test of survival then makes the claim, in "
            f"{listed(map(population_words, design.candidates), 'or')}. With {effect} in {first}, its test has a "
            f"power of {percent(design.power)}, were it always selected. The chance of success overall also "
            "depends on the selection, and comes from simulation."
        )
    assumed = "assumed to be " if design.power_assumed else ""
    return (
        f"A subgroup stays if its Z is above {fixed(design.threshold)}. With {effect} in {first} and no effect "
        f"elsewhere, {first} alone is selected in {percent(design.selection[first])} of trials, and the power is "
        f"then {assumed}{percent(design.power)}. The overall chance of success is "
        f"{percent(design.overall_power)}.{_nominal(design)}"
    )


def _nominal(design: Design) -> str:
    """With a leading space. The study does not say which design the value was found for."""
    if design.nominal_alpha is None:
        return ""
    alpha = plain(design.alpha)
    spent = f"a nominal α of {plain(design.nominal_alpha)}, to hold the real one at {alpha}"
    if design.nominal_alpha == design.alpha:
        spent = f"α = {alpha} itself, which the plan takes to need no correction"
    return (
        f" The boundaries spend {spent}. That holds only for the design and scenario that it was found for, so "
        "find it again after any change."
    )


def keep_rule(design: Design) -> str:
    """Completes "a subgroup stays if"."""
    parts = (f"its Z for {_statistic(name)} is above {fixed(z, 3)}" for name, z in design.keep_if.items())
    return listed(parts, "or")


def _statistic(name: str) -> str:
    plain_words = {SURVIVAL_TEST: "survival (log-rank)", RESPONSE: "the biomarker's response"}
    return plain_words.get(name) or f"the method “{statistic_label(name)}”"
