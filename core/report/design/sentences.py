"""A design in the sentences that come first."""

from core.design.design import Design
from core.report.numbers import fixed, percent
from core.report.sentences import effect_words
from core.words import listed


def design_headline(design: Design) -> str:
    first, *middle, last = (f"{events:,}" for events in design.events)
    between = f"look again at {listed(middle)}, " if middle else ""
    finish = f"finish at {last} in the selected population"
    return f"Select at {first} events in {design.subgroups[0]}, {between}and {finish}."


def design_detail(design: Design) -> str:
    first, assumed = design.subgroups[0], "assumed to be " if design.power_assumed else ""
    return (
        f"A subgroup stays if its Z is above {fixed(design.threshold)}. With "
        f"{effect_words(design.method, design.effect)} in {first} and no effect elsewhere, {first} alone is "
        f"selected in {percent(design.selection[first])} of trials, and the power is then {assumed}"
        f"{percent(design.power)}. The overall chance of success is {percent(design.overall_power)}."
    )
