"""A treatment effect in one population, and how subgroups' effects combine."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.study.methods import Method, benefit_sign
from core.study.populations import members, populations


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
    # A score test's own statistic, positive for benefit, and its variance. They can exist with no estimate.
    score: float | None = None
    score_variance: float | None = None
    response: Response | None = None

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def information(self) -> float | None:
        if self.score_variance is not None:
            return self.score_variance
        return None if self.se is None else self.se**-2

    @property
    def z(self) -> float | None:
        """Positive for benefit, whatever the method."""
        if self.score is not None and self.score_variance:
            return self.score / math.sqrt(self.score_variance)
        if self.estimate is None or self.se is None:
            return None
        return benefit_sign(self.method) * self.estimate / self.se


def combine(parts: Sequence[Estimate], prevalence: Sequence[float]) -> Estimate:
    """The effect in a union of subgroups, weighted by their prevalences in the design."""
    status = next((part.status for part in parts if not part.ok), "ok")
    estimate = se = None
    if status == "ok":
        weighted = [(share / sum(prevalence), part) for share, part in zip(prevalence, parts, strict=True)]
        estimate = sum(weight * (part.estimate or 0.0) for weight, part in weighted)
        se = math.hypot(*(weight * (part.se or 0.0) for weight, part in weighted))
    return Estimate(
        method=parts[0].method,
        status=status,
        events=sum(part.events for part in parts),
        patients=_total([part.patients for part in parts]),
        events_used=_total([part.events_used for part in parts]),
        estimate=estimate,
        se=se,
    )


def with_unions(
    estimates: Mapping[str, Estimate], subgroups: Sequence[str], prevalence: Sequence[float]
) -> dict[str, Estimate]:
    """The subgroups' estimates, followed by those of every union that they can form."""
    result = {}
    for name, mask in populations(subgroups).items():
        inside = members(mask)
        if all(subgroups[j] in estimates for j in inside):
            parts = [estimates[subgroups[j]] for j in inside]
            result[name] = parts[0] if len(parts) == 1 else combine(parts, [prevalence[j] for j in inside])
    return result


def _total(counts: Sequence[int | None]) -> int | None:
    return None if None in counts else sum(count or 0 for count in counts)
