"""The plain Cox model fitted again by lifelines, which shares no code with our estimators."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate
from core.estimation.signature import FEWEST_EVENTS
from core.units import SAME_TIME

if TYPE_CHECKING:
    from pandas import DataFrame

Ties = Literal["breslow", "efron"]

# The estimates and the standard errors must agree to this share of the standard error.
TOLERANCE = 1e-4
# Where no finite estimate exists, lifelines walks on until the likelihood is flat, and this is passed.
RUNAWAY_SE = 100.0


@dataclass(frozen=True)
class Opinion:
    """A subgroup's log hazard ratio and its standard error, twice. None where there is no estimate."""

    subgroup: str
    estimate: float | None
    se: float | None
    second_estimate: float | None
    second_se: float | None

    @property
    def agrees(self) -> bool:
        if self.estimate is None or self.se is None or self.second_estimate is None or self.second_se is None:
            return self.estimate is None and self.second_estimate is None
        differences = (self.estimate - self.second_estimate, self.se - self.second_se)
        return all(abs(difference) <= TOLERANCE * self.second_se for difference in differences)


def second_opinion(cohort: Cohort, ours: Mapping[str, Estimate], ties: Ties) -> tuple[Opinion, ...]:
    """For each subgroup among `ours`, which are plain Cox fits. Unions are not fits, and are passed over."""
    return tuple(
        Opinion(name, ours[name].estimate, ours[name].se, *_refit(cohort.of_subgroup(j), ties))
        for j, name in enumerate(cohort.subgroups)
        if name in ours
    )


def _refit(cohort: Cohort, ties: Ties) -> tuple[float, float] | tuple[None, None]:
    if cohort.event.sum() < FEWEST_EVENTS or len(set(cohort.arm)) < 2:
        return None, None
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        from lifelines import CoxPHFitter
        from lifelines.exceptions import ConvergenceError

        table = _patients(cohort)
        layout = {}
        if ties == "breslow":
            table, layout = _as_breslow(table), {"strata": ["cause"], "weights_col": "patients"}
        for step in (0.95, 0.25):
            search = {"step_size": step, "precision": 1e-12, "r_precision": 1e-14}
            try:
                fit = CoxPHFitter().fit(table, "time", "event", fit_options=search, **layout)
            except (ConvergenceError, np.linalg.LinAlgError):
                continue
            estimate, se = float(fit.params_["arm"]), float(fit.standard_errors_["arm"])
            if se < RUNAWAY_SE:
                return estimate, se
    return None, None


def _patients(cohort: Cohort) -> "DataFrame":
    """Times become ranks, so that those which differ only by rounding are tied for lifelines too."""
    from pandas import DataFrame

    distinct, which = np.unique(cohort.time, return_inverse=True)
    rank = np.cumsum(np.diff(distinct, prepend=-np.inf) > SAME_TIME)
    return DataFrame({"time": rank[which], "event": cohort.event, "arm": cohort.arm})


def _as_breslow(patients: "DataFrame") -> "DataFrame":
    """A table on which Efron's likelihood, the only one that lifelines has, is exactly Breslow's.

    Everyone stands in two strata, each of which counts the events of one arm and censors the other's.
    Events that are tied within a stratum are then alike, and become one weighted row, which is no tie.
    """
    from pandas import concat

    copies = [patients.assign(cause=arm, event=patients.event & (patients.arm == arm)) for arm in (0, 1)]
    return concat(copies).value_counts().reset_index(name="patients")
