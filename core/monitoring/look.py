"""What a look found and decided, and the inference after it, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.problems import Notice
from core.study.methods import Method

Decision = Literal["continue", "efficacy", "futility"]


@dataclass(frozen=True)
class Interval:
    """An estimate and its 95% limits, on the estimate's own scale. None is "not estimable"."""

    estimate: float | None
    lower: float | None
    upper: float | None


class NoDecision(Exception):
    """The estimates allow no decision. The message is a clause that says why."""


@dataclass(frozen=True)
class Guidance:
    """What may steer a free selection, beside the estimates that decide."""

    others: Mapping[str, Mapping[str, float | None]] = field(default_factory=dict)  # Z by method and subgroup
    keep: tuple[str, ...] | None = None  # the committee's own choice
    reason: str = ""


@dataclass(frozen=True)
class GuidedSelection:
    """Why the guided design's first look kept or dropped each subgroup."""

    statistics: dict[str, dict[str, float | None]]  # by subgroup, the Z of each statistic of `keep_if`
    by_rule: tuple[str, ...]  # the subgroups that the plan's rule keeps
    kept: tuple[str, ...]  # the same, or the committee's own; the selected population lies within them
    reason: str | None = None  # the committee's, if it chose

    @property
    def guidance(self) -> Guidance:
        """For taking the look again, with the other methods' Z and the committee's choice as they were."""
        keys = next(iter(self.statistics.values()))
        others = {key: {name: found[key] for name, found in self.statistics.items()} for key in keys}
        return Guidance(others, None if self.reason is None else self.kept, self.reason or "")


@dataclass(frozen=True)
class LookResult:
    """All that later looks need of this one. A bound that does not exist is None."""

    number: int  # from 1
    method: Method  # the one that decided: the fallback, if that was used
    populations: dict[str, Estimate]  # the subgroups still followed, and their unions
    selected: str  # a population's name, or "none"
    kept: tuple[str, ...]  # the subgroups in it
    z: float | None
    efficacy: float | None
    futility: float | None
    alpha_spent: float  # up to and including this look
    beta_spent: float
    decision: Decision
    last: bool  # no look can follow, and all the α that was left is spent
    irregular: bool
    spending_time: float
    information: dict[str, float]  # what the boundaries used: observed, or predicted if not selected
    events: int  # in the first subgroup at the first look; later, in the selected population
    planned_events: int
    may_go_on: bool  # it continues, or it stopped only for non-binding futility
    notices: tuple[Notice, ...] = ()
    guided_selection: GuidedSelection | None = None
    repeated_interval: Interval | None = None  # in the guided design; its estimate is not adjusted


@dataclass(frozen=True)
class ConditionalPower:
    planned: float
    observed: float
    planned_benefit: float
    observed_benefit: float
    benefit: tuple[float, ...]  # a curve over the true benefit in the selected population
    power: tuple[float, ...]


@dataclass(frozen=True)
class Inference:
    """Of a trial that has stopped with a population selected."""

    p_value: float
    rejected: bool
    naive: Interval
    adjusted: Interval | None  # None after an irregular look, and in the guided design
    notices: tuple[Notice, ...] = ()


def followed(design: Design, earlier: Sequence[LookResult]) -> tuple[str, ...]:
    """The subgroups that the next look needs."""
    return earlier[0].kept if earlier else design.subgroups
