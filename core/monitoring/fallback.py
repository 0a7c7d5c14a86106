"""The estimates that a look decides on: the planned method's, or else the fallback's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from core.estimation.estimate import Estimate
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import METHOD_NAMES, Method
from core.study.model import AnalysisPlan
from core.study.plan import fallback_of


@dataclass(frozen=True)
class Attempt:
    method: Method  # the last one tried
    estimates: dict[str, Estimate]
    notices: tuple[Notice, ...] = ()

    @property
    def ok(self) -> bool:
        return all(estimate.ok for estimate in self.estimates.values())


def with_fallback(
    fit: Callable[[Method], dict[str, Estimate]], plan: AnalysisPlan, earlier: Sequence[LookResult]
) -> Attempt:
    """Fit the subgroups still followed. Once a look has used the fallback, all later ones do."""
    title, fallback = f"Look {len(earlier) + 1}", fallback_of(plan)
    failures = []
    if earlier and earlier[-1].method == fallback:
        attempt = Attempt(earlier[-1].method, fit(earlier[-1].method))
        cause = "an earlier look had to use it"
    else:
        attempt = Attempt(plan.method, fit(plan.method))
        if attempt.ok:
            return attempt
        cause = _failure(attempt)
        if fallback:
            failures.append(cause)
            attempt = Attempt(fallback, fit(fallback))
    if attempt.ok:
        notice = fallback_notice(title, attempt.method, cause)
    else:
        advice = " ".join(dict.fromkeys(e.advice for e in attempt.estimates.values() if e.advice))
        message = f"{title} allows no decision: {', and '.join([*failures, _failure(attempt)])}. "
        message += "" if fallback else "The plan has no fallback. "
        notice = Notice("no-decision", (message + advice).strip(), prominent=True)
    return Attempt(attempt.method, attempt.estimates, (notice,))


def fallback_notice(title: str, method: Method, cause: str) -> Notice:
    message = f"{title} uses the fallback method, {METHOD_NAMES[method]}, in every subgroup, because {cause}."
    return Notice("fallback", message, prominent=True)


def _failure(attempt: Attempt) -> str:
    failed = [
        f"{name} ({estimate.status})" for name, estimate in attempt.estimates.items() if not estimate.ok
    ]
    return f"{METHOD_NAMES[attempt.method]} has no estimate in {' or '.join(failed)}"
