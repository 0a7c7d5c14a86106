from functools import partial

import pytest

from core.study.presets import BASE_SCENARIO
from core.workflow import nominal_alpha
from tests.ui.design.reading import figure, table


def test_an_m_of_another_method_is_questioned_with_its_remedy(tab, wait_idle):
    tab.form["analysis.method"].choose("cox")
    wait_idle()
    assert "209" in tab.banner.text()
    tab.notices.buttons["m-not-of-method"].click()
    wait_idle()
    assert "158" in tab.banner.text() and not tab.notices.notices


def test_a_key_that_is_hidden_and_unused_can_be_cleared(tab, wait_idle):
    tab.document.set("analysis.strata", ("site",))
    wait_idle()
    tab.notices.buttons["key-not-used"].click()
    wait_idle()
    assert tab.document.study.analysis.strata == () and not tab.notices.notices


def test_the_patients_and_years_follow_the_scenario(tab, wait_idle):
    page = tab.show_page("timeline")
    wait_idle()
    assert "no scenario" in page.results.empty.title.text()
    tab.document.set("scenario", BASE_SCENARIO)
    wait_idle()
    years = float(table(page, "Expected").rows[0][-1])
    tab.document.set("scenario.patients_per_week", 2 * BASE_SCENARIO.patients_per_week)
    assert page.results.stale_reason
    page.population.choose("full")
    wait_idle()
    assert years / 2 < float(table(page, "Expected").rows[0][-1]) < years
    assert "the full population" in figure(page, "Recruitment").title


def test_unequal_allocation_leads_to_a_nominal_alpha(tab, wait_idle, monkeypatch):
    few = partial(nominal_alpha.find_nominal_alpha, trials=4_000)
    monkeypatch.setattr(nominal_alpha, "find_nominal_alpha", few)
    tab.document.update({"scenario": BASE_SCENARIO, "analysis.method": "cox", "design.events": (20, 60)})
    tab.document.set("scenario.experimental_share", 0.5)
    tab.form["design.allocation_ratio"].setText("5")
    wait_idle()
    tab.notices.buttons["unequal-allocation"].click()
    wait_idle()
    page = tab.show_page("nominal")
    assert not page.notices.notices  # as there would be, had it simulated the scenario's 1:1
    page.use_button.click()
    wait_idle()
    design = tab.document.design.current
    assert design.alpha_spent[-1] == pytest.approx(design.nominal_alpha) and design.nominal_alpha < 0.025
    assert (
        page.current and "unequal-allocation" not in tab.notices.buttons and "nominal α" in tab.banner.text()
    )


def test_another_study_starts_at_the_top_and_on_the_overview(tab, wait_idle):
    tab.show_page("timeline")
    bar = tab.inputs.verticalScrollBar()
    bar.setValue(bar.maximum())
    assert bar.value() > 0
    tab.document.open_copy(tab.document.study)
    wait_idle()
    assert bar.value() == 0 and tab.pages.currentIndex() == 0
