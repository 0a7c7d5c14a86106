"""A look's fits by every method, and the plain hazard ratio that is shown beside its decision."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from core.data.account import LookData
from core.design.design import Design
from core.estimation.estimate import Estimate, with_unions
from core.estimation.fit import fit_cohort
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import METHODS, TRAITS, Method
from core.study.model import AnalysisPlan
from core.workflow.fit import horizon_notices
from core.workflow.results import Evidence


@dataclass
class Fits:
    """The fits of one look's data, each made once."""

    data: LookData
    plan: AnalysisPlan
    subgroups: Sequence[str]
    made: dict[Method, dict[str, Estimate]] = field(default_factory=dict)

    def __call__(self, method: Method) -> dict[str, Estimate]:
        if method not in self.made:
            self.made[method] = fit_cohort(self.data.cohort, method, self.plan, self.subgroups)
        return self.made[method]


def evidence_of(fits: Fits | None, design: Design, look: LookResult | None) -> Evidence:
    if fits is None:
        return Evidence(None, {}, notices=_plain_notices(look, None))
    # The joint model is slow to compile, so it stands beside the others only where it is planned.
    shown = [method for method in METHODS if TRAITS[method].always_shown or method == fits.plan.method]
    if not len(fits.data.cohort.sample_time):
        shown = [method for method in shown if method in ("cox", fits.plan.method)]
    methods = {method: with_unions(fits(method), design.subgroups, design.prevalence) for method in shown}
    plain = methods["cox"].get(look.selected) if look else None
    beyond = horizon_notices(fits.data.cohort, fits(fits.plan.method), fits.plan.horizon)
    return Evidence(fits.data, methods, plain, notices=(*_plain_notices(look, plain), *beyond))


def _plain_notices(look: LookResult | None, plain: Estimate | None) -> tuple[Notice, ...]:
    if look is None or look.decision != "efficacy" or look.method == "cox":
        return ()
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
        f"The decision is efficacy, but the plain Cox hazard ratio in {look.selected} is "
        f"{math.exp(plain.estimate):.2f}, which does not favour the experimental arm. This rejection does not "
        "by itself show longer survival."
    )
    return (Notice("plain-hazard-ratio-disagrees", message, prominent=True),)
