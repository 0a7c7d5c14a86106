"""The decision rule, which real and simulated trials both meet; see "Boundaries" in docs/methods.md."""

import math

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.design.ledger import CONTINUE, EFFICACY, FUTILITY, Ledger, Rules
from core.design.selection import select, union
from core.design.threshold.boundaries import set_boundaries

# In place of a mask: select by the threshold.
BY_THRESHOLD = -1


@kernel
def take_look(
    rules: Rules,
    ledger: Ledger,
    k: int,
    benefit: Floats,
    information: Floats,
    events: Floats,
    method: int,
    final: bool,
    chosen: int,
) -> None:
    """Fill in look k from the subgroups' estimates, of which only those still followed are read.

    `chosen` is BY_THRESHOLD at the first look, and the selection from then on.
    """
    look, full = ledger[k], (1 << len(benefit)) - 1
    followed = chosen if k else full
    for mask in range(1, full + 1):
        look["z"][mask] = look["events"][mask] = math.nan
        if mask & followed == mask:
            pooled, observed = union(rules.prevalence, benefit, information, mask)
            look["z"][mask], look["information"][mask] = pooled * math.sqrt(observed), observed
            look["events"][mask] = 0.0
            for j in range(len(benefit)):
                look["events"][mask] += events[j] if mask >> j & 1 else 0.0
    if chosen == BY_THRESHOLD:
        z = np.empty(len(benefit))
        for j in range(len(z)):
            z[j] = look["z"][1 << j]
        chosen = select(z, rules.threshold)

    look["selected"], look["method"], look["last"], look["irregular"] = chosen, method, final, False
    if k:
        before = ledger[k - 1]
        grown = look["information"][chosen] > before["information"][chosen]
        look["irregular"] = before["irregular"] or method != before["method"] or not grown
        for mask in range(1, full + 1):
            if mask != chosen:
                rate = ledger[0]["information"][mask] / ledger[0]["events"][mask]
                look["information"][mask] = max(look["events"][chosen] * rate, before["information"][mask])
    set_spending_time(rules, ledger, k)
    set_boundaries(rules, ledger, k)

    if chosen and look["z"][chosen] >= look["efficacy"]:
        look["decision"] = EFFICACY
    elif chosen and look["z"][chosen] > look["futility"]:
        look["decision"] = CONTINUE
    else:
        look["decision"] = FUTILITY


@kernel(inline="always")
def set_spending_time(rules: Rules, ledger: Ledger, k: int) -> None:
    share = ledger[k]["information"][(1 << len(rules.prevalence)) - 1] / rules.max_information
    ledger[k]["spending_time"] = max(min(share, 1.0), ledger[k - 1]["spending_time"] if k else 0.0)
