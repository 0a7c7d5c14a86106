from dataclasses import replace

import pytest

import resources
from core.record.life import note, overrule, stop, withdraw
from core.record.looks import next_look, record
from core.record.plans import lock
from core.record.project import Project
from core.record.project_results import View
from core.report.documents.make import make_report
from core.report.documents.request import Request
from core.study.file import load_study
from tests.ui.interim.trials import FIRST, typed, with_looks, words


def recorded(project):
    return record(project, next_look(project))


def blocks_of(project, kind="closed"):
    return make_report(View(project, project.study), Request(kind)).blocks


def test_a_stop_by_the_committee_is_the_headline_and_nothing_lies_ahead():
    blocks = blocks_of(stop(recorded(lock(Project(with_looks(FIRST)))), "Toxicity"))
    assert (blocks[0].headline, blocks[0].tone) == ("The committee has stopped the trial.", "warning")
    assert "Continue in S1 only. Z = 1.76" in blocks[0].text and "Toxicity" in blocks[1].message
    assert "onditional power" not in words(blocks) and "final analysis is at" not in words(blocks)


@pytest.mark.parametrize(
    ("estimate", "headline"),
    [
        (-1.2, "Efficacy is shown in S1, and the committee goes on."),
        (-0.255, "The committee goes on in S1, past the futility bound."),
    ],
)
def test_an_overruled_boundary_is_not_called_a_stop(estimate, headline):
    study = with_looks(typed(S1=(estimate, 0.33, 46), S2=(0.05, 0.46, 24)))
    blocks = blocks_of(overrule(recorded(lock(Project(study))), "Immature data"))
    assert (blocks[0].headline, blocks[0].tone) == (headline, "warning")
    assert "There is no conditional power" not in words(blocks)


def test_both_reports_tell_the_trials_life_but_the_open_one_gives_no_reason(monkeypatch):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)
    project = recorded(lock(Project(replace(load_study(resources.EXAMPLE), scenario=None))))
    project = stop(recorded(note(withdraw(project, "Hush one"), "Hush two")), "Hush three")
    closed, opened = words(blocks_of(project)), words(blocks_of(project, "open"))
    assert all(f"Hush {word}" in closed for word in ("one", "two", "three")) and "Hush" not in opened
    assert "Transform | natural logarithm" in closed and "Transform | natural logarithm" in opened
    assert "Withdrew" in opened and "stopped" in opened and "Forecast" not in opened


def test_an_open_report_says_that_it_is_an_exploration_but_not_of_what(monkeypatch):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)
    project = recorded(lock(Project(load_study(resources.GUIDED_EXAMPLE))))
    look = replace(project.study.looks[0], keep=project.study.design.subgroups, reason="Hush")
    report = make_report(View(project, replace(project.study, looks=(look,))), Request("open"))
    assert [notice.message for notice in report.notices] == [
        "Exploration: the study differs from its record."
    ]
    assert "Hush" not in words(report.blocks)
