"""The words for populations and effects, which every subject shares."""

from core.report.numbers import fixed, ratio
from core.study.populations import FULL, NONE


def population_label(name: str) -> str:
    return {FULL: "Full population", NONE: "None"}.get(name, name)


def effect_words(method: str, benefit: float) -> str:
    """A true effect on the method's own scale, such as "a hazard ratio of 0.61"."""
    if benefit == 0:
        return "no effect"
    if method == "rmst":
        return f"an RMST difference of {fixed(benefit, 3)} years"
    return f"a hazard ratio of {ratio(-benefit)}"
