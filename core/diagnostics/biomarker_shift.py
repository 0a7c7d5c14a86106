"""Does treatment move the biomarker? If so, θ is not the effect of treatment on survival."""

from core.data.cohort import ARM_NAMES, Cohort
from core.diagnostics.binning import binned_means
from core.diagnostics.findings import Finding, Plot
from core.diagnostics.mixed_model import FEWEST_PER_ARM, ArmDifference, arm_difference
from core.diagnostics.situation import LEVEL, NotChecked, Situation, adjusted, number, p_text
from core.problems import Notice
from core.study.methods import METHOD_NAMES, TRAITS
from core.words import listed

KEY, TITLE = "biomarker-shift", "Does treatment move the biomarker?"


def check(situation: Situation) -> Finding:
    if not len(situation.followed.sample_time):
        raise NotChecked("There are no biomarker samples.")
    tests = {name: found for name, cohort in situation.subgroups.items() if (found := arm_difference(cohort))}
    needs = f"values that vary, and samples after entry from {FEWEST_PER_ARM} patients in each arm"
    if not tests:
        raise NotChecked(f"This cannot be tested yet: it needs {needs}.")
    p_values = {name: adjusted(test.p_value, len(tests)) for name, test in tests.items()}
    moved = [name for name in tests if p_values[name] < LEVEL]
    notices: tuple[Notice, ...] = ()
    if moved:
        sizes = " ".join(_size(name, tests[name], p_values[name]) for name in moved)
        message = f"The arms' biomarkers differ after entry. {sizes} {_meaning(situation)}"
        answer = f"Yes. {message}"
        # A free selection hopes for this, and it is a concern only for a method that it would mislead.
        if not situation.design.traits.free_selection or _misled(situation):
            notices = (Notice("treatment-moves-biomarker", message, situation.traits.at_given_level),)
    else:
        where = listed(f"{name} ({p_text(p_value)})" for name, p_value in p_values.items())
        answer = (
            f"There is no clear sign of it: after entry, the arms do not differ in level or slope beyond "
            f"chance in {where}. A small difference could still be missed."
        )
    if untested := [name for name in situation.subgroups if name not in tests]:
        answer += f" {listed(untested)} could not be tested: that needs {needs}."
    plots = tuple(_plot(name, situation.subgroups[name]) for name in tests)
    return Finding(KEY, TITLE, answer, notices, plots)


def _misled(situation: Situation) -> list[str]:
    return [METHOD_NAMES[method] for method in situation.guiding if TRAITS[method].at_given_level]


def _size(name: str, test: ArmDifference, p_value: float) -> str:
    text = f"In {name}, experimental minus control is {number(test.level, '.3g')} at {test.time:.2g} years"
    if test.slope is not None:
        text += f", and changes by {number(test.slope, '.3g')} a year"
    return f"{text} ({p_text(p_value)})."


def _meaning(situation: Situation) -> str:
    if situation.design.traits.free_selection:
        text = "This does the log-rank test no harm: it compares survival alone, however treatment works."
        if misled := _misled(situation):
            text += (
                f" But the selection also rests on {listed(misled)}. An effect at a given biomarker level "
                "leaves out any benefit of lowering the biomarker."
            )
        return text
    if not situation.traits.at_given_level:
        return (
            f"The method that decides, {METHOD_NAMES[situation.method]}, includes any benefit that works "
            "through the biomarker. The conditional score and Cox with biomarker leave that part out."
        )
    return (
        "θ compares patients at the same biomarker level. So it leaves out any benefit of lowering the "
        "biomarker, and a drug that only raises the measured value can seem to help. Read it beside the "
        "plain Cox hazard ratio; the joint model (rmst) estimates the whole effect on survival."
    )


def _plot(name: str, cohort: Cohort) -> Plot:
    owner, series = cohort.sample_patient, []
    for arm, label in enumerate(ARM_NAMES):
        own = cohort.arm[owner] == arm
        time, value = cohort.sample_time[own], cohort.sample_value[own]
        series.append(binned_means(label.capitalize(), time, value, owner[own], 8, arm))
    return Plot(f"{name}: patients still sampled", "Years from entry", "Mean biomarker", tuple(series))
