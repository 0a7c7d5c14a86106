"""A design's rules and a trial's looks, in the form that kernels take."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.design.design import Design
from core.design.spending import spending_rule
from core.study.populations import MOST_SUBGROUPS, populations

BINDING, NON_BINDING, NO_FUTILITY = range(3)
FUTILITY_RULES = ("binding", "non-binding", "none")

CONTINUE, EFFICACY, FUTILITY, NO_DECISION = range(4)
DECISIONS = ("continue", "efficacy", "futility", "no decision")

_POPULATIONS = 2**MOST_SUBGROUPS

# A ledger has one of these rows per planned look. The first three fields are indexed by mask.
LOOK = np.dtype(
    [
        ("information", np.float64, _POPULATIONS),  # what the boundaries use: observed or predicted
        ("events", np.float64, _POPULATIONS),
        ("z", np.float64, _POPULATIONS),
        ("spending_time", np.float64),
        ("efficacy", np.float64),
        ("futility", np.float64),
        ("alpha_spent", np.float64),
        ("beta_spent", np.float64),
        ("selected", np.int64),
        ("decision", np.int64),
        ("method", np.int64),
        ("last", np.bool_),
        ("irregular", np.bool_),
    ],
    align=True,
)
Ledger = NDArray[Any]


class Rules(NamedTuple):
    prevalence: Floats
    threshold: float
    alpha: float
    beta: float
    effect: float
    max_information: float
    futility: int
    alpha_spending: Floats
    beta_spending: Floats


def rules_of(design: Design) -> Rules:
    return Rules(
        prevalence=np.array(design.prevalence, dtype=np.float64),
        threshold=float(design.threshold),
        alpha=float(design.boundary_alpha),
        beta=1.0 - design.target_power,
        effect=float(design.effect),
        max_information=float(design.max_information),
        futility=FUTILITY_RULES.index(design.futility_rule),
        alpha_spending=spending_rule(design.alpha_spending),
        beta_spending=spending_rule(design.beta_spending),
    )


def planned_ledger(design: Design) -> Ledger:
    """The looks as the design expects them."""
    ledger = np.zeros(design.looks, LOOK)
    for name, mask in populations(design.subgroups).items():
        ledger["information"][:, mask] = design.information[name]
    ledger["efficacy"] = [math.inf if bound is None else bound for bound in design.efficacy]
    ledger["futility"] = [-math.inf if bound is None else bound for bound in design.futility]
    ledger["last"] = ledger["efficacy"] == ledger["futility"]
    return ledger


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
