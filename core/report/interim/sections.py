"""What a look shows, as blocks. The tab gives each section a page, and the closed report a heading.

Each function takes the analysis as it stood at that look, and gives nothing where it does not apply.
"""

from dataclasses import replace

from core.diagnostics.findings import Forecast
from core.problems import InputError, Progress
from core.report.blocks import Block, Callout, Grid, Paragraph, Plots, in_pairs
from core.report.data.figures import survival_figure, value_label
from core.report.forecast.figure import forecast_figure
from core.report.forecast.outlook import Goal, forecast_basis
from core.report.interim.benefit_split import benefit_split_blocks
from core.report.interim.figures import (
    estimates_figure,
    inference_figure,
    methods_figure,
    power_figure,
)
from core.report.interim.forest import forest_height
from core.report.interim.path_figure import path_figure
from core.report.interim.response import response_figure, response_table
from core.report.interim.selection import reasons, selection_figure, selection_grid
from core.report.interim.sentences import (
    conditional_power_sentence,
    inference_sentence,
    overrun_sentence,
    plain_sentence,
    repeated_sentence,
    stopped_by_committee,
)
from core.report.interim.stages import evidence_at, shown_estimates
from core.report.interim.survival import fitted_survival_figure
from core.report.interim.tables import (
    estimates_grid,
    estimates_table,
    inference_table,
    looks_table,
    methods_table,
    model_table,
)
from core.report.sentences import GIVEN_LEVEL_MEANING
from core.study.methods import METHOD_NAMES, TRAITS
from core.study.model import Study
from core.study.populations import populations
from core.words import listed
from core.workflow.results import Analysis

_MOST_IN_HALF_WIDTH = 3  # subgroups whose arms can be told apart in a plot that shares its row


def decision_blocks(analysis: Analysis, side_by_side: bool) -> list[Block]:
    blocks: list[Block] = []
    if undecided := analysis.undecided:
        attempt = undecided.attempt
        title = f"Look {undecided.number}: {METHOD_NAMES[attempt.method]}"
        blocks.append(Grid(estimates_table(title, attempt.method, attempt.estimates)))
        if analysis.looks:
            blocks.append(Plots([path_figure(analysis)], 330))
    else:
        look = analysis.looks[-1]
        forest = estimates_figure(analysis)
        if not analysis.inference and (estimate := repeated_sentence(analysis.design, look)):
            blocks.append(Paragraph(estimate))
        if side_by_side:
            blocks.append(Plots([path_figure(analysis), forest], max(360, forest_height(forest))))
        else:
            blocks += [Plots([path_figure(analysis)], 360), Plots([forest], forest_height(forest))]
        blocks.append(estimates_grid(f"Estimates at look {look.number}", look))
    if analysis.looks:
        blocks.append(Grid(looks_table(analysis.design, analysis.looks)))
    if any(TRAITS[look.method].at_given_level for look in analysis.looks):
        blocks.append(Paragraph(GIVEN_LEVEL_MEANING, muted=True))
    return blocks


def selection_blocks(study: Study, analysis: Analysis, with_forest: bool = True) -> list[Block]:
    """Of the guided design's first look, whichever look is the latest."""
    if not analysis.looks or (choice := analysis.looks[0].guided_selection) is None:
        return []
    design, look, data = analysis.design, analysis.looks[0], analysis.evidence[0].data
    figures = [selection_figure(design, choice)]
    if data and (change := response_figure(data.cohort, study.analysis, value_label(study.samples))):
        figures.append(change)
    forest, response = estimates_figure(replace(analysis, looks=(look,))), response_table(look.populations)
    plots = [Plots(figures, max(300, forest_height(figures[0])))]
    if len(design.subgroups) > _MOST_IN_HALF_WIDTH:
        plots = [Plots(figures[:1], forest_height(figures[0])), *(Plots([each], 320) for each in figures[1:])]
    return [
        *reasons(design, look),
        *plots,
        *([Plots([forest], forest_height(forest))] if with_forest else []),
        selection_grid(design, choice),
        *([Grid(response)] if response.rows else []),
    ]


def power_blocks(analysis: Analysis) -> list[Block]:
    if analysis.undecided or not analysis.looks[-1].may_go_on or stopped_by_committee(analysis):
        return []
    look, power = analysis.looks[-1], analysis.conditional_power
    if power is None and look.decision != "continue":
        return []
    if power is None:
        cause = "after an irregular look" if look.irregular else "once the planned events have been reached"
        return [Paragraph(f"There is no conditional power {cause}.")]
    return [
        Paragraph(conditional_power_sentence(analysis.design, power)),
        Plots([power_figure(analysis.design, look.selected, power)], 300),
    ]


