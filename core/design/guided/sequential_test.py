"""One population's own sequential test, with the bounds of Lan and DeMets; see docs/methods.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.crossing import LEAST_ALPHA, crossed_by
from core.design.ledger import Ledger
from core.design.normal import quantile
from core.design.paths import Paths, above, given_above, onward
from core.design.spending import spent

# A test's ledger has one of these rows per planned look.
TEST_LOOK = np.dtype(
    [
        ("events", np.float64),
        ("information", np.float64),
        ("z", np.float64),
        ("spending_time", np.float64),
        ("efficacy", np.float64),
        ("alpha_spent", np.float64),
        ("selected", np.int64),
        ("decision", np.int64),
        ("last", np.bool_),
        ("irregular", np.bool_),
    ],
    align=True,
)


@kernel
def set_bound(ledger: Ledger, k: int, level: float, spending: Floats, last_events: float) -> None:
    """Fill in look k's bound, from its events, its information, whether it is last, and the looks before."""
    look = ledger[k]
    look["spending_time"] = min(look["events"] / last_events, 1.0)
    look["last"] = look["last"] or k == len(ledger) - 1 or look["spending_time"] >= 1
    look["irregular"], before = False, 0.0
    if k:
        grown = look["information"] > ledger[k - 1]["information"]
        look["irregular"], before = ledger[k - 1]["irregular"] or not grown, ledger[k - 1]["alpha_spent"]
    goal = level if look["last"] else max(spent(spending, level, look["spending_time"], k), before)
    if k == 0 or look["irregular"]:
        look["efficacy"] = -quantile(goal - before)
    elif goal - before < LEAST_ALPHA:
        look["efficacy"], goal = math.inf, before
    else:
        look["efficacy"] = crossed_by([reaching(ledger, k, 0.0)], goal - before)
    look["alpha_spent"] = goal


@kernel
def reaching(ledger: Ledger, k: int, benefit: float) -> Paths:
    """The paths that reach look k, under this true benefit."""
    mean = benefit * math.sqrt(ledger[0]["information"])
    paths = given_above(mean, mean - 40)  # no selection cuts them off
    for j in range(k):
        paths = _past_look(paths, ledger, j, benefit)
    return paths


@kernel
def chance_of_rejecting(paths: Paths, ledger: Ledger, first: int, benefit: float) -> float:
    """The probability that paths which have reached look `first` cross a bound, there or later."""
    total = 0.0
    for k in range(first, len(ledger)):
        total += above(paths, ledger[k]["efficacy"])
        if ledger[k]["last"]:
            break
        paths = _past_look(paths, ledger, k, benefit)
    return min(total, 1.0)


@kernel(inline="always")
def _past_look(paths: Paths, ledger: Ledger, k: int, benefit: float) -> Paths:
    now, later = ledger[k]["information"], ledger[k + 1]["information"]
    return onward(paths, -math.inf, ledger[k]["efficacy"], now, later, benefit)
