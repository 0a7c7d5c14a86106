import dataclasses
import math

import pytest

from core.design.threshold.characteristics import characteristics
from core.report.figure import HeatMap, Line
from core.study.model import AnalysisPlan, DesignInputs, Look, Spending, Summary
from core.study.scenario import Scenario
from tests.ui.design.reading import figure, table

M = "design.events_per_information"


def test_every_key_has_a_field(tab):
    rows = " ".join(tab.form.rows) + " design.prevalence"
    for name, kind in (("design", DesignInputs), ("analysis", AnalysisPlan)):
        assert all(f"{name}.{field.name}" in rows for field in dataclasses.fields(kind))


def test_the_design_follows_the_typing(tab, wait_idle):
    tab.form["design.log_hazard_ratio"].setText("-0,5")
    tab.form[M].setText("5")
    page = tab.show_page("overview")
    assert page.results.stale_reason
    wait_idle()
    # ζ = Φ⁻¹(√0.6) = 0.754, so d₁ = 5 (2ζ/0.5)² = 45.49.
    assert tab.banner.text().startswith("Select at 46 events in S1") and not page.results.stale_reason
    assert table(page, "Events and").rows[0][2:4] == ("46", "45.49")
    assert (
        tab.form["design.hazard_ratio"].text() == "0.6065" and tab.document.study.design.hazard_ratio is None
    )
    assert tab.form["design.threshold"].placeholderText().startswith("0.754")
    assert ("One-sided α", "0.025", "default") in table(page, "Assumptions").rows
    power = next(mark for mark in figure(page, "Power").marks if isinstance(mark, Line))
    assert (power.x[15], power.y[15]) == pytest.approx((math.exp(-0.5), 0.9))


@pytest.mark.parametrize(
    ("text", "words"), [("0.97", "Lower the selection probability"), ("x", "not a number")]
)
def test_bad_input_shows_beside_its_field_and_takes_the_answer_away(tab, qtbot, wait_idle, text, words):
    key, answer = "design.selection_probability", tab.banner.text()
    tab.form[key].setText(text)
    wait_idle()
    qtbot.waitUntil(lambda: words in tab.form.message(key) and "Select at" not in tab.banner.text())
    assert tab.show_page("overview").results.stale_reason and tab.form[key].text() == text
    tab.form[key].setText("0.6")
    wait_idle()
    assert tab.banner.text() == answer and not tab.form.message(key)


def test_a_name_typed_through_anothers_loses_nothing(tab, qtbot):
    tab.document.set("patients.subgroup.values", {"S1": ("a",), "S2": ("b",)})
    field = tab.form.subgroups.names[0]
    field.selectAll()
    qtbot.keyClicks(field, "S2")
    assert "Another subgroup" in tab.form.message("design.subgroups")
    qtbot.keyClicks(field, "+")
    assert tab.document.value("patients.subgroup.values") == {"S2+": ("a",), "S2": ("b",)}


def test_three_subgroups_and_three_looks(tab, wait_idle):
    rows = tab.form.subgroups
    rows.shares[0].setText("0,5")
    rows.add_button.click()
    tab.form["design.timing"].setText("0,7")
    tab.form["design.alpha_spending.family"].choose("obrien-fleming")
    wait_idle()
    design = tab.document.design.current
    assert (design.prevalence, design.looks) == ((0.5, 0.25, 0.25), 3)
    assert design.alpha_spending == Spending("obrien-fleming")
    assert len(table(tab.show_page("overview"), "Selection").rows) == 8
    before = tab.document.study
    rows.removers[1].click()
    assert [field.text() for field in rows.names[:2]] == ["S1", "S3"]
    tab.document.undo()
    assert tab.document.study == before


def test_retyping_the_first_events_keeps_the_last(tab):
    first, last = tab.form["design.events"], tab.form["design.events.last"]
    first.setText("47")
    last.setText("206")
    first.setText("")
    assert tab.document.study.design.events is None and last.text() == "206"
    first.setText("50")
    assert tab.document.study.design.events == (50, 206)


