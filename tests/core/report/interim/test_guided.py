import datetime
import math
import re
from dataclasses import replace

import numpy as np
import pytest

import resources
from core import analyse_study
from core.data.cohort import Cohort
from core.diagnostics.second_opinion import second_opinion
from core.report.documents.make import make_report
from core.report.documents.request import Request
from core.report.drawing.html import report_html
from core.report.figure import Points
from core.report.interim.overview import analysis_overview
from core.report.interim.path_figure import path_figure
from core.report.interim.response import changes
from core.report.interim.sections import selection_blocks
from core.report.interim.stages import answer
from core.study.file import load_study
from core.study.mapping import ArmCoding
from core.study.model import AnalysisPlan, DesignInputs, Look, Study
from core.workflow.analyse import Analyser, load_files
from core.workflow.design import design_study
from tests.ui.interim.trials import FIRST, LAST, figures, marks, typed, view_of, with_looks, words

GUIDED = Study(design=DesignInputs(kind="guided", prevalence=(0.6, 0.4), log_hazard_ratio=-0.5))
# S1 has Z = 0.3 and is kept by its response alone; S2 has Z = −0.25 and no response.
BY_RESPONSE = typed(S1=(-0.1, 1 / 3, 37, 2.5), S2=(0.1, 0.4, 26))


def analysed(*looks):
    study = replace(GUIDED, looks=looks)
    return study, analyse_study(study)


@pytest.fixture(scope="module")
def example():
    return load_study(resources.GUIDED_EXAMPLE)


def test_each_subgroup_has_its_statistics_against_their_thresholds():
    blocks = selection_blocks(*analysed(BY_RESPONSE))
    text = words(blocks)
    assert (
        "S1 is kept. Log-rank: Z = 0.30 is not above 0.75. Biomarker response: Z = 2.50 is above 1.65."
        in text
    )
    assert "S2 is dropped. Log-rank: Z = −0.25 is not above 0.75. Biomarker response: no estimate." in text
    drawn = [(round(mark.x[0], 2), mark.hollow) for mark in marks(figures(blocks)[0], Points, "")]
    assert drawn == [(0.3, True), (2.5, False), (-0.25, True)]


def test_the_committees_selection_is_told_once_with_its_reason_and_its_own_bounds():
    _, analysis = analysed(replace(BY_RESPONSE, keep=("S1", "S2"), reason="External evidence"))
    text = words(analysis_overview(analysis))
    assert text.startswith("Continue in the full population. The committee made this selection.")
    assert "S2 is kept by the committee, against the rule." in text and text.count("External evidence") == 1
    planned = marks(path_figure(analysis), Points, "Efficacy")[-1]
    assert list(planned.y) == [analysis.design.candidates["full"].efficacy[1]]


def test_a_kept_subgroup_without_a_share_is_not_called_dropped():
    text = words(analysis_overview(analysed(typed(S1=(0.1, 1 / 3, 37), S2=(-0.8, 0.4, 26)))[1]))
    assert text.startswith("Stop for futility: no population is selected.")
    assert "S2 is kept, but cannot go on." in text


def test_the_final_estimate_is_labelled_as_not_adjusted_beside_its_repeated_interval():
    events = design_study(GUIDED).events[-1]
    _, analysis = analysed(BY_RESPONSE, typed(S1=(-0.45, 0.145, events)))
    text, reach = words(analysis_overview(analysis)), analysis.looks[-1].efficacy * 0.145
    limits = f"{math.exp(-0.45 - reach):.2f} to {math.exp(-0.45 + reach):.2f}"
    assert "is 0.64, not adjusted for the selection" in text and f"every look, is {limits}." in text
    assert "One-sided p = " in text and "Adjusted |" not in text and "Futility" not in text
    assert answer(analysis).tone == "good"


def test_a_prominent_warning_takes_the_green_from_a_headline():
    assert answer(analyse_study(with_looks(FIRST, LAST))).tone == "good"
    late = analyse_study(with_looks(FIRST, typed(S1=(-0.41, 0.14, 260))))
    assert late.looks[-1].decision == "efficacy" and answer(late).tone == "warning"


