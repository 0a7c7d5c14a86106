"""Whether another method, on the same data, would have decided otherwise."""

from collections.abc import Mapping

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.decision import decide
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import METHOD_NAMES, Method, fallbacks_for
from core.study.populations import population_words
from core.words import listed


def disagreement(
    design: Design, look: LookResult, methods: Mapping[Method, Mapping[str, Estimate]]
) -> tuple[Notice, ...]:
    """Only methods that could have been planned in the deciding one's place are asked."""
    own, others = _course(look.decision, look.selected), dict[str, list[str]]()
    for method in fallbacks_for(look.method):
        estimates = methods.get(method, {})
        complete = estimates.keys() >= look.populations.keys() and all(
            found.ok for found in estimates.values()
        )
        if complete and (course := _course_by(design, look, estimates)) != own:
            others.setdefault(course, []).append(METHOD_NAMES[method])
    if not others:
        return ()
    would = "; ".join(f"{listed(names)} would {course}" for course, names in others.items())
    message = (
        f"The methods disagree at look {look.number}: {would}. {METHOD_NAMES[look.method]} decides, as planned, "
        "and changing the method now would void the error rate."
    )
    return (Notice("methods-disagree", message, prominent=look.decision != "continue"),)


def _course_by(design: Design, look: LookResult, estimates: Mapping[str, Estimate]) -> str:
    if look.number == 1:
        other = decide(design, [], estimates, look.last)
        return _course(other.decision, other.selected)
    # Another method has no earlier looks of its own, so it is held against this look's bounds.
    z = estimates[look.selected].z or 0.0
    if look.efficacy is not None and z >= look.efficacy:
        return _course("efficacy", look.selected)
    return _course(
        "futility" if look.futility is not None and z <= look.futility else "continue", look.selected
    )


def _course(decision: str, selected: str) -> str:
    where = population_words(selected)
    return {"continue": f"go on in {where}", "efficacy": f"show efficacy in {where}"}.get(
        decision, "not show efficacy, and stop"
    )
