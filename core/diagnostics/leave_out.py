"""A look taken again without one patient, by the same fits, fallback and rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from core.data.cohort import Cohort
from core.diagnostics.residuals import residuals_of
from core.diagnostics.situation import Situation
from core.estimation.estimate import Estimate
from core.estimation.fit import fit_subgroup
from core.monitoring.decision import decide
from core.monitoring.fallback import with_fallback
from core.monitoring.look import LookResult
from core.study.methods import Method
from core.study.model import AnalysisPlan

# Refitting everyone costs the cube of a subgroup's size. Larger ones, and the joint model, are
# screened: only this many patients from each end of an approximate ranking are refitted.
LARGEST_IN_FULL = 500
SCREENED = 6


@dataclass(frozen=True)
class Omission:
    patient: str
    subgroup: str
    population: str  # the selected one if it holds the patient, or else the patient's subgroup
    change: float | None  # in that population's Z; None if the look's method then has no estimate
    look: LookResult | None  # None if there is then no decision


class Retaker:
    def __init__(self, situation: Situation, look: LookResult) -> None:
        self.situation, self.look = situation, look
        # A look that needed the fallback keeps it, so that the changes in Z are changes of one method.
        self.plan = replace(situation.plan, method=look.method)
        self.whole = cache(lambda name, method: fit_subgroup(situation.subgroups[name], method, self.plan))

    def retaken(self, changed: Mapping[str, Cohort]) -> LookResult | None:
        """The look with these subgroups' patients in place of their own."""

        def fit(method: Method) -> dict[str, Estimate]:
            return {
                name: fit_subgroup(changed[name], method, self.plan)
                if name in changed
                else self.whole(name, method)
                for name in self.situation.subgroups
            }

        attempt = with_fallback(fit, self.plan, self.situation.earlier)
        if not attempt.ok:
            return None
        return decide(self.situation.design, self.situation.earlier, attempt.estimates, self.look.last)

    def omissions(self, base: LookResult) -> Iterator[Omission]:
        subgroups = self.situation.subgroups
        chosen = [(name, i) for name, cohort in subgroups.items() for i in _candidates(cohort, self.plan)]
        for done, (name, i) in enumerate(chosen):
            self.situation.progress(done / len(chosen), "Leaving out one patient at a time")
            cohort, population = subgroups[name], base.selected if name in base.kept else name
            look = self.retaken({name: cohort.keep(np.arange(len(cohort)) != i)})
            change = None
            if look and look.method == base.method:
                change = (look.populations[population].z or 0.0) - (base.populations[population].z or 0.0)
            yield Omission(str(cohort.ids[i]), name, population, change, look)


def _candidates(cohort: Cohort, plan: AnalysisPlan) -> list[int]:
    if plan.method != "rmst" and len(cohort) <= LARGEST_IN_FULL:
        return list(range(len(cohort)))
    # The joint model has no quick ranking of its own. Its effect has a direct part and a total.
    methods: tuple[Method, ...] = ("cox", "cox-biomarker") if plan.method == "rmst" else (plan.method,)
    chosen: set[int] = set()
    for method in methods:
        if (fit := fit_subgroup(cohort, method, plan)).ok:
            ranked = np.argsort(residuals_of(cohort, fit).influence).tolist()
            chosen.update(ranked[:SCREENED], ranked[-SCREENED:])
    return sorted(chosen or np.flatnonzero(cohort.event)[: 2 * SCREENED].tolist())
