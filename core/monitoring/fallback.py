"""The estimates that a look decides on: the planned method's, or else the fallback's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from core.estimation.estimate import Estimate
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import METHOD_NAMES, TRAITS, Method
from core.study.model import AnalysisPlan
from core.study.plan import fallback_of
from core.words import listed


@dataclass(frozen=True)
class Attempt:
    method: Method  # the last one tried
    estimates: dict[str, Estimate]
    notices: tuple[Notice, ...] = ()

    @property
    def ok(self) -> bool:
        """A score test needs no subgroup's estimate: only the selected population's Z can be lacking."""
        return TRAITS[self.method].score_test or all(estimate.ok for estimate in self.estimates.values())


def with_fallback(
    fit: Callable[[Method], dict[str, Estimate]], plan: AnalysisPlan, earlier: Sequence[LookResult]
) -> Attempt:
    """Fit the subgroups still followed. Once a look has used the fallback, all later ones do."""
    from core.monitoring.fallback_rule import FALLBACK, NO_METHOD, PRIMARY, next_method  # loads Numba

    title, fallback = f"Look {len(earlier) + 1}", fallback_of(plan)
    methods = {PRIMARY: plan.method, FALLBACK: fallback or plan.method}
    step = FALLBACK if earlier and earlier[-1].method == fallback else PRIMARY
    failures: list[str] = []
    while step != NO_METHOD:
        attempt = Attempt(methods[step], fit(methods[step]))
        if attempt.ok and step == PRIMARY:
            return attempt
        if attempt.ok:
            cause = failures[0] if failures else "an earlier look had to use it"
            return replace(attempt, notices=(fallback_notice(title, attempt.method, cause),))
        failures.append(_failure(attempt))
        step = next_method(step, fallback is not None)
    return without_decision(
        attempt, title, ", and ".join(failures) + ("" if fallback else ". The plan has no fallback")
    )


def without_decision(attempt: Attempt, title: str, cause: str) -> Attempt:
    advised: dict[str, list[str]] = {}
    for name, found in attempt.estimates.items():
        if found.advice:
            advised.setdefault(found.advice, []).append(name)
    advice = " ".join(f"{listed(names)}: {text}" for text, names in advised.items())
    message = f"{title} allows no decision: {cause}. {advice}".strip()
    return replace(attempt, notices=(Notice("no-decision", message, prominent=True),))


def fallback_notice(title: str, method: Method, cause: str) -> Notice:
    message = f"{title} uses the fallback method, {METHOD_NAMES[method]}, in every subgroup, because {cause}."
    return Notice("fallback", message, prominent=True)


def _failure(attempt: Attempt) -> str:
    failed = [
        f"{name} ({estimate.status})" for name, estimate in attempt.estimates.items() if not estimate.ok
    ]
    return f"{METHOD_NAMES[attempt.method]} has no estimate in {' or '.join(failed)}"
