"""The design report: what a protocol and its reviewers need, with no trial data."""

from dataclasses import asdict

from core.problems import Progress, part_of
from core.record.project import StoredSimulation
from core.record.project_results import View
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots, Report
from core.report.design.outcomes import exact_table
from core.report.design.overview import design_answer, looks_blocks
from core.report.design.tables import assumptions_table
from core.report.documents.protocol import methods_paragraphs
from core.report.documents.request import Request, made_now, title_of
from core.report.documents.tables import plan_table, versions_sentence
from core.report.numbers import plain
from core.report.record.history import amendment_blocks, plan_status
from core.report.simulation.figures import measure_figure
from core.report.simulation.labels import LABELS
from core.report.simulation.tables import simulation_headline, simulation_table
from core.report.tables import Table
from core.simulation.results import Simulation
from core.study.methods import METHOD_NAMES
from core.study.model import Study
from core.study.scenario import Scenario
from core.workflow.simulate import simulate_study


def design_report(view: View, request: Request, progress: Progress) -> Report:
    study, design = view.study, view.design(part_of(progress, 0, 0.1))
    blocks: list[Block] = [
        *design_answer(design),
        Heading("The plan"),
        Grid(assumptions_table(design)),
        Grid(plan_table(study.analysis)),
        Heading("The looks and the power"),
        *looks_blocks(design, 290),
        *([Grid(exact_table(design))] if design.traits.exact else []),
        Heading("Operating characteristics, by simulation"),
        *_simulation_blocks(view, request, part_of(progress, 0.1, 1)),
        Heading("Methods, for the protocol"),
        *map(Paragraph, methods_paragraphs(design, study.analysis)),
        Heading("Amendments and versions"),
        *amendment_blocks(view.project),
        Paragraph(versions_sentence(), muted=True),
    ]
    facts = [
        ("Design", design.traits.label),
        ("Method", METHOD_NAMES[design.method]),
        ("Plan", plan_status(view)),
        made_now(),
    ]
    return Report(
        "Design report",
        title_of(study),
        "Design report: holds no trial data",
        False,
        facts,
        blocks,
        design.notices,
    )


def _simulation_blocks(view: View, request: Request, progress: Progress) -> list[Block]:
    study = view.study
    simulation = stored_simulation(study, (*request.simulations, *reversed(view.project.simulations)))
    if study.scenario is None:
        return [Paragraph("None: the study has no scenario to simulate.")]
    if simulation is None and not request.simulate:
        return [Paragraph("None: no simulation of this design and scenario was at hand, and it was skipped.")]
    simulation = simulation or simulate_study(study, progress).simulation
    detail = (
        f"From {simulation.trials:,} simulated trials of the scenario below, with seed {simulation.seed}."
    )
    height = 110 + 40 * len(simulation.methods)
    return [
        Callout(simulation_headline(simulation, study.analysis.method), detail),
        *simulation.notices,
        Plots([measure_figure(simulation, key) for key in ("power", "fwer")], height),
        Grid(simulation_table(simulation)),
        Grid(_scenario_table(study.scenario)),
    ]


def stored_simulation(study: Study, stored: tuple[StoredSimulation, ...]) -> Simulation | None:
    """The largest that ran the planned method under this very plan and scenario."""
    fitting = [
        each.simulation
        for each in stored
        if each.simulation and not each.is_stale(study) and study.analysis.method in each.simulation.methods
    ]
    return max(fitting, key=lambda simulation: simulation.trials, default=None)


def _scenario_table(scenario: Scenario) -> Table:
    def written(value: object) -> str:
        if isinstance(value, tuple):
            return "; ".join(
                f"({written(part)})" if isinstance(part, tuple) else written(part) for part in value
            )
        return plain(value, 5) if isinstance(value, int | float) else str(value)

    labels = LABELS | {"source": "Source"}
    rows = [
        (labels[key], written(value))
        for key, value in asdict(scenario).items()
        if value not in (None, "", ())
    ]
    return Table(
        "Scenario (a model parameter may have a value for each subgroup)", ("Parameter", "Value"), rows, 2
    )
