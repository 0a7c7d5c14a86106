"""The stress test's answer: where a design holds, where it makes false claims, and where it loses its power."""

from typing import Literal, NamedTuple

import numpy as np

from core.problems import Notice
from core.report.blocks import Block, Callout, Grid, Paragraph, Plots, Tone, tempered
from core.report.figure import Axis, ErrorBars, Figure, Mark, Points, Region, Rule, Text
from core.report.numbers import count, fixed, percent, plain, ratio
from core.report.simulation.figures import INTERVALS, series
from core.report.simulation.sentences import design_words, span
from core.report.simulation.shares import intervals
from core.report.simulation.tables import as_share, with_error
from core.report.tables import Table
from core.simulation.results import Measured, Stress
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, TRAITS, Method
from core.words import counted, listed

Verdict = Literal["holds", "false claims", "loses power"]


class _Words(NamedTuple):
    label: str
    clause: str  # follows "if"


WORLDS = {
    "no-effect": _Words("No effect", "treatment does nothing"),
    "assay-falls": _Words("Assay falls", "treatment only lowers the reading"),
    "assay-rises": _Words("Assay rises", "treatment only raises the reading"),
    "direct": _Words("Direct", "the benefit is direct"),
    "half-and-half": _Words("Half and half", "half the benefit comes through the biomarker"),
    "through-biomarker": _Words("Through biomarker", "the whole benefit comes through the biomarker"),
    "everyone": _Words("Everyone", "every subgroup benefits"),
}

# Power is lost where under half the trials succeed, or a quarter fewer than with a direct benefit.
_LEAST_SUCCESS = 0.5
_LEAST_OF_DIRECT = 0.75
_FEWEST_TO_TRUST = 1_000
_MOST_LABELLED = 2
_MOST_NAMED = 2


def claims(stress: Stress, world: str, method: Method) -> Measured:
    """What a world is judged by: its true claims of efficacy if it has a benefit, or else its false ones."""
    found = stress.worlds[world]
    summary = found.simulation.methods[method]
    return summary.true_claims if found.benefit else summary.false_claims


def verdict(stress: Stress, world: str, method: Method) -> Verdict:
    found = stress.worlds[world]
    if found.simulation.methods[method].false_claims.exceeds(found.simulation.designs[method].alpha):
        return "false claims"
    least = max(_LEAST_SUCCESS, _LEAST_OF_DIRECT * (claims(stress, "direct", method).value or 0))
    return "loses power" if found.benefit and (claims(stress, world, method).value or 0) < least else "holds"


def stress_answer(stress: Stress) -> Callout:
    verdicts = {verdict(stress, world, stress.planned) for world in stress.worlds}
    tone: Tone = "bad" if "false claims" in verdicts else "warning" if "loses power" in verdicts else "good"
    # Another method's false claims do not undercut this answer.
    tone = (
        "neutral"
        if tone == "good" and stress.trials < _FEWEST_TO_TRUST
        else tempered(tone, further_notices(stress))
    )
    others = [stress_sentence(stress, method) for method in stress.methods if method != stress.planned]
    return Callout(stress_sentence(stress, stress.planned), " ".join([*others, stress_detail(stress)]), tone)


def further_notices(stress: Stress) -> list[Notice]:
    """Without those of false claims, which the answer has told already."""
    return [notice for notice in stress.notices if notice.code != "false-claims-above-alpha"]


def stress_sentence(stress: Stress, method: Method) -> str:
    def judged(wanted: Verdict) -> list[str]:
        return [world for world in stress.worlds if verdict(stress, world, method) == wanted]

    def cases(worlds: list[str], shares: list[Measured], what: str) -> str:
        figures = [percent(share.value, 0 if (share.value or 0) >= 0.1 else 1) for share in shares]
        figures[0] += what
        return listed(
            (f"if {WORLDS[w].clause} ({figure})" for w, figure in zip(worlds, figures, strict=True)), "or"
        )

    subject = design_words(method)
    holds, false, weak = judged("holds"), judged("false claims"), judged("loses power")
    if not false and not weak:
        nulls, benefits = (
            [claims(stress, name, method) for name, world in stress.worlds.items() if world.benefit == wanted]
            for wanted in (False, True)
        )
        return (
            f"{subject} holds in all {len(holds)} worlds: it claims efficacy in {span(nulls)} of trials where "
            f"survival does not change, and in {span(benefits, 0)} where it is lengthened."
        )
    parts = []
    if false:
        shares = [stress.worlds[world].simulation.methods[method].false_claims for world in false]
        parts.append(f"makes false claims {cases(false, shares, ' of trials')}")
    if weak:
        parts.append(f"loses its power {cases(weak, [claims(stress, w, method) for w in weak], ' succeed')}")
    if len(holds) > _MOST_NAMED:
        held = f"holds in the other {len(holds)} worlds"
    elif holds:
        held = f"holds {listed((f'if {WORLDS[world].clause}' for world in holds), 'or')}"
    else:
        held = "holds in no world"
    return f"{subject} {'; it '.join([*parts, held])}."


