"""Does the effect of treatment stay the same over time? The test of Grambsch and Therneau (1994)."""

import math
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.diagnostics.binning import binned_means
from core.diagnostics.findings import Finding, Guide, Plot
from core.diagnostics.residuals import residuals_of
from core.diagnostics.situation import LEVEL, NotChecked, Situation, adjusted, p_text
from core.estimation.fit import fit_subgroup
from core.problems import Notice
from core.study.methods import METHOD_NAMES, TRAITS, Method
from core.study.model import AnalysisPlan
from core.words import listed

KEY, TITLE = "proportional-hazards", "Are the hazards proportional?"

FEWEST_EVENTS = 8


@dataclass(frozen=True)
class Trend:
    z: float  # positive if the hazard ratio rises with time
    estimate: float
    times: Floats
    local: Floats  # at each event, a noisy estimate of θ at that time

    @property
    def p_value(self) -> float:
        return math.erfc(abs(self.z) / math.sqrt(2))


def trend_of(cohort: Cohort, method: Method) -> Trend | None:
    """Scaled Schoenfeld residuals of the arm against the ranks of the event times."""
    fit = fit_subgroup(cohort, method, AnalysisPlan())
    if fit.estimate is None or fit.se is None:
        return None
    found = residuals_of(cohort, fit)
    times, count = found.times, len(found.times)
    if count < FEWEST_EVENTS or times[0] == times[-1]:
        return None
    rank = (np.searchsorted(times, times, "left") + np.searchsorted(times, times, "right") - count) / 2
    z = rank @ found.schoenfeld / (fit.se * math.sqrt(rank @ rank / count))
    return Trend(float(z), fit.estimate, times, fit.estimate + count * found.schoenfeld)


def check(situation: Situation) -> Finding:
    # Hazards that are proportional at a given biomarker level are not so with the biomarker left out.
    method = situation.traits.hazards_checked_by
    trends = {
        name: found for name, cohort in situation.subgroups.items() if (found := trend_of(cohort, method))
    }
    needs = f"an estimate by {METHOD_NAMES[method]} from {FEWEST_EVENTS} events or more"
    if not trends:
        raise NotChecked(f"This cannot be tested yet: it needs {needs}.")
    p_values = {name: adjusted(trend.p_value, len(trends)) for name, trend in trends.items()}
    subject = "hazard ratio" + " at a given biomarker level" * TRAITS[method].at_given_level
    notices: tuple[Notice, ...] = ()
    if drifting := [name for name in trends if p_values[name] < LEVEL]:
        where = listed(
            f"{'rises' if trends[name].z > 0 else 'falls'} with time in {name} ({p_text(p_values[name])})"
            for name in drifting
        )
        message = (
            f"The {subject} {where}. The estimate is then an average over the follow-up so far, and may "
            "drift at later looks. Look at the Kaplan–Meier curves."
        )
        if situation.traits.score_test:
            message += " The log-rank test is still a valid test of equal survival, but may have less power."
        answer, notices = f"No. {message}", (Notice("hazards-not-proportional", message),)
    else:
        where = listed(f"{name} ({p_text(p_value)})" for name, p_value in p_values.items())
        answer = f"There is no clear sign that the {subject} changes with time in {where}."
    if untested := [name for name in situation.subgroups if name not in trends]:
        answer += f" {listed(untested)} could not be tested: that needs {needs}."
    return Finding(KEY, TITLE, answer, notices, tuple(_plot(name, trend) for name, trend in trends.items()))


def _plot(name: str, trend: Trend) -> Plot:
    count = len(trend.times)
    means = binned_means("", trend.times, trend.local, np.arange(count), min(6, max(2, count // 10)))
    guides = (Guide("y", trend.estimate, "Overall"), Guide("y", 0.0))
    return Plot(f"{name}: the effect over time", "Years from entry", "Log hazard ratio", (means,), guides)
