"""The open report: recruitment, pooled events and the forecast, for readers who must stay blind."""

import numpy as np

from core.data.cohort import Cohort
from core.data.dates import date_of
from core.problems import InputError, Notice, Progress, part_of
from core.record.project_results import View
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots, Report, in_pairs
from core.report.design.sentences import design_headline
from core.report.documents.blinded import Prospect, blinded, prospects, prospects_table, recruitment_table
from core.report.documents.request import Request, made_now, title_of
from core.report.documents.tables import versions_sentence
from core.report.figure import Axis, Figure, Line
from core.report.forecast.figure import forecast_figure
from core.report.forecast.outlook import forecast_basis, recruitment_sentence
from core.report.interim.sections import forecast_blocks
from core.report.record.analysed import analysed_blocks
from core.report.record.history import life_blocks
from core.study.model import Study
from core.study.populations import FULL
from core.units import DAYS_PER_YEAR
from core.words import counted
from core.workflow.analyse import looks_of

_MARKING = "Open report: both arms together, with no result by arm"
# The usual warning names the changes, and one of them may be the selection or the arms' codes.
_EXPLORATION = Notice("exploration", "Exploration: the study differs from its record.", prominent=True)


def open_report(view: View, request: Request, progress: Progress) -> Report:
    """From the data of the last look of `view`. No estimator runs."""
    study, number = view.study, len(looks_of(view.study))
    look, design = looks_of(study)[-1], view.design(part_of(progress, 0, 0.1))
    if look.summary:
        raise InputError(f"The open report needs patient data, and look {number} has typed summaries only.")
    cohort = blinded(view.load(number - 1, False, part_of(progress, 0.1, 0.3)).cohort)
    headline = f"So far: {counted(len(cohort), 'patient')} and {counted(int(cohort.event.sum()), 'event')}."
    notices = (_EXPLORATION,) if view.exploration else ()
    blocks: list[Block] = [
        Callout(headline, f"The plan: {design_headline(design)}", leading=True),
        *notices,
        Heading("Recruitment and events"),
        Grid(recruitment_table(cohort, design)),
    ]
    if cohort.entry is None:
        blocks.append(Paragraph("The data have no dates of entry, which the curves and the forecast need."))
    else:
        blocks.append(Plots(_accrual_figures(cohort, cohort.entry), 270))
        taken, watch = number <= len(view.kept), part_of(progress, 0.3, 1)
        if not (look.final or look.overrun or view.project.course.stop):
            found = prospects(study, design, cohort, number, taken, request.patients_per_week, watch)
            blocks += [Heading("Forecast"), *_forecast_blocks(study, found)] if found else []
    blocks += [Heading("The plan and the record"), *analysed_blocks(study, blind=True)]
    blocks += life_blocks(view.project, blind=True)
    blocks.append(Paragraph(versions_sentence(), muted=True))
    facts = [("Data", f"Data cut at {look.cutoff}" if look.cutoff else "Data with no cutoff"), made_now()]
    return Report("Open report", title_of(study), _MARKING, False, facts, blocks, notices)


def _forecast_blocks(study: Study, found: list[Prospect]) -> list[Block]:
    blocks: list[Block] = []
    first, later = found[0], [each for each in found if each.goal.look > 1]
    if first.goal.look == 1 and first.forecast:
        blocks += forecast_blocks(study, first.goal, first.forecast)[:-1]
    text = (
        "This report does not use the selection or any other result. It gives a date for each population in "
        "which the trial could go on, and does not imply that it will."
    )
    blocks += [Paragraph(text), Grid(prospects_table(later))]
    drawn = [each for each in later if each.population in (study.design.subgroups[0], FULL)]
    blocks += in_pairs([forecast_figure(each.forecast) for each in drawn if each.forecast], 280)
    blocks += [
        Paragraph(problem, muted=True) for problem in dict.fromkeys(each.problem for each in found) if problem
    ]
    made = [each.forecast for each in found if each.forecast]
    basis = [forecast_basis(study, each) for each in made[:1]]
    basis += [recruitment_sentence(study, each) for each in made[1:]]
    return [*blocks, *(Paragraph(text, muted=True) for text in dict.fromkeys(basis))]


def _accrual_figures(cohort: Cohort, entry: np.ndarray) -> list[Figure]:
    ends = entry + cohort.time * DAYS_PER_YEAR
    first, last = float(entry.min()), float(ends.max())
    shift = date_of(0).toordinal()
    axis = Axis("Date", low=first + shift, high=last + shift + 1, dates=True)
    figures = []
    for title, days, marked in (
        ("Patients", entry, np.ones(len(cohort), bool)),
        ("Events", ends, cohort.event),
    ):
        lines = []
        for j, name in enumerate(cohort.subgroups):
            own = np.sort(days[marked & (cohort.subgroup == j)])
            total = np.r_[np.arange(len(own) + 1), len(own)]
            lines.append(Line(shift + np.r_[first, own, last], total, steps=True, colour=j, label=name))
        figures.append(Figure(f"{title} so far, both arms together", axis, Axis(title, low=0), lines))
    return figures