def test_rmst_has_its_own_scale_sign_and_m(tab, wait_idle):
    tab.form["analysis.method"].choose("rmst")
    assert tab.document.value(M) is None and not tab.form["design.hazard_ratio"].isVisible()
    tab.form["design.rmst_difference"].setText("0.4")
    tab.form[M].setText("3")
    wait_idle()
    drawn = figure(tab.show_page("overview"), "Power")
    power = next(mark for mark in drawn.marks if isinstance(mark, Line))
    assert "RMST" in drawn.x.label and (power.x[15], power.y[15]) == pytest.approx((0.4, 0.9))
    tab.form["analysis.method"].choose("cox")
    assert tab.document.value(M) == 5.3


def test_true_effects_are_typed_as_hazard_ratios(tab, wait_idle):
    page = tab.show_page("effects")
    wait_idle()
    assert page.populations.table.rows[0] == ("S1", "60.0%", "54.0%")
    page.fields[0].setText("1")
    wait_idle()
    assert "family-wise error is 0.025." in page.sentence.text()
    page.fields[0].setText("-1")
    assert page.problem.isVisible() and page.results.stale_reason


def test_the_error_plane_puts_each_subgroup_on_its_own_axis(tab, wait_idle):
    page = tab.show_page("error")
    wait_idle()
    heat = next(mark for mark in page.plot.figure.marks if isinstance(mark, HeatMap))
    expected = characteristics(tab.document.design.current, (-math.log(heat.x[20]), -math.log(heat.y[0])))
    assert heat.values[0, 20] == pytest.approx(expected.fwer) != heat.values[20, 0]
    assert "is 0.025, with no effect in S1 and no effect in S2" in page.sentence.text()


def test_pinning_comparing_and_restoring(tab, wait_idle):
    page = tab.show_page("compare")
    page.name.setText("=1+1")
    page.pin_button.click()
    tab.form["design.power"].setText("0.8")
    wait_idle()
    rows = table(page, "").rows
    assert [row[0] for row in rows] == ["Current", "=1+1", "Fixed, all patients", "Fixed, S1 only"]
    assert (rows[0][6], rows[1][6]) == ("80.0%", "90.0%") and rows[0][7] == rows[2][7] == rows[3][7]
    page.restore_button.click()
    assert tab.form["design.power"].text() == "0.9"


def test_the_search_finds_a_cheaper_design_with_the_same_chance(tab, wait_idle):
    before = tab.document.design.current
    page = tab.show_page("search")
    page.search_button.click()
    wait_idle()
    page.use_button.click()
    wait_idle()
    after = tab.document.design.current
    assert after.overall_power == pytest.approx(before.overall_power, abs=1e-3)
    assert after.expected_events < before.expected_events


def test_calibrating_cox_gives_m_near_four(tab, wait_idle):
    tab.form["analysis.method"].choose("cox")
    tab.form.events.calibrate_button.click()
    page = tab.show_page("calibration")
    assert "no scenario" in page.results.empty.title.text()
    lines = {"intercept_mean": 0.0, "slope_mean": 0.0, "intercept_variance": 1.0, "slope_variance": 1.0}
    scenario = Scenario(0.0, association=0.0, error_variance=1.0, hazard=0.5, patients_per_week=3.0, **lines)
    tab.document.set("scenario", scenario)
    tab.form.events.calibrate_button.click()
    wait_idle()
    assert tab.document.value(M) == 5.3
    page.use_button.click()
    assert tab.document.value(M) == pytest.approx((4.1, 4.1), abs=0.2) and page.current


def test_m_never_crosses_to_the_other_scale_after_a_revert(tab, wait_idle):
    before = tab.document.study
    for _ in range(2):
        tab.form["analysis.method"].choose("rmst")
        assert tab.document.value(M) is None
        tab.document.edit(before)
    wait_idle()


def test_typed_log_hazard_ratios_are_never_read_as_years(tab, wait_idle):
    tab.document.set("looks", (Look(summary={"S1": Summary(-0.5, 0.3, 47)}),))
    before = tab.document.study
    tab.form["analysis.method"].choose("rmst")
    assert tab.document.study.looks[0].summary == {"S1": Summary(events=47)}
    tab.form["analysis.method"].choose("conditional-score")
    assert tab.document.study == before
    wait_idle()