def stress_detail(stress: Stress) -> str:
    trials = f"{count(stress.trials)} of " * stress.partial + counted(stress.requested, "trial")
    few = " So few trials can show only gross faults." * (stress.trials < _FEWEST_TO_TRUST)
    return f"{trials} in each world, with seed {stress.seed}, in {fixed(stress.seconds, 1)} s.{few}"


def stress_figure(stress: Stress) -> Figure:
    names, methods = list(stress.worlds), stress.methods
    alpha = stress.worlds[names[0]].simulation.designs[stress.planned].alpha
    split = sum(not world.benefit for world in stress.worlds.values()) - 0.5
    marks: list[Mark] = [
        Region(
            [0, 1.1, 1.1, 0],
            [-0.6, -0.6, split, split],
            colour="muted",
            opacity=0.12,
            label="No benefit: every claim is false",
        ),
        *(
            Rule(y=at + 0.5, dash="solid", width=0.8, opacity=0.45)
            for at in range(len(names) - 1)
            if len(methods) > 1
        ),
        Rule(x=alpha, label=f"α = {plain(100 * alpha)}%"),
    ]
    for place, method in enumerate(methods):
        value, low, high = intervals(claims(stress, name, method) for name in names)
        at = np.arange(len(names)) + min(0.32, 0.68 / len(methods)) * (place - (len(methods) - 1) / 2)
        marks += [
            ErrorBars(at, low, high, horizontal=True, colour=series(method)),
            Points(value, at, colour=series(method), label=_method_label(stress, method), size=7),
        ]
        if len(methods) <= _MOST_LABELLED:
            ends = zip(np.maximum(high, alpha), at, value, strict=True)
            marks += [Text(x, y, percent(share), side="right") for x, y, share in ends]
    return Figure(
        "Claims of efficacy in each world",
        Axis("Share of trials", low=0, high=1.1, ticks={step / 5: f"{20 * step}%" for step in range(6)}),
        Axis(
            low=-0.6,
            high=len(names) - 0.4,
            ticks={float(at): WORLDS[name].label for at, name in enumerate(names)},
            reverse=True,
        ),
        marks,
        description="In the shaded worlds treatment does not lengthen survival, so claims should stay within α. "
        f"In the others it does, so trials should succeed. {INTERVALS}",
    )


def stress_table(stress: Stress) -> Table:
    rows = []
    for name, world in stress.worlds.items():
        for method, summary in world.simulation.methods.items():
            first = next(iter(summary.selection.values()))
            rows.append(
                (
                    WORLDS[name].label,
                    *[METHOD_NAMES[method]] * (len(stress.methods) > 1),
                    verdict(stress, name, method).capitalize(),
                    *(with_error(found, as_share) for found in (summary.false_claims, summary.true_claims)),
                    percent(first.value),
                    count(summary.patients.value),
                    fixed(summary.years.value),
                )
            )
    words = ("World", *["Method"] * (len(stress.methods) > 1), "Verdict")
    header = (*words, "False claims", "True claims", "First alone", "Patients", "Years")
    return Table(
        "Claims (Monte Carlo standard error), selection of the first subgroup, and mean size",
        header,
        rows,
        len(words),
    )


def worlds_paragraph(stress: Stress) -> Paragraph:
    meanings = " ".join(f"{WORLDS[name].label}: {WORLDS[name].clause}." for name in stress.worlds)
    return Paragraph(
        f"The design and its events are the same in every world. {meanings} Unless everyone benefits, only the "
        f"first subgroup does. Once the early response is complete, the benefit multiplies a patient's hazard by "
        f"{ratio(stress.effect)}. The plain hazard ratio between the arms is usually nearer 1, since patients differ.",
        muted=True,
    )


def stress_blocks(stress: Stress) -> list[Block]:
    height = 130 + len(stress.worlds) * max(28, 20 * min(len(stress.methods), 3))
    figure = Plots([stress_figure(stress)], height)
    return [
        stress_answer(stress),
        *further_notices(stress),
        figure,
        Grid(stress_table(stress)),
        worlds_paragraph(stress),
    ]


def _method_label(stress: Stress, method: Method) -> str:
    """With its kind of design, where both kinds were run."""
    mixed = len({TRAITS[each].decides_in for each in stress.methods}) > 1
    return METHOD_NAMES[method] + f", {KINDS[TRAITS[method].decides_in].label.lower()}" * mixed
