"""A look's estimates as typed in, from another program."""

from collections.abc import Sequence
from dataclasses import replace

from core.design.design import Design
from core.estimation.estimate import Estimate, Response
from core.estimation.signature import FEWEST_EVENTS
from core.monitoring.fallback import Attempt, fallback_notice
from core.monitoring.look import LookResult
from core.problems import InputError, Notice
from core.study.methods import TRAITS, Method, is_ratio
from core.study.model import AnalysisPlan, Look, Summary
from core.study.plan import fallback_of
from core.words import nearest


def typed_attempt(
    look: Look,
    key: str,
    design: Design,
    plan: AnalysisPlan,
    earlier: Sequence[LookResult],
    needed: Sequence[str],
) -> Attempt:
    title = f"Look {len(earlier) + 1}"
    if look.cutoff or look.patients or look.samples:
        raise InputError(
            f"{title} has typed summaries and also a cutoff or files. Keep one kind.", f"{key}.summary"
        )
    for name in look.summary:
        if name not in design.subgroups:
            message = (
                f'{title} has a summary for "{name}", which is no subgroup. {nearest(name, design.subgroups)}'
            )
            raise InputError(message, f"{key}.summary")
    method = _method(look, key, plan, earlier)
    estimates = {
        name: _checked(look.summary.get(name, Summary()), method, f"{title}, {name}", f"{key}.summary.{name}")
        for name in needed
    }
    notices = [] if method == plan.method else [fallback_notice(title, method, "the study says so")]
    if unused := [name for name in look.summary if name not in needed]:
        message = f"{title} ignores the summary of {' and '.join(unused)}, which the first look dropped."
        notices.append(Notice("summary-not-used", message))
    # Adjusting for covariates can give a score test's estimate more information than a plain one has.
    fewest = 2.5 if TRAITS[method].score_test else 3.5
    if not design.traits.free_selection and any(
        found.response_z is not None for found in look.summary.values()
    ):
        message = f"The {design.kind} design does not use the response, so its Z changes nothing at {title.lower()}."
        notices.append(Notice("key-not-used", message))
    for name, found in estimates.items():
        if not is_ratio(method) and abs(found.estimate or 0) >= plan.horizon:
            raise InputError(
                f"{title}, {name}: a difference in restricted mean survival cannot reach the horizon of "
                f"{plan.horizon:g} years. Give it and its standard error in years.",
                f"{key}.summary.{name}.estimate",
            )
        # No method for a log hazard ratio gets much more than a quarter of a unit from an event.
        if is_ratio(method) and found.events < fewest * (found.information or 0):
            message = (
                f"{title}, {name}: a standard error of {found.se:g} is too small for {found.events} events, "
                f"which give about {2 / found.events**0.5:.2f} at best. Check that it is not a variance, and "
                "that it belongs to the log hazard ratio."
            )
            notices.append(Notice("summary-too-precise", message, prominent=True))
    return Attempt(method, estimates, tuple(notices))


def _method(look: Look, key: str, plan: AnalysisPlan, earlier: Sequence[LookResult]) -> Method:
    fallback = fallback_of(plan)
    allowed = [earlier[-1].method] if earlier and earlier[-1].method == fallback else [plan.method, fallback]
    if look.method is not None and look.method not in allowed:
        choices = " or ".join(f'"{method}"' for method in allowed if method)
        raise InputError(f'The plan allows {choices} at this look, not "{look.method}".', f"{key}.method")
    return look.method or allowed[0] or plan.method


def _checked(summary: Summary, method: Method, title: str, key: str) -> Estimate:
    if summary.estimate is None or not abs(summary.estimate) <= 100:
        scale = TRAITS[method].scale.name
        raise InputError(f"{title}: give the estimate, as a {scale} from −100 to 100.", f"{key}.estimate")
    if summary.se is None or not 1e-4 <= summary.se <= 1e4:
        raise InputError(f"{title}: give the standard error, from 0.0001 to 10,000.", f"{key}.se")
    if summary.events is None or summary.events < FEWEST_EVENTS:
        raise InputError(f"{title}: give the number of events, at least {FEWEST_EVENTS}.", f"{key}.events")
    found = Estimate(method, "ok", summary.events, estimate=summary.estimate, se=summary.se)
    if not TRAITS[method].score_test:
        return found
    if abs(summary.response_z or 0) > 100:
        raise InputError(f"{title}: give the response's Z, from −100 to 100.", f"{key}.response_z")
    response = None if summary.response_z is None else Response(None, None, summary.response_z)
    return replace(
        found, score=-summary.estimate / summary.se**2, score_variance=summary.se**-2, response=response
    )
