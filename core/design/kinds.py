"""Each kind of design behind one interface: a checked plan and an effect give a solved design."""

from collections.abc import Callable

from core.design.design import Design
from core.design.guided.solve import solve_guided
from core.design.threshold.solve import solve_threshold
from core.study.methods import Kind
from core.study.plan import TrialPlan

_SOLVERS: dict[Kind, Callable[[TrialPlan, float], Design]] = {
    "threshold": solve_threshold,
    "guided": solve_guided,
}


def solve_design(plan: TrialPlan, effect: float) -> Design:
    """The design that finds a benefit `effect` in the first subgroup."""
    return _SOLVERS[plan.kind](plan, effect)
