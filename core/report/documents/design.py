"""The design report: what a protocol and its reviewers need, with no trial data."""

from dataclasses import asdict, replace
from itertools import dropwhile

from core.design.design import Design
from core.problems import InputError, Notice, Progress, part_of
from core.record.project import StoredSimulation
from core.record.project_results import View
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots, Report
from core.report.design.outcomes import exact_table, nominal_proviso
from core.report.design.overview import design_answer, looks_blocks, timeline_blocks
from core.report.design.tables import assumptions_table
from core.report.documents.protocol import methods_paragraphs
from core.report.documents.request import Request, made_now, title_of
from core.report.documents.tables import plan_table, versions_sentence
from core.report.numbers import plain
from core.report.record.analysed import analysed_blocks
from core.report.record.history import amendment_blocks, life_blocks, plan_status
from core.report.simulation.figures import leading_measures, measure_figure
from core.report.simulation.labels import LABELS
from core.report.simulation.sentences import simulation_headline
from core.report.simulation.stress import stress_blocks
from core.report.simulation.tables import simulation_table
from core.report.tables import Table
from core.simulation.results import Simulation
from core.study.methods import METHOD_NAMES
from core.study.model import Study
from core.study.scenario import Scenario
from core.workflow.simulate import simulate_study
from core.workflow.stress import stress_study
from core.workflow.timeline import Timeline, timeline_of

# Enough to tell a design that holds from one that fails, at little more than the cost of the simulation.
_STRESS_TRIALS = 2_000
_STRESS = Heading("The stress test")
_SKIPPED = "None: no {} of this design and scenario was at hand, and it was skipped."


def design_report(view: View, request: Request, progress: Progress) -> Report:
    study, design = view.study, view.design(part_of(progress, 0, 0.1))
    timeline, under_scenario, of_stress = _under_scenario(view, design, request, part_of(progress, 0.1, 1))
    blocks: list[Block] = [
        *design_answer(design),
        *_failed_stress(under_scenario),
        Heading("The plan"),
        Grid(assumptions_table(design)),
        Grid(plan_table(study.analysis, design.keep_if)),
        *analysed_blocks(study, blind=True),
        Heading("The looks and the power"),
        *looks_blocks(design, 290),
        *([Grid(exact_table(design))] if design.traits.exact else []),
        *([Paragraph(proviso.strip(), muted=True)] if (proviso := nominal_proviso(design)) else []),
        *under_scenario,
        Heading("Methods, for the protocol"),
        *map(Paragraph, methods_paragraphs(design, study.analysis, timeline)),
        Heading("Amendments and versions"),
        *amendment_blocks(view.project),
        *life_blocks(view.project, blind=True),
        Paragraph(versions_sentence(), muted=True),
    ]
    # The simulations repeat the design's warnings, and each other's.
    blocks = [b for i, b in enumerate(blocks) if not (isinstance(b, Notice) and b in blocks[:i])]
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
        [*dict.fromkeys([*(block for block in blocks if isinstance(block, Notice)), *of_stress])],
    )


def _under_scenario(
    view: View, design: Design, request: Request, progress: Progress
) -> tuple[Timeline | None, list[Block], tuple[Notice, ...]]:
    """With the stress test's warnings, some of which its blocks give as their answer instead."""
    study, heading = view.study, Heading("Operating characteristics, by simulation")
    if study.scenario is None:
        text = "None: the study has no scenario to simulate. The patients, the years and the stress test need one too."
        return None, [heading, Paragraph(text)], ()
    try:
        timeline = timeline_of(study, design)
    except InputError as error:
        timeline, course = None, [Paragraph(f"None: the scenario cannot be used. {error.message}")]
    simulated = _simulation_blocks(view, request, part_of(progress, 0, 0.5))
    stressed, notices = _stress_blocks(view, request, part_of(progress, 0.5, 1))
    blocks: list[Block] = [
        Heading("Patients and years"),
        *(timeline_blocks(timeline) if timeline else course),
        heading,
        *simulated,
        Grid(_scenario_table(study.scenario)),
        _STRESS,
        *stressed,
    ]
    return timeline, blocks, notices


def _failed_stress(blocks: list[Block]) -> list[Block]:
    """A design that fails in some world must not look sound on the first page."""
    section = dropwhile(lambda block: block != _STRESS, blocks)
    answer = next((block for block in section if isinstance(block, Callout)), None)
    if answer is None or answer.tone not in ("warning", "bad"):
        return []
    return [replace(answer, text=f"From the section “{_STRESS.text}”. {answer.text}")]


def _stress_blocks(
    view: View, request: Request, progress: Progress
) -> tuple[list[Block], tuple[Notice, ...]]:
    study, stored = view.study, (*request.simulations, *reversed(view.project.simulations))
    fitting = [each.stress for each in stored if each.stress and not each.is_stale(study)]
    stress = max(fitting, key=lambda stress: stress.trials, default=None)
    if stress is None and not request.simulate:
        return [Paragraph(_SKIPPED.format("stress test"))], ()
    if stress is None:
        settings = replace(study.simulation, methods=(), trials=min(study.simulation.trials, _STRESS_TRIALS))
        try:
            stress = stress_study(replace(study, simulation=settings), progress)
        except InputError as error:
            return [Paragraph(f"None: the stress test cannot run. {error.message}")], ()
    blocks = [
        replace(block, leading=False) if isinstance(block, Callout) else block
        for block in stress_blocks(stress)
    ]
    return blocks, stress.notices


def _simulation_blocks(view: View, request: Request, progress: Progress) -> list[Block]:
    study = view.study
    simulation = stored_simulation(study, (*request.simulations, *reversed(view.project.simulations)))
    if simulation is None and not request.simulate:
        return [Paragraph(_SKIPPED.format("simulation"))]
    simulation = simulation or simulate_study(study, progress).simulation
    detail = (
        f"From {simulation.trials:,} simulated trials of the scenario below, with seed {simulation.seed}."
    )
    height = 110 + 40 * len(simulation.methods)
    return [
        Callout(simulation_headline(simulation, study.analysis.method), detail),
        *simulation.notices,
        Plots([measure_figure(simulation, key) for key in leading_measures(simulation)], height),
        Grid(simulation_table(simulation)),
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
