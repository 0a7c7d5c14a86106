import pytest

from resources import EXAMPLE


def test_an_earlier_study_becomes_the_scenario_and_suggests_a_sweep(tab, wait_idle):
    page = tab.show_page("planning")
    page.fit(EXAMPLE)
    wait_idle()
    assert len(page.plots) == 3 and not page.suggestion.isVisible()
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
    page.fit(EXAMPLE)
    page.knots.setText("30")
    wait_idle()
    assert "no estimates" in page.banner.text() and not page.use_button.isVisible()
    assert "knot" in page.notices.notices[0].message


def test_a_file_that_is_no_study_is_explained(tab, wait_idle):
    page = tab.show_page("planning")
    page.fit(EXAMPLE.with_name("patients.csv"))
    wait_idle()
    assert "not a study file" in page.results.empty.text.text()
