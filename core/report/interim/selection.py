"""Why the guided design's first look kept or dropped each subgroup."""

from collections.abc import Iterator
from dataclasses import dataclass

from core.design.design import Design
from core.monitoring.look import GuidedSelection, LookResult
from core.report.blocks import Block, Callout, Grid, Tone
from core.report.figure import Axis, Figure, Line, Mark, Points, Rule, Text
from core.report.interim.figures import population_style
from core.report.interim.stages import selection_notes
from core.report.numbers import MISSING, apart, fixed
from core.report.sentences import statistic_label
from core.report.tables import Table


@dataclass(frozen=True)
class _Check:
    """One statistic of one subgroup, against the threshold that would keep it."""

    subgroup: str
    statistic: str
    z: float | None
    threshold: float

    @property
    def passes(self) -> bool:
        return self.z is not None and self.z > self.threshold

    @property
    def written(self) -> tuple[str, str]:
        digits = apart(self.z, self.threshold)
        return fixed(self.z, digits), fixed(self.threshold, digits)


def reasons(design: Design, look: LookResult) -> list[Block]:
    """A box for each subgroup, then what the committee or the shares of α made of the rule's verdict."""
    if (choice := look.guided_selection) is None:
        return []
    blocks: list[Block] = []
    for name in design.subgroups:
        checks = [check for check in _checks(design, choice) if check.subgroup == name]
        tone: Tone = "neutral" if name in look.kept else "quiet"
        blocks.append(Callout(_verdict(name, look, choice), " ".join(map(_check_sentence, checks)), tone))
    return [*blocks, *selection_notes(look)]


def selection_grid(design: Design, choice: GuidedSelection) -> Grid:
    checks = list(_checks(design, choice))
    rows = [
        (check.subgroup, check.statistic, *check.written, "yes" if check.passes else "no") for check in checks
    ]
    header = ("Subgroup", "Statistic", "Z", "Threshold", "Above it")
    table = Table("The selection rule: one statistic above its threshold keeps a subgroup", header, rows, 2)
    return Grid(table, tuple(k for k, check in enumerate(checks) if check.passes))


def selection_figure(design: Design, choice: GuidedSelection) -> Figure:
    checks = list(_checks(design, choice))
    marks: list[Mark] = [Rule(x=0, dash="solid", opacity=0.4)]
    for at, check in enumerate(checks):
        colour, symbol = population_style(design.subgroups, check.subgroup)
        marks.append(
            Points([check.threshold], [at], colour="text", symbol="tick", size=11, label="Threshold")
        )
        if check.z is None:
            marks.append(Text(check.threshold, at, "No estimate", side="left", colour="muted"))
            continue
        z, threshold = check.written
        marks += [
            Line(
                [check.threshold, check.z], [at, at], colour=colour, dash="solid" if check.passes else "dot"
            ),
            Points([check.z], [at], colour=colour, symbol=symbol, size=10, hollow=not check.passes),
            Text(
                check.z,
                at,
                f"{z} {'>' if check.passes else '≤'} {threshold}",
                side="above",
                strong=check.passes,
            ),
        ]
    names = {float(at): f"{check.subgroup}: {check.statistic}" for at, check in enumerate(checks)}
    return Figure(
        "Each subgroup against the thresholds",
        Axis("Z (benefit is positive)"),
        Axis(low=-0.75, high=len(checks) - 0.5, ticks=names, reverse=True),
        marks,
        description="A filled symbol lies above its threshold, and keeps its subgroup.",
    )


def _checks(design: Design, choice: GuidedSelection) -> Iterator[_Check]:
    for name, statistics in choice.statistics.items():
        for key, threshold in design.keep_if.items():
            yield _Check(name, statistic_label(key), statistics.get(key), threshold)


def _verdict(name: str, look: LookResult, choice: GuidedSelection) -> str:
    if name in choice.kept and name not in look.kept:
        return f"{name} is kept, but cannot go on."
    fate = "kept" if name in choice.kept else "dropped"
    against = (name in choice.kept) != (name in choice.by_rule)
    return f"{name} is {fate}{' by the committee, against the rule' if against else ''}."


def _check_sentence(check: _Check) -> str:
    z, threshold = check.written
    if z == MISSING:
        return f"{check.statistic}: no estimate."
    return f"{check.statistic}: Z = {z} is {'above' if check.passes else 'not above'} {threshold}."
