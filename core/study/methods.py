"""What the analysis plan says about methods: their scale, their sign and the fallback."""

from core.problems import InputError
from core.study.model import AnalysisPlan, Method


def benefit_sign(method: str) -> float:
    """The sign of an estimate that means benefit: a longer RMST, or a lower log hazard."""
    return 1.0 if method == "rmst" else -1.0


def needs_samples(method: str) -> bool:
    return method != "cox"


def fallback_of(plan: AnalysisPlan) -> Method | None:
    if plan.fallback is None:
        return "cox-biomarker" if plan.method == "conditional-score" else None
    # A method that has failed would fail again as its own fallback.
    if plan.fallback == "none" or plan.fallback == plan.method:
        return None
    if benefit_sign(plan.fallback) != benefit_sign(plan.method):
        raise InputError(
            f'"{plan.fallback}" cannot be the fallback of "{plan.method}": one estimates a log hazard ratio '
            'and the other a difference in years. Choose a method on the same scale, or "none".',
            "analysis.fallback",
        )
    return plan.fallback