def forecast_blocks(study: Study, goal: Goal, found: Forecast) -> list[Block]:
    return [
        Paragraph(f"Look {goal.look}: {found.answer}"),
        Plots([forecast_figure(found)], 300),
        Paragraph(forecast_basis(study, found), muted=True),
    ]


def inference_blocks(analysis: Analysis) -> list[Block]:
    design, inference = analysis.design, analysis.inference
    if inference is None:
        return []
    look = analysis.looks[-1]
    table = inference_table(look, inference)
    estimates: list[Block] = []
    if inference.naive.estimate is not None:
        strong = (0,) if len(table.rows) > 1 else ()
        estimates = [Plots([inference_figure(look, inference)], 170), Grid(table, strong)]
    return [
        Paragraph(inference_sentence(design, look, inference)),
        *estimates,
        *(notice for notice in inference.notices if not notice.prominent),
    ]


def overrun_blocks(analysis: Analysis) -> list[Block]:
    if not analysis.overruns:
        return []
    design, overrun, stop = analysis.design, analysis.overruns[-1], analysis.looks[-1]
    look = overrun.look
    text = f"{overrun_sentence(design, overrun)} {plain_sentence(look, overrun.evidence.plain)}".strip()
    both = looks_table(design, [stop, look])
    rows = [(name, *row[1:]) for name, row in zip(("At the stop", "With over-run"), both.rows, strict=True)]
    return [
        Callout(
            f"Look {stop.number} again, as a supplement", text, "warning" if overrun.reverses else "quiet"
        ),
        Grid(
            replace(
                both,
                title=both.title.replace("Looks", "The stopping look, before and after", 1),
                header=("Data", *both.header[1:]),
                rows=rows,
            )
        ),
        estimates_grid("Estimates with the over-running data", look),
    ]


def methods_blocks(analysis: Analysis) -> list[Block]:
    methods, keep_if = evidence_at(analysis).methods, analysis.design.keep_if
    if len(methods) < 2:
        return []
    look = None if analysis.undecided else analysis.looks[-1]
    deciding = look.method if look else None
    shown = {method: shown_estimates(analysis, found) for method, found in methods.items()}
    table = methods_table(shown, deciding)
    who = "None of these decides, since neither the planned method nor its fallback has its estimates."
    if deciding:
        role = "the planned method" if deciding == analysis.design.method else "the plan's fallback"
        who = f"Only {METHOD_NAMES[deciding]}, {role}, decides. The others are shown for comparison."
        if guides := [METHOD_NAMES[each] for each in methods if each != deciding and each in keep_if]:
            who += f" The plan's rule also uses {listed(guides)} to select at the first look."
    strong = tuple(k for k, row in enumerate(table.rows) if deciding and row[1].endswith("(decides)"))
    figure = methods_figure(analysis.design, shown, deciding)
    return [Paragraph(who), Plots([figure], forest_height(figure)), Grid(table, strong)]


def survival_blocks(analysis: Analysis) -> list[Block]:
    """Kaplan–Meier curves, under the joint model's where that decides, and the fits' other parameters."""
    data = evidence_at(analysis).data
    if data is None:
        return []
    undecided, masks = analysis.undecided, populations(data.cohort.subgroups)
    estimates = undecided.attempt.estimates if undecided else analysis.looks[-1].populations
    subgroups = {name: found for name, found in estimates.items() if name in analysis.design.subgroups}
    figures = [fitted_survival_figure(data.cohort, masks[name], found) for name, found in subgroups.items()]
    if not undecided and len(analysis.looks[-1].kept) > 1:
        figures.append(survival_figure(data.cohort, masks[analysis.looks[-1].selected]))
    parameters = model_table({name: found for name, found in subgroups.items() if found.ok})
    return [*in_pairs(figures, 290), *([Grid(parameters)] if parameters.rows else [])]


def has_split(analysis: Analysis) -> bool:
    """A method that estimates the effect at a given level already claims to give one part of it."""
    data, design = evidence_at(analysis).data, analysis.design
    suits = design.traits.free_selection or TRAITS[design.method].joint_model
    return suits and not analysis.undecided and data is not None and len(data.cohort.sample_time) > 0


def split_blocks(study: Study, analysis: Analysis, progress: Progress) -> list[Block]:
    """It fits the joint model, which is slow."""
    if not has_split(analysis) or (data := evidence_at(analysis).data) is None:
        return []
    design = analysis.design
    followed = [name for name in design.subgroups if name in analysis.looks[-1].populations]
    try:
        return benefit_split_blocks(data.cohort, study.analysis, design.prevalence, followed, progress)
    except InputError as error:
        return [Paragraph(f"There is no split. {error.message}")]
