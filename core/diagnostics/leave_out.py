"""A look taken again without one patient, by the same fits, fallback and rule."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from core.data.cohort import Cohort
from core.diagnostics.residuals import residuals_of, response_influence
from core.diagnostics.situation import Situation
from core.estimation.estimate import Estimate
from core.estimation.fit import fit_subgroup
from core.monitoring.decision import decide
from core.monitoring.fallback import with_fallback
from core.monitoring.look import Guidance, LookResult, NoDecision
from core.study.methods import RESPONSE, TRAITS, Method

# Refitting everyone costs up to the cube of a subgroup's size. Larger ones, and the joint model, are
# screened: only this many patients from each end of an approximate ranking are refitted.
LARGEST_IN_FULL = 500
SCREENED = 6


@dataclass(frozen=True)
class Omission:
    patient: str
    subgroup: str
    population: str  # the selected one if it holds the patient, or else the patient's subgroup
    change: float | None  # in that population's Z; None if the look's method has none, before or after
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
        selection = self.look.guided_selection
        others: dict[str, dict[str, float | None]] = {
            method: {name: found.z for name, found in fit(method).items()}
            for method in self.situation.guiding
        }
        guidance = replace(selection.guidance, others=others) if selection else Guidance()
        design, earlier = self.situation.design, self.situation.earlier
        try:
            return decide(design, earlier, attempt.estimates, self.look.last, guidance=guidance)
        except NoDecision:
            return None

    def omissions(self, base: LookResult) -> Iterator[Omission]:
        subgroups = self.situation.subgroups
        chosen = [(name, i) for name, cohort in subgroups.items() for i in self._candidates(cohort)]
        for done, (name, i) in enumerate(chosen):
            self.situation.progress(done / len(chosen), "Leaving out one patient at a time")
            cohort, population = subgroups[name], base.selected if name in base.kept else name
            look = self.retaken({name: cohort.keep(np.arange(len(cohort)) != i)})
            change = None
            if look and look.method == base.method:
                before, after = base.populations[population].z, look.populations[population].z
                change = None if before is None or after is None else after - before
            yield Omission(str(cohort.ids[i]), name, population, change, look)

    def _candidates(self, cohort: Cohort) -> list[int]:
        used = [TRAITS[method] for method in (self.plan.method, *self.situation.guiding)]
        if len(cohort) <= LARGEST_IN_FULL and not any(traits.joint_model for traits in used):
            return list(range(len(cohort)))
        methods = dict.fromkeys(method for traits in used for method in traits.influence_ranked_by)
        fits = [fit_subgroup(cohort, method, self.plan) for method in methods]
        influences = [residuals_of(cohort, fit).influence for fit in fits if fit.ok]
        chosen = set() if influences else set(np.flatnonzero(cohort.event)[: 2 * SCREENED].tolist())
        if (
            self.look.guided_selection
            and RESPONSE in self.situation.design.keep_if
            and len(cohort.sample_time)
        ):
            influences.append(response_influence(cohort, self.plan))
        for influence in influences:
            ranked = np.argsort(influence).tolist()
            chosen.update(ranked[:SCREENED], ranked[-SCREENED:])
        return sorted(chosen)
