"""The efficacy and futility bounds of a look; see "Boundaries" in docs/methods.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.crossing import LEAST_ALPHA, above_any, crossed_by
from core.design.ledger import BINDING, NO_FUTILITY, Ledger, Rules
from core.design.normal import cdf, quantile
from core.design.paths import Paths, above, given_above, onward, selected
from core.design.spending import spent
from core.literals import any_int

# As LEAST_ALPHA, for a futility bound.
_LEAST_BETA = 1e-9


@kernel
def set_boundaries(rules: Rules, ledger: Ledger, k: int) -> None:
    """Fill in look k's bounds and spent errors, from its information and the looks before it."""
    look = ledger[k]
    look["last"] = look["last"] or k == len(ledger) - 1 or look["spending_time"] >= 1
    before = ledger[k - 1]["alpha_spent"] if k else 0.0
    look["futility"], look["beta_spent"] = -math.inf, ledger[k - 1]["beta_spent"] if k else 0.0
    null = under_null(rules, ledger, k)
    floor = -quantile(rules.alpha)
    while True:
        goal = rules.alpha
        if not look["last"]:
            goal = max(spent(rules.alpha_spending, rules.alpha, look["spending_time"], k), before)
        if look["irregular"]:
            bound = -quantile((goal - before) / len(null))
        elif goal - before < (LEAST_ALPHA if k else 1e-250):
            bound, goal = math.inf, before
        else:
            bound = crossed_by(null, goal - before)
        if bound < floor:
            bound, goal = floor, min(before + above_any(null, floor), goal)
        look["efficacy"], look["alpha_spent"] = bound, goal
        if look["last"]:
            look["futility"] = bound
            return
        if rules.futility != NO_FUTILITY and not look["irregular"]:
            _set_futility(rules, ledger, k)
        if look["futility"] < bound:
            return
        look["last"] = True


@kernel
def under_null(rules: Rules, ledger: Ledger, k: int) -> list[Paths]:
    """For each possible selection, the paths that reach look k when no subgroup benefits."""
    information = first_information(rules, ledger)
    nothing = np.zeros(len(information))
    result = []
    for mask in range(1, 1 << len(information)):
        paths = selected(rules.prevalence, information, nothing, rules.threshold, mask)
        # An irregular look has no known tie to the looks before it, and uses only the count of these.
        for j in range(0 if ledger[k]["irregular"] else k):
            paths = past_look(paths, ledger, j, mask, 0.0, rules.futility == BINDING)
        result.append(paths)
    return result


@kernel(inline="always")
def past_look(paths: Paths, ledger: Ledger, k: int, mask: int, benefit: float, obey_futility: bool) -> Paths:
    """The paths at look k + 1, of those that go on at look k."""
    low = ledger[k]["futility"] if obey_futility else -math.inf
    now, later = ledger[k]["information"][mask], ledger[k + 1]["information"][mask]
    return onward(paths, low, ledger[k]["efficacy"], now, later, benefit)


@kernel(inline="always")
def first_information(rules: Rules, ledger: Ledger) -> Floats:
    information = np.empty(len(rules.prevalence))
    for j in range(len(information)):
        information[j] = ledger[0]["information"][1 << j]
    return information


@kernel(inline="always")
def _set_futility(rules: Rules, ledger: Ledger, k: int) -> None:
    look = ledger[k]
    goal = spent(rules.beta_spending, rules.beta, look["spending_time"], k)
    mean = rules.effect * math.sqrt(ledger[0]["information"][1])
    if k == 0:
        kept = cdf(mean - rules.threshold)
        look["futility"] = max(mean + quantile(cdf(rules.threshold - mean) + goal * kept), rules.threshold)
        look["beta_spent"] = goal
    elif goal - look["beta_spent"] >= _LEAST_BETA:
        paths = given_above(mean, rules.threshold)
        for j in range(k):
            paths = past_look(paths, ledger, j, any_int(1), rules.effect, True)
        staying = above(paths, -math.inf) - (goal - look["beta_spent"])
        look["futility"] = crossed_by([paths], staying) if staying > 0 else math.inf
        look["beta_spent"] = goal
