"""A treatment effect in one population, and how subgroups' effects combine."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from core.estimation.signature import FEWEST_EVENTS, OK, STATUS_NAMES, TOO_FEW_EVENTS
from core.study.methods import TRAITS, Method, benefit_sign
from core.study.populations import members, pooled, populations


@dataclass(frozen=True)
class Response:
    """The arms' difference in the biomarker within the response window, given its baseline."""

    estimate: float | None  # experimental less control, on the analysis scale
    se: float | None
    z: float | None  # positive in the better direction
    patients: int | None = None  # with a sample in the window
    left_out: tuple[int, int] | None = None  # with none: in the control arm, and in the experimental arm


@dataclass(frozen=True)
class Estimate:
    """Only the status "ok" has an estimate: a log hazard ratio, or for `rmst` a difference in years."""

    method: Method
    status: str
    events: int
    patients: int | None = None  # typed summaries have no patients
    events_used: int | None = None
    estimate: float | None = None
    se: float | None = None
    association: float | None = None
    error_variance: float | None = None
    model: dict[str, float | list[float] | None] | None = None  # rmst: the joint model's parameters
    model_se: dict[str, float | list[float] | None] | None = None
    advice: str = ""  # why there is no estimate, and what to try
    # A score test's own statistic, positive for benefit, and its variance. They exist with no estimate too:
    # under separation they give Z, and with too few events they still count in a union.
    score: float | None = None
    score_variance: float | None = None
    response: Response | None = None

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def information(self) -> float | None:
        if self._tested:
            return self.score_variance
        return None if self.se is None else self.se**-2

    @property
    def z(self) -> float | None:
        """Positive for benefit, whatever the method."""
        if self._tested and self.score is not None and self.score_variance:
            return self.score / math.sqrt(self.score_variance)
        if self.estimate is None or self.se is None:
            return None
        return benefit_sign(self.method) * self.estimate / self.se

    @property
    def _tested(self) -> bool:
        return bool(self.score_variance) and self.status != STATUS_NAMES[TOO_FEW_EVENTS]


def unions_of(subgroups: Sequence[str], present: Collection[str]) -> dict[str, list[int]]:
    """Each population whose subgroups are all present, with their places. Single subgroups come first."""
    every = {
        subgroups[inside[0]] if len(inside := members(mask)) == 1 else name: inside
        for name, mask in populations(subgroups).items()
    }
    return {name: inside for name, inside in every.items() if all(subgroups[j] in present for j in inside)}


def with_unions(
    estimates: Mapping[str, Estimate], subgroups: Sequence[str], prevalence: Sequence[float]
) -> dict[str, Estimate]:
    """The subgroups' estimates, followed by those of every union that they can form.

    A union that is among `estimates` already, as from `fit_populations`, stays as it is.
    """
    return {
        name: estimates.get(name)
        or combine([estimates[subgroups[j]] for j in inside], [prevalence[j] for j in inside])
        for name, inside in unions_of(subgroups, estimates).items()
    }


def combine(parts: Sequence[Estimate], prevalence: Sequence[float]) -> Estimate:
    """A union of subgroups. Scores add up; other effects are weighted by their prevalences in the design."""
    union = Estimate(
        method=parts[0].method,
        status=next((part.status for part in parts if not part.ok), STATUS_NAMES[OK]),
        events=sum(part.events for part in parts),
        patients=_total([part.patients for part in parts]),
        events_used=_total([part.events_used for part in parts]),
    )
    if TRAITS[union.method].score_test:
        return _with_summed_scores(union, parts)
    if not union.ok:
        return union
    effects, informations = [part.estimate for part in parts], [part.information for part in parts]
    estimate, information = pooled(prevalence, effects, informations, 2 ** len(parts) - 1)
    return replace(union, estimate=estimate, se=information**-0.5)


def _with_summed_scores(union: Estimate, parts: Sequence[Estimate]) -> Estimate:
    """With no patients to solve for, the estimate is the first Newton step from 0."""
    score = variance = 0.0
    for part in parts:
        if part.score is not None and part.score_variance is not None:
            score, variance = score + part.score, variance + part.score_variance
        elif part.estimate is not None and part.se is not None:
            score, variance = score - part.estimate / part.se**2, variance + part.se**-2
    union = replace(union, score=score, score_variance=variance)
    if variance == 0 or union.events < FEWEST_EVENTS:
        return replace(union, status=STATUS_NAMES[TOO_FEW_EVENTS])
    return replace(union, status=STATUS_NAMES[OK], estimate=-score / variance, se=variance**-0.5)


def _total(counts: Sequence[int | None]) -> int | None:
    return None if None in counts else sum(count or 0 for count in counts)
