"""The words for populations and effects, which every subject shares."""

from core.report.numbers import fixed, ratio
from core.study.methods import RESPONSE, TRAITS, Method, is_ratio
from core.study.populations import FULL, NONE

# Each arm's name and series number, in the order in which they are listed.
ARMS = {1: ("Experimental", 0), 0: ("Control", 1)}
GIVEN_LEVEL = "at a given biomarker level"
GIVEN_LEVEL_MEANING = (
    f"A hazard ratio {GIVEN_LEVEL} compares patients whose biomarker is the same. It leaves out any benefit "
    "that comes through the biomarker, and does not by itself show longer survival."
)
RATE_TIP = (
    "Patients a week from now on, in the subgroups that still recruit. Use 0 once recruitment has closed."
)


def population_label(name: str) -> str:
    return {FULL: "Full population", NONE: "None"}.get(name, name)


def statistic_label(name: str) -> str:
    """Of a statistic that may keep a subgroup: a method's Z, or the response's."""
    labels: dict[str, str] = {method: traits.label for method, traits in TRAITS.items()}
    return (labels | {RESPONSE: "Biomarker response"})[name]


def given_level(method: Method) -> str:
    """The words that follow "hazard ratio" for this method, with their leading space, or none."""
    return f" {GIVEN_LEVEL}" if TRAITS[method].at_given_level else ""


def effect_name(method: Method) -> str:
    """What the method estimates, for the middle of a sentence."""
    return f"hazard ratio{given_level(method)}" if is_ratio(method) else "RMST difference in years"


def effect_label(method: Method) -> str:
    """The same, to head a column or to name an axis or a field."""
    return f"Hazard ratio{given_level(method)}" if is_ratio(method) else "RMST difference, years"


def effect_words(method: Method, benefit: float) -> str:
    """A true effect on the method's own scale, such as "a hazard ratio of 0.61"."""
    if benefit == 0:
        return "no effect"
    if is_ratio(method):
        return f"a hazard ratio of {ratio(-benefit)}{given_level(method)}"
    return f"an RMST difference of {fixed(benefit, 3)} years"
