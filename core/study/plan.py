"""A study's plan: checked once, with every default spelled out, and trusted from then on."""

import math
from itertools import pairwise

from core.problems import InputError
from core.study.methods import TRAITS, Method, fallbacks_for
from core.study.model import AnalysisPlan


def fallback_of(plan: AnalysisPlan) -> Method | None:
    if plan.fallback is None:
        return TRAITS[plan.method].usual_fallback
    # A method that has failed would fail again as its own fallback.
    if plan.fallback == "none" or plan.fallback == plan.method:
        return None
    if plan.fallback not in fallbacks_for(plan.method):
        raise InputError(
            f'"{plan.fallback}" cannot be the fallback of "{plan.method}": one estimates a log hazard ratio '
            'and the other a difference in years. Choose a method on the same scale, or "none".',
            "analysis.fallback",
        )
    return plan.fallback


def check_settings(plan: AnalysisPlan, method: Method) -> None:
    """Check the keys of [analysis] that this method reads."""
    read = TRAITS[method].settings
    if "horizon" in read and not plan.horizon > 0:
        raise InputError("The horizon must be a number of years above 0.", "analysis.horizon")
    if "knots" in read and not all(before < after for before, after in pairwise((0, *plan.knots, math.inf))):
        raise InputError(
            "The knots must be numbers of years above 0, each larger than the one before.", "analysis.knots"
        )
