"""The warnings of a simulation."""

from core.problems import Notice
from core.simulation.results import MethodSummary
from core.simulation.scenario import allocation_notices
from core.simulation.simulator import Simulator
from core.simulation.world import Records
from core.study.methods import METHOD_NAMES, RESPONSE, TRAITS
from core.units import YEARS_PER
from core.words import counted, listed

# These warnings of a design doubt a power that the simulation measures, or are about keys that it set itself.
_ANSWERED = (
    "power-assumed",
    "rmst-power-approximate",
    "few-first-events",
    "m-not-of-method",
    "m-typed-with-allocation",
    "key-not-used",
)
_FEWEST_TO_JUDGE = 200


def partial_notices(done: int, requested: int) -> list[Notice]:
    message = f"Partial result: {done:,} of {requested:,} trials."
    return [Notice("partial", message, prominent=True)] if done < requested else []


def plan_notices(simulator: Simulator) -> list[Notice]:
    """What is known before any trial runs."""
    plan, design = simulator.study.analysis, simulator.design
    notices = [*allocation_notices(simulator.study), *(n for n in design.notices if n.code not in _ANSWERED)]
    if "covariates" in TRAITS[design.method].settings and (factors := (*plan.strata, *plan.covariates)):
        message = (
            f"Simulated patients have no {listed(factors, 'or')}, so the simulated test does not adjust for "
            "them. Where they predict survival, the real trial has a little more power."
        )
        notices.append(Notice("covariates-not-simulated", message))
    if RESPONSE in design.keep_if:
        weeks = simulator.world.visits / YEARS_PER["weeks"]
        start, end = plan.response_window
        if not ((weeks > start - 1e-6) & (weeks < end + 1e-6)).any():
            message = (
                f"The scenario has no visit from week {start:g} to week {end:g}, so the response never keeps a "
                "subgroup in these trials. Add a visit, or move the response window."
            )
            notices.append(Notice("no-visit-in-window", message, prominent=True, key="scenario.visit_weeks"))
    return notices


def mishap_notices(simulator: Simulator, summary: MethodSummary, outcome: Records) -> list[Notice]:
    """Trials that did not go as a protocol expects."""
    name, count, notices = METHOD_NAMES[simulator.design.method], len(outcome), []
    if share := summary.no_decision.value:
        message = (
            f"{name}: there was no decision in {round(share * count):,} of {counted(count, 'trial')}. Such a "
            "trial counts as not rejecting."
        )
        notices.append(Notice("no-decision", message, prominent=share > 0.01))
    if share := summary.events_ran_out.value:
        message = (
            f"{name}: {round(share * count):,} of {counted(count, 'trial')} never reached the planned events. "
            "Such a trial is analysed when its events run out."
        )
        notices.append(Notice("events-ran-out", message, prominent=share > 0.01))
    scenario, most = simulator.study.scenario, simulator.world.most_patients
    if scenario and scenario.max_patients is None and outcome["patients"].max() >= most:
        message = (
            f"Recruitment was stopped at {most:,} patients in some trials. Check the hazards and the rates."
        )
        notices.append(Notice("recruitment-capped", message, prominent=True))
    return notices


def error_notices(simulator: Simulator, summary: MethodSummary) -> list[Notice]:
    name, alpha = METHOD_NAMES[simulator.design.method], simulator.design.alpha
    if summary.fwer.count < _FEWEST_TO_JUDGE:
        return []
    notices, above = [], f"more than three standard errors above α = {alpha:g}"
    if summary.fwer.exceeds(alpha):
        message = f"{name}: the family-wise error, {summary.fwer.value:.4f}, is {above}."
        notices.append(Notice("error-rate-above-alpha", message, prominent=True))
    if summary.false_claims.exceeds(alpha) and (summary.false_claims.value or 0) > (summary.fwer.value or 0):
        message = (
            f"{name}: {summary.false_claims.value:.1%} of trials declare efficacy where treatment does not "
            f"lengthen survival, which is {above}."
        )
        notices.append(Notice("false-claims-above-alpha", message, prominent=True))
    return notices
