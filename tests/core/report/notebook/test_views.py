import math
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import resources
from core import analyse_study, fit_study
from core.report.json_output import fit_json
from core.study.file import load_study
from core.study.model import Look
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study
from core.workflow.stress import stress_study
from tests.ui.interim.trials import FIRST, LAST, with_looks

NAME = "<b>HER2−</b> & co"


@pytest.fixture(scope="module")
def guided():
    return load_study(resources.GUIDED_EXAMPLE, ["simulation.trials=20"])


def test_a_fit_has_a_row_per_population_with_the_keys_of_its_json(guided):
    fit = fit_study(guided)
    frame, expected = fit.to_frame(), fit_json(fit)["populations"]
    assert list(frame.index) == ["RAS wild type", "RAS mutant", "full"]
    assert set(expected["full"]) - {"response"} <= set(frame.columns)
    assert frame.loc["full", "estimate"] == expected["full"]["estimate"]
    assert frame.loc["RAS mutant", "response.z"] == expected["RAS mutant"]["response"]["z"]
    assert frame["association"].dtype == float and math.isnan(frame.loc["full", "response.z"])


def test_a_design_and_an_analysis_have_a_row_per_look(guided):
    analysis = analyse_study(with_looks(FIRST, LAST))
    assert analysis.design.to_frame()["events"].to_dict() == {1: 46, 2: 200}
    frame = analysis.to_frame()
    assert list(frame["decision"]) == ["continue", "efficacy"] and list(frame["estimate"]) == [-0.58, -0.41]
    assert list(frame["z"]) == pytest.approx([0.58 / 0.33, 0.41 / 0.16])
    design = design_study(guided)
    assert tuple(design.to_frame()["candidates.full.efficacy"]) == design.candidates["full"].efficacy


def test_a_simulation_has_a_row_per_method_and_a_stress_test_one_per_world_too(guided):
    run, stress = simulate_study(guided), stress_study(guided)
    assert run.to_frame().loc["log-rank", "reject_any"] == run.simulation.methods["log-rank"].reject_any.value
    assert run.simulation.to_frame().equals(run.to_frame())
    assert list(stress.to_frame().xs("log-rank", level="method").index) == list(stress.worlds)
    for result in (run, run.simulation, stress):
        assert len(repr(result)) < 300 and "<svg" in result._repr_html_()


def test_a_repr_is_one_line_that_names_no_patient(guided):
    analysis = analyse_study(guided)
    assert re.fullmatch(r"<Analysis: Continue in RAS wild type only\.( \(\d warnings?\))?>", repr(analysis))
    assert repr(analysis.design).startswith("<Design: Select at ")


def test_html_keeps_users_text_as_text_and_its_styles_to_itself():
    first = Look(summary={NAME: FIRST.summary["S1"], "S2": FIRST.summary["S2"]})
    analysis = analyse_study(with_looks(first, subgroups=(NAME, "S2")))
    for html in (analysis._repr_html_(), analysis.design._repr_html_()):
        assert "<b>" not in html and "&lt;b&gt;HER2−&lt;/b&gt; &amp; co" in html
        assert "<svg" in html and "<table" in html and "<script" not in html
        selectors = re.findall(r"([^{}]+)\{", re.search(r"<style>(.*)</style>", html, re.S)[1])
        assert all(one.strip().startswith(".jointenrich") for rule in selectors for one in rule.split(","))
        assert not re.search(r"#fff|#1c232d", html), (
            "A colour of the light theme would not read on a dark page."
        )


def test_a_trial_with_no_look_yet_can_be_shown():
    empty = replace(analyse_study(with_looks(FIRST)), looks=(), evidence=(), conditional_power=None)
    assert "No look" in repr(empty) and "No look" in empty._repr_html_() and empty.to_frame().empty


def test_a_notebook_loads_no_qt():
    script = (
        "import sys, core.report.notebook.views, core.report.notebook.frames, core.report.drawing.html\n"
        "assert not any(name.startswith(('PySide6', 'ui')) for name in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[4], check=True)
