"""A fit or an analysis on one page, as a command prints it and a notebook shows it."""

from collections.abc import Sequence

from core.problems import Notice
from core.report.blocks import Block, Callout, Grid, Paragraph, Plots
from core.report.interim import sections
from core.report.interim.figures import fit_figure, fit_subgroups
from core.report.interim.forest import forest_height
from core.report.interim.response import response_table
from core.report.interim.selection import reasons, selection_grid
from core.report.interim.sentences import maturity_words, overrun_sentence
from core.report.interim.stages import answer, other_notices, pinned_notices
from core.report.interim.tables import estimates_grid, estimates_table, model_table
from core.report.numbers import wald_interval, with_limits
from core.report.sentences import GIVEN_LEVEL_MEANING, effect_name
from core.study.methods import METHOD_NAMES, TRAITS, is_ratio
from core.study.populations import FULL, MOST_SUBGROUPS, population_words
from core.words import listed
from core.workflow.results import Analysis, Fit


def fit_answer(fit: Fit) -> Callout:
    def effect(name: str) -> str:
        found = fit.populations[name]
        value = with_limits(wald_interval(found.estimate, found.se), is_ratio(fit.method))
        return f"{value if found.ok else f'not estimated ({found.status})'} in {population_words(name)}"

    return Callout(
        f"{METHOD_NAMES[fit.method]}: the {effect_name(fit.method)} is {effect(FULL)}.",
        f"It is {listed(map(effect, fit_subgroups(fit)))}. The 95% intervals ignore looks and selection.",
        "neutral" if all(found.ok for found in fit.populations.values()) else "warning",
    )


def fit_overview(fit: Fit) -> list[Block]:
    figure, subgroups = fit_figure(fit), fit_subgroups(fit)
    # Eight subgroups have hundreds of unions, which are left to the JSON and the frame.
    shown = fit.populations if len(subgroups) <= MOST_SUBGROUPS else (*subgroups, FULL)
    tables = (
        estimates_table(
            METHOD_NAMES[fit.method], fit.method, {name: fit.populations[name] for name in shown}
        ),
        response_table(fit.populations),
        model_table(fit.populations),
    )
    meaning = [Paragraph(GIVEN_LEVEL_MEANING, muted=True)] if TRAITS[fit.method].at_given_level else []
    body: list[Block] = [
        Plots([figure], forest_height(figure)),
        *(Grid(table) for table in tables if table.rows),
    ]
    return _among([fit_answer(fit)], fit.notices, [*body, *meaning])


def analysis_overview(analysis: Analysis) -> list[Block]:
    design, looks = analysis.design, analysis.looks
    final = sections.inference_blocks(analysis)
    body: list[Block] = [
        *([] if analysis.undecided else [Paragraph(f"{maturity_words(design, looks[-1])}.")]),
        *(reasons(design, looks[0]) if looks else []),
        *sections.power_blocks(analysis)[:1],
        *final[:1],
        *(Paragraph(overrun_sentence(design, overrun)) for overrun in analysis.overruns),
        *sections.decision_blocks(analysis, side_by_side=True),
        *(
            estimates_grid(f"Estimates at look {look.number}", look)
            for look in looks[: None if analysis.undecided else -1]
        ),
        *(selection_grid(design, look.guided_selection) for look in looks if look.guided_selection),
        *(block for block in (*sections.methods_blocks(analysis), *final) if isinstance(block, Grid)),
    ]
    return _among([answer(analysis), *pinned_notices(analysis)], other_notices(analysis), body)


def _among(head: list[Block], notices: Sequence[Notice], body: list[Block]) -> list[Block]:
    """Warnings follow the answer, and notes come last."""
    warnings = [notice for notice in notices if notice.prominent]
    return [*head, *warnings, *body, *(notice for notice in notices if not notice.prominent)]
