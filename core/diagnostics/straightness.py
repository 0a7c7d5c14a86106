"""Are the patients' trajectories straight lines, and how many samples were not detected?"""

import numpy as np
from scipy.special import stdtr

from core.arrays import Floats, Ints
from core.data.cohort import ARM_NAMES, Cohort
from core.diagnostics.binning import binned_means
from core.diagnostics.findings import Finding, Guide, Plot
from core.diagnostics.situation import (
    LEVEL,
    NotChecked,
    Situation,
    adjusted,
    by_arm,
    p_text,
    share_of,
)
from core.problems import Notice
from core.study.methods import TRAITS, needs_samples
from core.units import SAME_TIME
from core.words import listed

KEY, TITLE = "straightness", "Are the biomarker trajectories straight?"

LARGEST_SHARE_NOT_DETECTED = 0.1
FEWEST_PATIENTS = 4


def check(situation: Situation) -> Finding:
    if not len(situation.followed.sample_time):
        raise NotChecked("There are no biomarker samples.")
    cohort = with_three_times(situation.followed)
    tests = bend_tests(cohort)
    p_values = {arm: adjusted(p_value, len(tests)) for arm, (_, p_value) in tests.items()}
    notices = []
    if bent := [arm for arm in tests if p_values[arm] < LEVEL]:
        ways = {arm: "upward" if tests[arm][0] > 0 else "downward" for arm in bent}
        where = listed(f"{ways[arm]} in the {ARM_NAMES[arm]} arm ({p_text(p_values[arm])})" for arm in bent)
        advice, matters = _about_a_bend(situation)
        message = f"The trajectories bend {where}. {advice}"
        if matters:
            notices.append(Notice("trajectories-bend", message))
        answer = f"No. {message}"
    elif tests:
        where = listed(f"the {ARM_NAMES[arm]} arm ({p_text(p_value)})" for arm, p_value in p_values.items())
        answer = f"There is no clear sign of a bend in {where}."
    else:
        answer = f"A test of a bend needs {FEWEST_PATIENTS} patients in one arm with samples at three times."

    sentence, many = _not_detected(situation)
    if many:
        notices.append(Notice("many-not-detected", sentence))
    plots = (_plot(cohort),) if tests else ()
    return Finding(KEY, TITLE, f"{answer} {sentence}", tuple(notices), plots, checked=bool(tests) or many)


def _about_a_bend(situation: Situation) -> tuple[str, bool]:
    """What it means for this analysis, and whether that is a concern."""
    used = [TRAITS[method] for method in situation.in_use]
    if not any(traits.corrects_error for traits in used):
        joint = any(traits.joint_model for traits in used)
        if joint and situation.plan.trajectory == "response":
            return "The joint model allows for a bend, since it has the early response.", False
        if not joint and situation.design.traits.free_selection:
            return "That does no harm: neither the log-rank test nor the response assumes a line.", False
    advice = (
        "The conditional score and the straight-line joint model take a bend for measurement error. If the "
        "biomarker falls and then regrows, the joint model with the early response can follow it (set "
        'analysis.trajectory to "response"). Another transform may also straighten the trajectories; '
        "neither Cox model assumes a line."
    )
    return advice, True


def with_three_times(cohort: Cohort) -> Cohort:
    """The patients whose samples can show a bend."""
    owner = cohort.sample_patient
    later = (np.diff(cohort.sample_time) > SAME_TIME) & (np.diff(owner) == 0)
    return cohort.keep(np.bincount(owner[1:][later], minlength=len(cohort)) >= 2)


def bend_tests(cohort: Cohort) -> dict[int, tuple[float, float]]:
    """By arm, the mean bend and its p-value: a t-test with one value from each patient.

    That value is the part of the patient's residuals along t². On a straight line it is pure
    measurement error, with the same variance for everyone, whenever their samples end.
    """
    owner, time = cohort.sample_patient, cohort.sample_time
    curve = off_line(_centred(time, owner) ** 2, time, owner)
    along = np.bincount(owner, curve * off_line(cohort.sample_value, time, owner))
    bends = along / np.sqrt(np.bincount(owner, curve**2))
    tests = {}
    for arm in (0, 1):
        own = bends[cohort.arm == arm]
        if len(own) >= FEWEST_PATIENTS:
            rounding = 1e-12 * np.abs(cohort.sample_value).max() + 1e-300
            t = own.mean() / (own.std(ddof=1) / np.sqrt(len(own)) + rounding)
            tests[arm] = float(own.mean()), float(2 * stdtr(len(own) - 1, -abs(t)))
    return tests


def off_line(value: Floats, time: Floats, owner: Ints) -> Floats:
    """Residuals from each patient's least-squares line."""
    time, value = _centred(time, owner), _centred(value, owner)
    return value - time * (np.bincount(owner, time * value) / np.bincount(owner, time**2))[owner]


def _centred(value: Floats, owner: Ints) -> Floats:
    return value - (np.bincount(owner, value) / np.bincount(owner))[owner]


def _not_detected(situation: Situation) -> tuple[str, bool]:
    cohort = situation.followed
    arm = cohort.arm[cohort.sample_patient]
    samples, missed = np.bincount(arm, minlength=2), np.bincount(arm[~cohort.sample_detected], minlength=2)
    if not missed.any():
        return "No sample is marked as not detected.", False
    sentence = (
        f"The biomarker was not detected in {share_of(missed.sum(), samples.sum(), 'sample')}: "
        f"{by_arm(missed, samples)}."
    )
    if situation.traits.joint_model and situation.plan.below_limit == "censored":
        return f"{sentence} The joint model takes these as lying below the limit.", False
    if situation.traits.score_test and not any(map(needs_samples, situation.guiding)):
        return f"{sentence} Their stand-in value can affect the selection, but the test stays valid.", False
    many = bool(np.any(missed > LARGEST_SHARE_NOT_DETECTED * samples))
    if many:
        sentence += " All of these take one stand-in value. See whether another value changes the result."
    return sentence, many


def _plot(cohort: Cohort) -> Plot:
    owner, series = cohort.sample_patient, []
    residual = off_line(cohort.sample_value, cohort.sample_time, owner)
    for arm, label in enumerate(ARM_NAMES):
        own = cohort.arm[owner] == arm
        means = binned_means(label.capitalize(), cohort.sample_time[own], residual[own], owner[own], 10, arm)
        if means.x:
            series.append(means)
    title = "Residuals from each patient's line"
    return Plot(title, "Years from entry", "Mean residual", tuple(series), (Guide("y", 0.0),))
