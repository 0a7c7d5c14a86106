import datetime
import hashlib
import re
from dataclasses import replace

import pytest

import resources
from core.problems import InputError, Notice
from core.record.looks import next_look, record
from core.record.plans import amend, lock
from core.record.project import Project, StoredSimulation
from core.record.project_results import View
from core.report.blocks import Callout
from core.report.documents.make import make_report
from core.report.documents.request import Request
from core.study.file import load_study
from core.study.mapping import ArmCoding
from core.study.model import Look
from core.study.scenario import SimulationSettings
from core.workflow.simulate import simulate_study
from tests.ui.interim.trials import (
    FIRST,
    LAST,
    RMST,
    SIMULATED,
    figures,
    rehearsed,
    typed,
    view_of,
    with_looks,
    words,
)
from ui.report.export import write_report


@pytest.fixture(autouse=True)
def few_futures(monkeypatch):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)


@pytest.fixture
def example():
    return load_study(resources.EXAMPLE)


def report_of(study, kind, **options):
    return make_report(view_of(study), Request(kind, **options))


def as_html(report, path):
    write_report(replace(report, facts=[fact for fact in report.facts if fact[0] != "Made"]), path)
    return path.read_text(encoding="utf-8")


def test_the_closed_report_opens_with_the_decision_and_ends_with_the_hashes(example):
    report = report_of(example, "closed")
    assert report.confidential and isinstance(report.blocks[0], Callout)
    assert report.blocks[0].headline == "Continue in HER2-negative only."
    text = words(report.blocks)
    order = [
        "Estimates at look 1",
        "Conditional power",
        "90% interval",
        "be trusted?",
        "Rows read",
        "SHA-256",
    ]
    assert [text.index(part) for part in order] == sorted(text.index(part) for part in order)
    assert hashlib.sha256((resources.EXAMPLE.parent / "ctdna.csv").read_bytes()).hexdigest() in text


def test_the_report_of_a_look_is_the_same_whatever_came_later(tmp_path):
    alone = as_html(report_of(with_looks(FIRST), "closed"), tmp_path / "alone.html")
    for later in (LAST, typed(S1=(0.3, 0.16, 197)), typed(S1=(-0.4, 0.3, 60))):
        assert as_html(report_of(with_looks(FIRST, later), "closed", look=1), tmp_path / "then.html") == alone


def test_a_recorded_look_is_reported_under_its_own_plan_without_later_amendments():
    study = with_looks(FIRST, timing=(0.6,))
    project = lock(Project(study))
    project = record(project, next_look(project))
    then = make_report(View(project, project.study), Request("closed"))
    changed = replace(project.study, design=replace(project.study.design, power=0.95))
    project = amend(project, changed, "Slower events than expected")
    project = project.with_study(replace(project.study, looks=(FIRST, typed(S1=(-0.3, 0.19, 150)))))
    project = record(project, next_look(project))
    view = View(project, project.study)
    assert words(make_report(view, Request("closed", look=1)).blocks) == words(then.blocks)
    latest = make_report(view, Request("closed"))
    assert latest.blocks[1].code == "type-i-error-not-guaranteed" and latest.blocks[0].tone == "warning"
    assert "Slower events than expected" in words(latest.blocks) and project.log[-1].hash in words(
        latest.blocks
    )
    assert "Slower events" in words(make_report(view, Request("design")).blocks)


def test_an_exploration_is_labelled_and_logged():
    project = lock(Project(with_looks(FIRST)))
    project, logged = record(project, next_look(project)), []
    explored = replace(project.study, design=replace(project.study.design, alpha=0.1))
    report = make_report(
        View(project, explored), Request("closed"), log=lambda entry: logged.append(entry) or ()
    )
    assert report.blocks[1].code == "exploration" and dict(report.facts)["Record"].startswith("Exploration")
    assert [entry.action for entry in logged] == ["explored"]


