import json
from dataclasses import replace

import resources
from app.main import main
from core.problems import no_progress
from core.record.parts import StoredSimulation
from core.record.project import Project
from core.record.project_results import View
from core.report.blocks import Callout, Grid, Paragraph
from core.report.documents.design import design_report
from core.report.documents.request import Request
from core.study.file import load_study
from core.workflow.stress import stress_study


def report_of(study, **request):
    blocks = design_report(View(Project(study), study), Request("design", **request), no_progress).blocks
    text = " ".join(block.text for block in blocks if isinstance(block, Paragraph))
    return blocks, text, [block.table.title for block in blocks if isinstance(block, Grid)]


def test_the_guided_report_has_its_years_its_stress_test_and_what_is_analysed():
    _, text, titles = report_of(load_study(resources.GUIDED_EXAMPLE, {"simulation.trials": 40}))
    assert {"What is analysed", "Expected patients and years", "Events and boundaries"} <= set(titles)
    assert any(title.startswith("Claims") for title in titles)
    assert "The first look is expected after" in text and "stratified by ECOG" in text


def test_a_failed_stress_test_is_on_the_first_page_until_the_plan_changes():
    study = load_study(resources.EXAMPLE, {"simulation.trials": 60, "analysis.method": "cox-biomarker"})
    stored = (StoredSimulation(study, stress=stress_study(study)),)
    blocks, _, _ = report_of(study, simulate=False, simulations=stored)
    second = [block for block in blocks if isinstance(block, Callout)][1]
    assert second.tone == "bad" and "“The stress test”" in second.text
    changed = replace(study, design=replace(study.design, alpha=0.01))
    assert "no stress test of this design" in report_of(changed, simulate=False, simulations=stored)[1]


def test_the_command_gives_the_years_only_where_the_scenario_can(capsys):
    def timeline(*settings):
        assert main(["design", str(resources.GUIDED_EXAMPLE), "--json", *settings]) == 0
        return json.loads(capsys.readouterr().out)["timeline"]

    assert list(timeline()) == ["RAS wild type", "full", "none"]
    assert timeline("--set", "scenario.error_variance=-1") is None
