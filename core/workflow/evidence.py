"""A look's fits by every method, and the plain hazard ratio that is shown beside its decision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from core.data.account import LookData
from core.design.design import Design
from core.estimation.estimate import Estimate
from core.estimation.fit import fit_notices, fit_populations
from core.monitoring.look import LookResult
from core.problems import Notice, Progress, no_progress
from core.study.methods import METHODS, PLAIN_COX, TRAITS, Method, needs_samples
from core.study.model import AnalysisPlan
from core.study.populations import population_words
from core.workflow.disagreement import disagreement
from core.workflow.results import Evidence


@dataclass
class Fits:
    """The fits of one look's data, each made once."""

    data: LookData
    plan: AnalysisPlan
    design: Design
    subgroups: Sequence[str]
    progress: Progress = no_progress
    made: dict[Method, dict[str, Estimate]] = field(default_factory=dict)

    def __call__(self, method: Method) -> dict[str, Estimate]:
        return {name: self.populations(method)[name] for name in self.subgroups}

    def populations(self, method: Method) -> dict[str, Estimate]:
        """The subgroups, and their unions."""
        if method not in self.made:
            cohort, prevalence = self.data.cohort, self.design.prevalence
            self.made[method] = fit_populations(
                cohort, method, self.plan, prevalence, self.subgroups, self.progress
            )
        return self.made[method]


def evidence_of(fits: Fits | None, look: LookResult | None) -> Evidence:
    if fits is None:
        return Evidence(None, {}, notices=_plain_notices(look, None))
    cohort, plan = fits.data.cohort, fits.plan
    used = [method for method in METHODS if method == plan.method or method in fits.design.keep_if]
    shown = [
        method
        for method in METHODS
        if method in used
        or (TRAITS[method].always_shown and (len(cohort.sample_time) or not needs_samples(method)))
    ]
    listed_populations = look.populations if look else fits.populations(plan.method)
    methods = {
        method: {
            name: found for name, found in fits.populations(method).items() if name in listed_populations
        }
        for method in shown
    }
    plain = methods[PLAIN_COX].get(look.selected) if look else None
    notices = [*_plain_notices(look, plain), *(disagreement(fits.design, look, methods) if look else ())]
    for method in used:
        notices += fit_notices(cohort, method, plan, fits.subgroups, fits(method))
    return Evidence(fits.data, methods, plain, notices=tuple(notices))


def _plain_notices(look: LookResult | None, plain: Estimate | None) -> tuple[Notice, ...]:
    if look is None or look.decision != "efficacy" or look.method == PLAIN_COX:
        return ()
    if TRAITS[look.method].score_test and (plain is None or plain.estimate is None):
        return ()  # the test is one of survival itself
    if plain is None or plain.estimate is None:
        cause = "Typed summaries give no" if plain is None else f"These data ({plain.status}) give no"
        message = (
            f"{cause} plain Cox hazard ratio to set beside this efficacy decision. Check that survival itself "
            "favours the experimental arm."
        )
        return (Notice("no-plain-hazard-ratio", message),)
    if plain.estimate < 0:
        return ()
    message = (
        f"The decision is efficacy, but the plain Cox hazard ratio in {population_words(look.selected)} is "
        f"{math.exp(plain.estimate):.2f}, which does not favour the experimental arm. This rejection does not "
        "by itself show longer survival."
    )
    return (Notice("plain-hazard-ratio-disagrees", message, prominent=True),)
