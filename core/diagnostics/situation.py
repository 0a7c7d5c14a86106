"""What every check is given, and the conventions that the checks share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Ints
from core.data.cohort import Cohort
from core.design.design import Design
from core.monitoring.look import LookResult, followed
from core.problems import Progress
from core.study.methods import METHODS, TRAITS, Method, Traits
from core.study.model import AnalysisPlan
from core.words import counted

# A test raises a concern below this p-value, after allowing for the number of subgroups or arms tested.
LEVEL = 0.05


@dataclass(frozen=True)
class Situation:
    cohort: Cohort
    plan: AnalysisPlan
    design: Design
    earlier: Sequence[LookResult]
    look: LookResult | None  # None where the data allowed no decision
    progress: Progress

    @property
    def method(self) -> Method:
        return self.look.method if self.look else self.plan.method

    @property
    def traits(self) -> Traits:
        return TRAITS[self.method]

    @property
    def guiding(self) -> tuple[Method, ...]:
        """The other methods that have a say in this look's selection."""
        named = () if self.earlier else self.design.keep_if
        return tuple(method for method in METHODS if method in named and method != self.method)

    @property
    def in_use(self) -> tuple[Method, ...]:
        return tuple(dict.fromkeys((self.plan.method, self.method, *self.guiding)))

    @cached_property
    def subgroups(self) -> dict[str, Cohort]:
        """The patients of each subgroup that is still followed."""
        names = followed(self.design, self.earlier)
        return {name: self.cohort.of_subgroup(self.cohort.subgroups.index(name)) for name in names}

    @cached_property
    def followed(self) -> Cohort:
        indices = [self.cohort.subgroups.index(name) for name in self.subgroups]
        return self.cohort.keep(np.isin(self.cohort.subgroup, indices))


class NotChecked(Exception):
    """A check does not apply or cannot be computed. The message says why, and becomes its answer."""


def adjusted(p_value: float, tests: int) -> float:
    """Šidák's allowance for several tests on different patients."""
    return 1 - (1 - p_value) ** tests


def p_text(p_value: float) -> str:
    if p_value < 0.001:
        return "p < 0.001"
    return f"p = {p_value:.3f}" if p_value < 0.1 else f"p = {p_value:.2f}"


def number(value: float, form: str = ".2f") -> str:
    return format(value, "z" + form).replace("-", "−")


def share_of(part: int, whole: int, noun: str = "") -> str:
    """Such as "3 of 40 events (7.5%)"."""
    return f"{part:,} of {counted(whole, noun) if noun else format(whole, ',')}" + (
        f" ({part / whole:.1%})" if part else ""
    )


def by_arm(parts: Ints, wholes: Ints) -> str:
    return (
        f"{share_of(parts[1], wholes[1])} in the experimental arm and "
        f"{share_of(parts[0], wholes[0])} in the control arm"
    )
