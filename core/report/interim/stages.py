"""An analysis as it stood at one of its looks, and the answer that it gave there."""

from dataclasses import replace

from core.estimation.estimate import Estimate
from core.monitoring.look import LookResult
from core.problems import Notice, Progress
from core.record.project_results import View
from core.report.blocks import Callout, Tone, tempered
from core.report.forecast.outlook import Goal, cutoff_of, goals_of
from core.report.interim.sentences import analysis_answer, maturity_words, stopped_by_committee
from core.report.numbers import plain
from core.report.record.history import view_at
from core.study.methods import METHOD_NAMES, TRAITS
from core.study.model import Study
from core.study.populations import FULL
from core.workflow.results import Analysis, Evidence

# Warnings that change what the decision means. They are never shown apart from it.
_PINNED = (
    "fallback",
    "plain-hazard-ratio-disagrees",
    "overrun-reverses",
    "methods-disagree",
    "statistic-missing",
    "looks-disagree",
    "summary-fewer-events",
    "columns-changed",
)
# Notes that are shown with the selection that they explain.
_OF_SELECTION = ("committee-selection", "statistic-missing", "kept-without-share")


def stage_names(analysis: Analysis) -> dict[int, str]:
    """By number from 1: the looks, then the one without a decision or the over-runs."""
    names = [f"Look {k + 1}" for k in range(len(analysis.looks) + bool(analysis.undecided))]
    several = len(analysis.overruns) > 1
    names += [f"Over-run {k + 1}" if several else "Over-run" for k in range(len(analysis.overruns))]
    return dict(enumerate(names, 1))


def stage_of(analysis: Analysis) -> int:
    return len(stage_names(analysis))


def as_of(view: View, whole: Analysis, number: int, progress: Progress) -> Analysis:
    """`whole` as it stood at stage `number`: with nothing later, and under the plan then in force."""
    if number == stage_of(whole):
        return whole
    then = view_at(view, number).analyse(progress, with_diagnostics=False)
    return replace(then, evidence=whole.evidence[: len(then.looks)])


def evidence_at(analysis: Analysis) -> Evidence:
    """That of the look which the answer is about."""
    return analysis.undecided.evidence if analysis.undecided else analysis.evidence[-1]


def shown_estimates(analysis: Analysis, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
    """The subgroups, the selected population and the full one. Other unions would only crowd a plot."""
    wanted = {*analysis.design.subgroups, FULL, *(look.selected for look in analysis.looks)}
    return {name: found for name, found in estimates.items() if name in wanted}


def goals_ahead(analysis: Analysis) -> list[Goal]:
    """The looks whose dates can be forecast."""
    return goals_of(analysis) if evidence_at(analysis).data and not stopped_by_committee(analysis) else []


def answer(analysis: Analysis) -> Callout:
    tone: Tone = "warning"
    if not analysis.undecided and all(notice.code == "fallback" for notice in pinned_notices(analysis)):
        look = analysis.looks[-1]
        tones: dict[str, Tone] = {"continue": "neutral", "efficacy": "good", "futility": "bad"}
        against = stopped_by_committee(analysis) or (look.decision != "continue" and look.may_go_on)
        tone = "warning" if against else tones[look.decision]
    return Callout(*analysis_answer(analysis), tempered(tone, analysis.notices), leading=True)


def circumstances(study: Study, analysis: Analysis) -> dict[str, str]:
    """Which look the answer is about, on what data and by which method."""
    number = len(analysis.looks) + bool(analysis.undecided)
    cutoff = cutoff_of(study, number)
    data = f"Data cut at {cutoff}" if cutoff else "Data with no cutoff"
    facts = {
        "Look": f"Look {number} of {analysis.design.looks} planned",
        "Data": data if evidence_at(analysis).data else "Typed summaries",
    }
    if not analysis.undecided:
        method = analysis.looks[-1].method
        years = plain(study.analysis.horizon)
        horizon = f" up to {years} year{'s' * (years != '1')}" if "horizon" in TRAITS[method].settings else ""
        facts["Method"] = (
            METHOD_NAMES[method] + horizon + ("" if method == analysis.design.method else " (the fallback)")
        )
        facts["Events"] = maturity_words(analysis.design, analysis.looks[-1])
    return facts


def pinned_notices(analysis: Analysis) -> tuple[Notice, ...]:
    """Those to keep beside the decision. An earlier look's fallback is told again by the latest one."""
    earlier = {n for look in analysis.looks[: None if analysis.undecided else -1] for n in look.notices}
    pinned = [n for n in analysis.notices if n.code in _PINNED and n.prominent and n not in earlier]
    return tuple(dict.fromkeys([*(n for n in analysis.further_notices if n.prominent), *pinned]))


def selection_notes(look: LookResult) -> list[Notice]:
    return [notice for notice in look.notices if notice.code in _OF_SELECTION and not notice.prominent]


def other_notices(analysis: Analysis) -> tuple[Notice, ...]:
    """The rest, but for what the answer or the selection says itself."""
    told = {
        *pinned_notices(analysis),
        *(notice for look in analysis.looks[:1] for notice in selection_notes(look)),
        *(analysis.undecided.attempt.notices[:1] if analysis.undecided else ()),
    }
    return tuple(notice for notice in analysis.notices if notice not in told)
