"""Fitting an earlier study, with all that is shown of the fit. All of this is done on a worker."""

from dataclasses import dataclass, replace
from pathlib import Path

from core.problems import Progress, part_of
from core.record.archive import is_project
from core.record.earlier import fit_earlier
from core.record.store import open_project
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Report, Tone, in_pairs
from core.report.documents.request import made_now
from core.report.planning import words
from core.report.planning.figures import HOW_TO_READ, fit_figures
from core.study.file import load_study
from core.study.model import Study
from core.study.populations import FULL
from core.workflow.planning.past import Planning


@dataclass(frozen=True, eq=False)
class PlanningView:
    planning: Planning
    answer: Callout
    blocks: list[Block]


def fit_and_show(
    source: Path | Study, knots: tuple[float, ...] | None, trajectory: float | None, progress: Progress
) -> PlanningView:
    """Without `knots`, those of the earlier study's own analysis plan; without a `trajectory`, the best."""
    saved = open_project(source) if isinstance(source, Path) and is_project(source) else None
    earlier = saved.project.study if saved else load_study(source) if isinstance(source, Path) else source
    if knots is not None:
        earlier = replace(earlier, analysis=replace(earlier.analysis, knots=knots))
    planning = fit_earlier(earlier, saved, part_of(progress, 0, 0.9), trajectory)
    progress(0.9, "Simulating from the fit")
    return PlanningView(planning, planning_answer(planning), planning_blocks(planning, with_figures=True))


def planning_answer(planning: Planning) -> Callout:
    sentences = [f"From {planning.origin}."]
    if planning.usable:
        sentences += [words.choice_sentence(planning), words.sampling_sentence(planning)]
    tone: Tone = "neutral" if planning.usable else "warning"
    return Callout(words.planning_headline(planning), " ".join(filter(None, sentences)), tone, leading=True)


def planning_blocks(planning: Planning, with_figures: bool) -> list[Block]:
    blocks: list[Block] = [notice for notice in planning.notices if notice.prominent]
    drawn = [name for name, fit in planning.fits.items() if fit.parameters and with_figures]
    for name in sorted(drawn, key=lambda name: name != FULL):
        blocks.append(Heading(words.fit_label(name)))
        if not any(isinstance(block, Paragraph) for block in blocks):
            blocks.append(Paragraph(HOW_TO_READ, muted=True))
        blocks += in_pairs(fit_figures(planning, planning.fits[name]), 240)
    if any(found.aic is not None for found in planning.candidates.values()):
        chosen = list(planning.candidates).index(planning.trajectory)
        blocks.append(Grid(words.trajectories_table(planning), (chosen,)))
    blocks.append(Grid(words.parameters_table(planning)))
    return blocks + [notice for notice in planning.notices if not notice.prominent]


def planning_report(planning: Planning) -> Report:
    blocks = [planning_answer(planning), *planning_blocks(planning, with_figures=True)]
    marking = "Shows outcomes by arm. Confidential while that study is blinded."
    return Report(
        "Planning from past data", planning.origin, marking, True, [made_now()], blocks, planning.notices
    )
