"""The closed report of a look: unblinded, for the data monitoring committee."""

from dataclasses import replace
from itertools import chain, repeat

from core.problems import InputError, Notice, Progress, part_of
from core.record.log import versions
from core.record.project_results import View
from core.report.blocks import Block, Grid, Heading, Paragraph, Report
from core.report.data.figures import count_table
from core.report.design.tables import assumptions_table
from core.report.documents.request import Request, made_now, title_of
from core.report.documents.tables import account_tables, hashes_table, plan_table, versions_sentence
from core.report.forecast.outlook import forecast_goal
from core.report.interim import sections
from core.report.interim.second_opinion import Opinions, opinion_blocks, opinion_sentence, opinions_of
from core.report.interim.stages import (
    answer,
    circumstances,
    evidence_at,
    goals_ahead,
    other_notices,
    pinned_notices,
    stage_names,
)
from core.report.interim.trust import trust_blocks
from core.report.record.analysed import analysed_blocks
from core.report.record.continuity import continuity_blocks
from core.report.record.history import amendment_blocks, life_blocks, log_blocks, look_status, plan_status
from core.report.tables import Table
from core.study.model import Study
from core.workflow.continuity import continuity_of
from core.workflow.results import Analysis, Evidence

_MARKING = "CONFIDENTIAL: unblinded results, for the data monitoring committee only"


def closed_report(view: View, analysis: Analysis, request: Request, progress: Progress) -> Report:
    """Of the last look of `analysis`, which is that of `view`."""
    progress(0, "Asking lifelines for a second opinion")
    opinions = _opinions(view, analysis)
    agreed = all(opinion.agrees for own in opinions.values() for opinion in own)
    if not agreed:
        failure = Notice("second-opinion-differs", opinion_sentence(opinions), prominent=True)
        analysis = replace(analysis, further_notices=(failure, *analysis.further_notices))
    study, evidence, notices = view.study, evidence_at(analysis), other_notices(analysis)
    told = [notice for part in (evidence.diagnostics, analysis.inference) if part for notice in part.notices]
    parts: dict[str, list[Block]] = {
        "Why each subgroup was kept or dropped": sections.selection_blocks(
            study, analysis, len(analysis.looks) > 1
        ),
        "Final estimate": sections.inference_blocks(analysis),
        "Over-running events": sections.overrun_blocks(analysis),
        "Conditional power": sections.power_blocks(analysis),
        "Forecast": _forecast_blocks(study, analysis, request, part_of(progress, 0, 0.5)),
        "Other methods": sections.methods_blocks(analysis),
        "Survival": sections.survival_blocks(analysis),
        "How the benefit comes about": sections.split_blocks(study, analysis, part_of(progress, 0.5, 1)),
        "Can this analysis be trusted?": trust_blocks(analysis),
        "A second opinion": opinion_blocks(opinions),
        "Notes": [notice for notice in notices if not notice.prominent and notice not in told],
        "The data": [
            *analysed_blocks(study),
            *_data_blocks(analysis),
            *continuity_blocks(continuity_of(analysis)),
        ],
        "The plan": [
            Grid(assumptions_table(analysis.design)),
            Grid(plan_table(study.analysis, analysis.design.keep_if)),
        ],
        "Amendments and log": [
            *amendment_blocks(view.project),
            *life_blocks(view.project),
            *log_blocks(view.project),
        ],
        "Versions and hashes": _version_blocks(view, analysis),
    }
    blocks: list[Block] = [
        answer(analysis),
        *pinned_notices(analysis),
        *(notice for notice in notices if notice.prominent),
        *sections.decision_blocks(analysis, side_by_side=False),
        *(block for title, part in parts.items() if part for block in (Heading(title), *part)),
    ]
    number = len(analysis.looks) + bool(analysis.undecided)
    kind = f"Closed report of look {number}" + (", with over-running events" if analysis.overruns else "")
    status = look_status(view, number + len(analysis.overruns))
    facts = [
        *circumstances(study, analysis).items(),
        ("Plan", plan_status(view)),
        ("Record", status),
        made_now(),
    ]
    failed = bool(analysis.undecided) or not agreed
    return Report(kind, title_of(study), _MARKING, True, facts, blocks, analysis.notices, failed)


def _evidence_by_stage(analysis: Analysis) -> dict[str, Evidence]:
    later = [each.evidence for each in (analysis.undecided, *analysis.overruns) if each]
    return dict(zip(stage_names(analysis).values(), (*analysis.evidence, *later), strict=True))


def _opinions(view: View, analysis: Analysis) -> Opinions:
    """A recorded look keeps the rule for ties of the plan that it was taken under."""
    studies = chain((view.project.plans[look.plan - 1].study for look in view.kept), repeat(view.study))
    return {
        name: opinions_of(evidence, study.analysis.ties)
        for (name, evidence), study in zip(_evidence_by_stage(analysis).items(), studies, strict=False)
    }


def _forecast_blocks(study: Study, analysis: Analysis, request: Request, progress: Progress) -> list[Block]:
    data, goals = evidence_at(analysis).data, goals_ahead(analysis)
    if data is None or not goals:
        return []
    number = len(analysis.looks) + bool(analysis.undecided)
    try:
        found = forecast_goal(study, data.cohort, number, goals[0], request.patients_per_week, progress)
    except InputError as error:
        return [Paragraph(f"There is none. {error.message}")]
    return sections.forecast_blocks(study, goals[0], found)


def _data_blocks(analysis: Analysis) -> list[Block]:
    data = evidence_at(analysis).data
    if data is None:
        return [Paragraph("This look's estimates were typed in, so the program has seen none of its data.")]
    counts = Table("Patients and events", *count_table(data.cohort), text_columns=2)
    return [Grid(counts), *map(Grid, account_tables(data))]


def _version_blocks(view: View, analysis: Analysis) -> list[Block]:
    hashes = hashes_table({name: evidence.data for name, evidence in _evidence_by_stage(analysis).items()})
    sentences = [versions_sentence(verb="This report was made")]
    sentences += [
        versions_sentence(entry.versions, f"Look {number} was recorded")
        for number, entry in enumerate(view.project.course.recordings, 1)
        if entry.versions != versions()
    ]
    return [*map(Paragraph, sentences), *([Grid(hashes)] if hashes.rows else [])]
