"""Can this analysis be trusted? Each finding's answer, with its plots."""

from dataclasses import replace
from itertools import cycle

from core.diagnostics.findings import Diagnostics, Finding, Plot, Series
from core.report.blocks import Block, Callout, Paragraph, Tone, in_pairs
from core.report.figure import Axis, Dash, ErrorBars, Figure, Line, Mark, Points, Region, Rule
from core.report.interim.stages import evidence_at
from core.workflow.results import Analysis

_GUIDE_DASHES: tuple[Dash, ...] = ("dash", "dot")


def concerns(analysis: Analysis) -> int:
    found = evidence_at(analysis).diagnostics
    return sum(finding.concern for finding in found.findings) if found else 0


def trust_blocks(analysis: Analysis) -> list[Block]:
    """The findings that give cause for concern come first."""
    evidence = evidence_at(analysis)
    if evidence.diagnostics is None:
        cause = "Typed summaries cannot be checked here" if evidence.data is None else "No checks were run"
        return [Paragraph(f"{cause}: the checks need patient data and an estimate from them.")]
    blocks: list[Block] = [Paragraph(_tally(evidence.diagnostics))]
    for finding in sorted(evidence.diagnostics.findings, key=lambda f: (not f.concern, not f.checked)):
        word, tone = _verdict(finding)
        blocks.append(Callout(word + finding.title, finding.answer, tone))
        height = max([235, *(80 + 18 * len(plot.categories) for plot in finding.plots)])
        blocks += in_pairs([finding_figure(plot, finding.answer) for plot in finding.plots], height)
    return blocks


def finding_figure(plot: Plot, description: str) -> Figure:
    """Bars lie on their sides, so that their names have room."""
    lying = bool(plot.categories)
    marks: list[Mark] = []
    for guide, dash in zip(plot.guides, cycle(_GUIDE_DASHES)):
        rule = Rule(label=guide.label, dash=dash) if guide.label else Rule(dash="solid", opacity=0.4)
        marks.append(
            replace(rule, x=guide.value) if (guide.axis == "x") != lying else replace(rule, y=guide.value)
        )
    for number, series in enumerate(plot.series):
        # As in the Data tab, the experimental arm has the first colour.
        colour = number if series.arm is None else 1 - series.arm
        marks += _bars(plot, series, colour) if series.kind == "bars" else _curve(series, colour)
    x, y = Axis(plot.x_label), Axis(plot.y_label)
    if lying:
        ticks = {float(at): name for at, name in enumerate(plot.categories)}
        x, y = y, Axis(plot.x_label, low=-0.6, high=len(ticks) - 0.4, ticks=ticks, reverse=True)
    return Figure(plot.title, x, y, marks, description=description)


def _curve(series: Series, colour: int) -> list[Mark]:
    if series.kind == "line" and not series.lower:
        return [Line(series.x, series.y, colour=colour, label=series.label)]
    marks: list[Mark] = [Points(series.x, series.y, colour=colour, size=7, label=series.label)]
    if series.kind == "line":
        marks.append(Line(series.x, series.y, colour=colour, width=1.4, label=series.label))
    if series.lower:
        marks.append(ErrorBars(series.x, series.lower, series.upper, colour=colour, width=1.2))
    return marks


def _bars(plot: Plot, series: Series, colour: int) -> list[Mark]:
    """Every second series is paler, which tells them apart without colour."""
    marks: list[Mark] = []
    for at, length in zip(series.x, series.y, strict=True):
        sharing = [other for other in plot.series if at in other.x]
        thickness = 0.7 / len(sharing)
        top = at - 0.35 + thickness * sharing.index(series)
        across = [top, top, top + thickness, top + thickness]
        opacity = 0.45 if colour % 2 else 0.95
        marks.append(
            Region([0, length, length, 0], across, colour=colour, opacity=opacity, label=series.label)
        )
    return marks


def _verdict(finding: Finding) -> tuple[str, Tone]:
    if finding.concern:
        return "Concern. ", "warning"
    return ("", "neutral") if finding.checked else ("Not checked. ", "quiet")


def _tally(found: Diagnostics) -> str:
    worrying = sum(finding.concern for finding in found.findings)
    checked = sum(finding.checked for finding in found.findings)
    if checked > 1:
        tally = f"{worrying or 'None'} of the {checked} checks that could be made give{'s' * (worrying < 2)}"
    else:
        tally = f"The one check that could be made gives{' no' * (not worrying)}"
    return f"{tally} cause for concern. No check has a say in the decision."
