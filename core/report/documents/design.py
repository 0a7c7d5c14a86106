"""The design report: what a protocol and its reviewers need, with no trial data."""

from dataclasses import asdict

from core.design.design import Design
from core.design.threshold.characteristics import characteristics, power_curve
from core.problems import Progress, part_of
from core.record.project import StoredSimulation
from core.record.project_results import View
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots, Report
from core.report.design.figures import boundary_figure, power_figure, selection_figure
from core.report.design.sentences import design_detail, design_headline
from core.report.design.tables import assumptions_table, boundaries_table, selection_table
from core.report.documents.protocol import REFERENCE, methods_paragraphs
from core.report.documents.request import Request, made_now, title_of
from core.report.documents.tables import plan_table, versions_sentence
from core.report.numbers import count, percent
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
        Callout(design_headline(design), design_detail(design), leading=True),
        *design.notices,
        Heading("The plan"),
        Grid(assumptions_table(design)),
        Grid(plan_table(study.analysis)),
        Heading("The looks"),
        Grid(boundaries_table(design)),
        Plots([boundary_figure(design), selection_figure(design)], 300),
        Heading("Operating characteristics, by integration"),
        Plots([power_figure(design, power_curve(design))], 290),
        Grid(_exact_table(design)),
        Grid(selection_table(design)),
        Heading("Operating characteristics, by simulation"),
        *_simulation_blocks(view, request, part_of(progress, 0.1, 1)),
        Heading("Methods, for the protocol"),
        *map(Paragraph, methods_paragraphs(design, study.analysis)),
        Paragraph(f"Reference: {REFERENCE}"),
        Heading("Amendments and versions"),
        *amendment_blocks(view.project),
        Paragraph(versions_sentence(), muted=True),
    ]
    facts = [("Method", METHOD_NAMES[design.method]), ("Plan", plan_status(view)), made_now()]
    return Report(
        "Design report",
        title_of(study),
        "Design report: holds no trial data",
        False,
        facts,
        blocks,
        design.notices,
    )


def _exact_table(design: Design) -> Table:
    both = [
        characteristics(design, benefit) for benefit in (design.alternative, [0.0] * len(design.subgroups))
    ]
    rows = [
        ("Efficacy shown in any population", *(percent(found.reject_any, 2) for found in both)),
        ("Family-wise error", *(percent(found.fwer, 2) for found in both)),
    ]
    for k in range(design.looks):
        rows.append((f"Ends at look {k + 1} with efficacy", *(percent(f.stop_efficacy[k], 2) for f in both)))
        rows.append((f"Ends at look {k + 1} without", *(percent(f.stop_futility[k], 2) for f in both)))
    rows.append(("Expected events, all subgroups", *(count(found.expected_events) for found in both)))
    proviso = (
        " (only the error ignores non-binding futility)" if design.futility_rule == "non-binding" else ""
    )
    return Table(f"Outcomes{proviso}", ("Result", "Design alternative", "No effect anywhere"), rows)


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
        return value if isinstance(value, str) else f"{value:.5g}".replace("-", "−")

    labels = LABELS | {"source": "Source"}
    rows = [
        (labels[key], written(value))
        for key, value in asdict(scenario).items()
        if value not in (None, "", ())
    ]
    return Table(
        "Scenario (a model parameter may have a value for each subgroup)", ("Parameter", "Value"), rows, 2
    )