def test_a_look_that_cannot_be_taken_gets_no_report_of_another():
    with pytest.raises(InputError, match=r"only 120 of the 200.*Look 1 can be reported"):
        report_of(with_looks(FIRST, typed(S1=(-0.41, 0.2, 120))), "closed")
    with pytest.raises(InputError, match="no look 2: the study has only look 1"):
        report_of(with_looks(FIRST), "closed", look=2)


def test_swapping_the_arms_leaves_the_open_report_unchanged(example, tmp_path):
    arm = example.patients.arm
    swapped = replace(
        example, patients=replace(example.patients, arm=ArmCoding(arm.column, arm.control, arm.experimental))
    )
    assert view_of(swapped).analyse(with_diagnostics=False).looks[0].selected != "HER2-negative"
    logged = []
    report = make_report(view_of(example), Request("open"), log=logged.append)
    assert as_html(report, tmp_path / "a.html") == as_html(report_of(swapped, "open"), tmp_path / "b.html")
    drawn = [
        text for f in figures(report.blocks) for text in (f.title, f.description, *(m.label for m in f.marks))
    ]
    telling = r"(?i)experimental|control|hazard ratio|\bZ\b|power|efficacy|futility|estimate|continue"
    assert not re.search(telling, " ".join([words(report.blocks), *drawn])) and not logged
    rows = (resources.EXAMPLE.parent / "patients.csv").read_text("utf-8").splitlines()[1:]
    assert f"{len(rows)} patients and {sum('Dead' in row for row in rows)} events" in words(report.blocks)


def test_before_the_first_look_the_open_report_forecasts_it_at_the_given_rate(example):
    early = replace(example, looks=(Look(cutoff=datetime.date(2025, 3, 1)),))
    text = words(report_of(early, "open", patients_per_week=3.5).blocks)
    assert re.search(r"Look 1: .*\d+ events in HER2-negative are expected on 202[56]", text)
    assert "at 3.5 patients a week, as given" in text


def test_the_open_report_needs_patient_data():
    with pytest.raises(InputError, match="typed summaries only"):
        report_of(with_looks(FIRST), "open")


def test_the_design_report_uses_a_simulation_only_if_it_is_of_this_design_and_scenario():
    ran = replace(SIMULATED, simulation=SimulationSettings(trials=12, seed=77))
    stored = (StoredSimulation(ran, simulate_study(ran).simulation),)
    now = replace(ran, simulation=SimulationSettings(trials=8, seed=5))
    assert "12 simulated trials of the scenario below, with seed 77" in words(
        report_of(now, "design", simulations=stored).blocks
    )
    for other in (
        replace(now, scenario=replace(now.scenario, association=0.4)),
        replace(now, design=replace(now.design, power=0.8)),
    ):
        text = words(report_of(other, "design", simulations=stored).blocks)
        assert "8 simulated trials of the scenario below, with seed 5" in text
        assert "was skipped" in words(report_of(other, "design", simulations=stored, simulate=False).blocks)


def test_rmst_reports_follow_its_scale(tmp_path):
    study, _ = rehearsed(RMST, tmp_path, lambda outcome: outcome["looks"] == 1 and outcome["selected"] > 0)
    closed, design = report_of(study, "closed"), report_of(study, "design", simulate=False)
    assert "the RMST difference in years is" in words(closed.blocks) and "(standard errors)" in words(
        closed.blocks
    )
    assert any(mark.label == "Control, fitted" for figure in figures(closed.blocks) for mark in figure.marks)
    # A warning says that a hazard ratio's m does not apply; no result may be on that scale.
    results = [block for block in design.blocks if not isinstance(block, Notice)]
    # The scenario's own parameter is an input, and no result.
    assert "hazard ratio" not in words(results).lower().replace("direct log hazard ratio, θ", "")
    assert any("RMST difference" in figure.x.label for figure in figures(design.blocks))
