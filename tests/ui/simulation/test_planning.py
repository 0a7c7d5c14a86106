import pytest

from core.report.blocks import Plots
from core.study.file import load_study
from resources import EXAMPLE


def test_an_earlier_study_becomes_the_scenario_and_suggests_a_sweep(tab, wait_idle):
    page = tab.show_page("planning")
    page.fit(EXAMPLE)
    wait_idle()
    assert sum(len(block.figures) for block in page.body.blocks if isinstance(block, Plots)) == 9
    assert not page.suggestion.isVisible()
    page.use_button.click()
    scenario = tab.document.study.scenario
    # The example was simulated with an error variance of 0.25.
    assert scenario.error_variance == pytest.approx((0.25, 0.25), abs=0.03)
    assert "Simulated example" in scenario.source and scenario.patients_per_week == 2
    assert page.suggestion.isVisible() and not page.use_button.isEnabled()
    page.suggest()
    sweep = tab.show_page("sweep")
    key, (lower, estimate, upper) = sweep.inputs.rows[0].axis
    assert key == "association.1" and lower < estimate == scenario.association[0] < upper
    sweep.run_button.click()
    wait_idle()
    assert len(tab.document.simulation.sweep.sweep.results) == 3


def test_a_failed_fit_gives_advice_and_no_scenario(tab, wait_idle):
    page = tab.show_page("planning")
    page.fit(load_study(EXAMPLE, ["samples.where.Day=[0]"]))
    wait_idle()
    assert "no estimates" in page.banner.text() and not page.use_button.isVisible()
    assert "no course" in page.body.blocks[0].message


def test_a_file_that_is_no_study_is_explained(tab, wait_idle):
    page = tab.show_page("planning")
    page.fit(EXAMPLE.with_name("patients.csv"))
    wait_idle()
    assert "not a study file" in page.results.empty.text.text()


def test_the_data_tabs_files_lead_to_the_stress_test_and_are_logged(tab, wait_idle):
    tab.document.open_copy(load_study(EXAMPLE))
    page, asked = tab.show_page("planning"), []
    page.stress_requested.connect(lambda: asked.append(tab.document.study.scenario))
    page.own_button.click()
    wait_idle()
    page.trajectory.choose(12.0)
    page.keep_effects.click()
    wait_idle()
    effects = tab.document.study.scenario.log_hazard_ratio
    page.stress_button.click()
    assert [(scenario.response_weeks, scenario.log_hazard_ratio) for scenario in asked] == [(12, effects)]
    assert any("to plan another study" in entry.text for entry in tab.document.project.log)