def test_information_stands_beside_events():
    # The plan has (2ζ/δ)² = 9.098 at 46 events.
    text = words(analysis_overview(analyse_study(with_looks(typed(S1=(-0.9, 3**-0.5, 69), S2=(0, 0.5, 30))))))
    assert "69 events in S1: 150% of the plan, with 33% of the planned information" in text
    assert "69 of 46 | 33% of plan" in text


def test_only_a_ratio_at_a_given_biomarker_level_is_called_one():
    conditional = analysis_overview(analyse_study(with_looks(FIRST, LAST)))
    assert "the hazard ratio at a given biomarker level is 0.69" in words(conditional)
    assert "given biomarker level" in figures(conditional)[1].x.label
    plain = analyse_study(replace(with_looks(FIRST, LAST), analysis=AnalysisPlan("cox")))
    assert "biomarker level" not in words(analysis_overview(plain))


def test_under_separation_there_is_a_z_and_a_decision_but_no_estimate(example):
    def without_experimental_events(study, index, progress):
        data = load_files(study, index, progress)
        return replace(data, cohort=replace(data.cohort, event=data.cohort.event & (data.cohort.arm == 0)))

    analysis = Analyser(example, design_study(example), without_experimental_events).run()
    blocks = [*analysis_overview(analysis), *selection_blocks(example, analysis)]
    assert re.match(r"Stop for efficacy in the full population\. Z = \d", words(blocks))
    assert "its Z and the decision stand" in words(blocks) and "nan" not in words(blocks)
    assert "No estimate: separation; Z = " in figures(blocks)[1].description


def test_a_change_runs_from_the_latest_baseline_to_the_mean_in_the_window():
    weeks, values = [-2, 0, 4, 13, 14, 6, 0], [9.0, 5.0, 3.0, 2.0, 0.0, 1.0, 1.0]
    cohort = Cohort(
        ("S1",),
        np.array(list("abc"), dtype=object),
        *np.zeros((2, 3), np.int64),
        np.ones(3),
        np.ones(3, bool),
        np.array([0, 5, 6, 7]),
        np.array(weeks) * 7 / 365.25,
        np.array(values),
        np.ones(7, bool),
    )
    # The second patient has no baseline, and takes the mean of 5 and 1. The third has nothing in the window.
    change, filled = changes(cohort, GUIDED.analysis)[0]
    assert (list(change), list(filled)) == ([-2.5, -2.0], [False, True])


def test_the_open_report_is_the_same_with_the_arms_swapped_and_whatever_the_committee_chose(
    example, monkeypatch
):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)

    def opened(study):
        return report_html(replace(make_report(view_of(study), Request("open")), facts=()))

    arm = example.patients.arm
    other = replace(
        example,
        patients=replace(example.patients, arm=ArmCoding(arm.column, arm.control, arm.experimental)),
        looks=(replace(example.looks[0], keep=example.design.subgroups, reason="Secret"),),
    )
    assert opened(example) == opened(other)


def test_a_second_opinion_that_differs_leads_the_closed_report_and_fails_it(example, monkeypatch):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)
    report = make_report(view_of(example), Request("closed"))
    assert not report.failed and "found the same estimate and standard error in 2" in words(report.blocks)

    def mistaken(cohort, ours, ties):
        wrong = {name: replace(found, estimate=found.estimate + 0.01) for name, found in ours.items()}
        return second_opinion(cohort, wrong, ties)

    monkeypatch.setattr("core.report.interim.second_opinion.second_opinion", mistaken)
    report = make_report(view_of(example), Request("closed"))
    assert report.failed and report.blocks[0].tone == "warning"
    assert report.blocks[1].code == "second-opinion-differs"


def test_a_stop_for_want_of_data_does_not_look_like_a_result(example):
    early = replace(example, looks=(Look(cutoff=datetime.date(2024, 3, 1)),))
    found = answer(analyse_study(early))
    assert (found.tone, found.headline) == ("warning", "No decision at look 1.")
    assert "no subgroup has the data for any statistic" in found.text
