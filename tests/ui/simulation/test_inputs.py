from dataclasses import fields

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from core.study.presets import BASE_SCENARIO
from core.study.scenario import Scenario, SimulationSettings


def test_every_key_has_an_input(tab):
    keys = [f"scenario.{field.name}" for field in fields(Scenario)]
    keys += [f"simulation.{field.name}" for field in fields(SimulationSettings)]
    assert set(keys) <= {*tab.form.rows, *tab.run_form.rows}


def test_an_empty_tab_offers_the_base_case_for_any_number_of_subgroups(window, wait_idle, qtbot):
    window.document.update({"design.subgroups": ("A", "<b>B</b>", "C"), "design.prevalence": (0.5, 0.3, 0.2)})
    tab, design = window.show_tab("simulation"), window.document.study.design
    page = tab.show_page("scenario")
    assert not tab.run_button.isEnabled()
    page.empty.button.click()
    wait_idle()
    assert window.document.study.scenario.log_hazard_ratio == (-0.5, 0, 0)
    assert window.document.study.design == design
    qtbot.waitUntil(lambda: len(page.plots) == 3)
    assert page.plots[1][0].figure.title == "Survival in <b>B</b>"
    assert [row[2] for row in page.table.table.rows] == ["1.00"] * 3
    assert tab.run_button.isEnabled()


def test_the_preview_follows_the_typing(tab, wait_idle):
    # With no association, the hazard is constant: the median is log 2 / 0.25, and twice that at half the hazard.
    typed = {"association": "0", "control_median": "", "knots": "", "hazard": "0.25"}
    for name, text in (typed | {"log_hazard_ratio": "-0.693147; 0"}).items():
        tab.form[f"scenario.{name}"].setText(text)
    wait_idle()
    first = tab.show_page("scenario").table.table.rows[0]
    assert [float(cell) for cell in first[1:3]] == pytest.approx([5.545, 2.773], abs=0.011)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("covariance", "9", "positive semi-definite"),
        ("association", "1; 2; 3", "each of the 2 subgroups"),
        ("patients_per_week", "-1", "per week"),
        ("hazard", "0.1; 0.2; 0.3", "one more than there are knots"),
        ("slope_mean", "fast", "not a number"),
    ],
)
def test_a_fault_stands_beside_its_field_and_the_preview_is_stale(tab, qtbot, wait_idle, name, text, words):
    key, page = f"scenario.{name}", tab.show_page("scenario")
    before = tab.form[key].text()
    tab.form[key].setText(text)
    wait_idle()
    qtbot.waitUntil(lambda: words in tab.form.message(key))
    assert page.stale_reason
    tab.form[key].setText(before)
    wait_idle()
    assert not tab.form.message(key) and not page.stale_reason


def test_hazards_by_subgroup_with_three_knots(tab, wait_idle):
    form = tab.form
    form["scenario.knots"].setText("0.5; 1; 2")
    form["scenario.hazard"].setText("0.01")
    form["hazards_differ"].click()
    form["scenario.hazard.2"].setText("0.01; 0.02; 0.03; 0.04")
    wait_idle()
    assert tab.document.study.scenario.hazard == ((0.01,) * 4, (0.01, 0.02, 0.03, 0.04))
    assert tab.preview.error is None and not form["scenario.hazard.3"].isVisible()
    form["hazards_differ"].click()
    assert tab.document.study.scenario.hazard == (0.01,) * 4
    wait_idle()


def test_one_method_always_stays_chosen(tab):
    for method in ("conditional-score", "cox-biomarker", "cox"):
        tab.form.methods[method].click()
    assert tab.document.study.simulation.methods == ("cox",)


def test_a_replaced_scenario_comes_back_and_a_changed_one_says_so(tab, wait_idle):
    tab.form["scenario.slope_mean"].setText("1")
    own = tab.document.study.scenario
    tab.form.base_button.click()
    assert tab.document.study.scenario == BASE_SCENARIO
    tab.form["scenario.association"].setText("0.5")
    assert tab.document.study.scenario.source == f"{BASE_SCENARIO.source} (changed since)"
    for _ in ("the typed value", "the base case"):
        tab.document.undo()
    assert tab.document.study.scenario == own
    wait_idle()


def test_the_tab_key_goes_down_the_inputs_to_run(tab, qtbot):
    tab.window().activateWindow()
    tab.form["scenario.log_hazard_ratio"].setFocus()
    qtbot.waitUntil(tab.form["scenario.log_hazard_ratio"].hasFocus)
    visited = []
    while (widget := QApplication.focusWidget()) is not tab.run_button and len(visited) < 40:
        visited.append(widget)
        qtbot.keyClick(widget, Qt.Key.Key_Tab)
    assert visited[-1] is tab.run_form.trials
    heights = [widget.mapTo(tab.form, widget.rect().center()).y() for widget in visited[:-1]]
    assert heights == sorted(heights) and all(map(tab.form.isAncestorOf, visited[:-1]))


def test_the_hazards_of_a_removed_subgroup_can_be_cleared(tab, wait_idle):
    tab.document.set("scenario.hazard", ((0.01, 0.02),) * 3)
    assert tab.form["scenario.hazard.3"].isVisible()
    tab.form["scenario.hazard.3"].clear()
    wait_idle()
    assert tab.document.study.scenario.hazard == ((0.01, 0.02),) * 2 and tab.preview.error is None
