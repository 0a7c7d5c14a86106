"""Checks of the table [analysis], each with the key to change."""

import math
from collections.abc import Iterable
from itertools import pairwise

from core.problems import InputError
from core.study.methods import TRAITS, Kind, Method, deciding_methods
from core.study.model import AnalysisPlan
from core.words import listed


def check_analysis(plan: AnalysisPlan, kind: Kind, methods: Iterable[Method]) -> None:
    if plan.method not in deciding_methods(kind):
        choices = listed([f'"{method}"' for method in deciding_methods(kind)], "or")
        raise InputError(
            f'The {kind} design cannot decide by "{plan.method}". Choose the method {choices}, or the '
            f"{TRAITS[plan.method].decides_in} design.",
            "analysis.method",
        )
    for method in methods:
        check_settings(plan, method)


def check_settings(plan: AnalysisPlan, method: Method) -> None:
    """Check the keys that this method reads."""
    window, columns = (
        plan.response_window,
        [name.strip().casefold() for name in (*plan.strata, *plan.covariates)],
    )
    rules = {
        "horizon": (plan.horizon > 0, "The horizon must be a number of years above 0."),
        "knots": (
            all(before < after for before, after in pairwise((0, *plan.knots, math.inf))),
            "The knots must be numbers of years above 0, each larger than the one before.",
        ),
        "response_weeks": (
            plan.trajectory == "line" or 0.1 <= plan.response_weeks <= 520,
            "The early response must take from 0.1 to 520 weeks, such as 8.",
        ),
        "response_window": (
            len(window) == 2 and 0 < window[0] <= window[1],
            "Give the first and the last week of the response window, in rising order and after entry, such as 4, 13.",
        ),
        "baseline_days": (
            plan.baseline_days < 7 * min(window, default=math.inf),
            "The baseline must end before the response window starts. Lower its days, or start the window later.",
        ),
        "strata": (
            all(name.strip() for name in plan.strata),
            "A stratum has no column. Name one, or remove it.",
        ),
        "covariates": (
            all(columns) and len(set(columns)) == len(columns),
            "Name each column once, as either a stratum or a covariate.",
        ),
    }
    for key, (holds, message) in rules.items():
        if key in TRAITS[method].settings and not holds:
            raise InputError(message, f"analysis.{key}")
