"""Small trials, and ways to read what the tab and the reports say of them."""

from dataclasses import replace

from core.problems import Notice
from core.record.project import Project
from core.record.project_results import View
from core.report.blocks import Callout, Grid, Heading, Paragraph, Plots
from core.simulation.rehearsal import save_rehearsal
from core.study.file import load_study
from core.study.model import AnalysisPlan, DesignInputs, Look, Study, Summary
from core.study.presets import BASE_SCENARIO
from core.workflow.simulate import rehearse_trial

# Its first look is planned at 46 events and its last at 200.
PLANNED = Study(
    design=DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=5.0)
)
SIMULATED = replace(PLANNED, scenario=BASE_SCENARIO)
RMST = Study(
    design=DesignInputs(
        prevalence=(2 / 3, 1 / 3), rmst_difference=0.15, events=(60, 200), events_per_information=0.5
    ),
    analysis=AnalysisPlan("rmst", horizon=1.5),
    scenario=BASE_SCENARIO,
)


def typed(*, final=False, overrun=False, method=None, **summaries):
    summary = {name: Summary(*values) for name, values in summaries.items()}
    return Look(summary=summary, final=final, overrun=overrun, method=method)


FIRST = typed(S1=(-0.58, 0.33, 46), S2=(0.05, 0.46, 24))
LAST = typed(S1=(-0.41, 0.16, 197))


def with_looks(*looks, **design):
    return replace(PLANNED, design=replace(PLANNED.design, **design), looks=looks)


def view_of(study):
    return View(Project(study), study)


def rehearsed(study, folder, wanted):
    """The study of the first simulated trial whose outcome is `wanted`, and that trial."""
    trials = (rehearse_trial(study, number) for number in range(1, 200))
    trial = next(trial for trial in trials if wanted(trial.result.outcome[0]))
    return load_study(save_rehearsal(trial, folder)), trial


def words(blocks):
    """All the text of these blocks, but for their figures."""
    parts = []
    for block in blocks:
        match block:
            case Heading() | Paragraph():
                parts.append(block.text)
            case Callout():
                parts.append(f"{block.headline} {block.text}")
            case Notice():
                parts.append(block.message)
            case Grid():
                parts += [
                    block.table.title,
                    *(" | ".join(row) for row in (block.table.header, *block.table.rows)),
                ]
    return "\n".join(parts)


def figures(blocks):
    return [figure for block in blocks if isinstance(block, Plots) for figure in block.figures]


def marks(figure, kind, label=None):
    return [mark for mark in figure.marks if isinstance(mark, kind) and label in (None, mark.label)]
