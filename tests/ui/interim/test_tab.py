import datetime
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

import resources
from core.data.summary import group, kaplan_meier
from core.report.blocks import Grid
from core.report.figure import Line, Points
from core.study.file import load_study
from core.study.model import Look
from tests.ui.interim.trials import (
    FIRST,
    LAST,
    PLANNED,
    RMST,
    figures,
    marks,
    rehearsed,
    typed,
    with_looks,
    words,
)
from ui.plots.widget import Plot


@pytest.fixture
def show(window, wait_idle):
    def open_study(study):
        window.document.open_copy(study)
        tab = window.show_tab("interim")
        wait_idle()
        return tab

    return open_study


def enter(form, name, *texts):
    for field, text in zip(form.summaries.fields[name].values(), texts, strict=True):
        field.setText(text)


def codes(tab):
    return [notice.code for notice in tab.notices.notices]


def test_an_empty_tab_says_what_to_do(show, window):
    tab = show(PLANNED)
    assert tab.results.empty.isVisible() and "Typed summaries" in tab.results.empty.text.text()
    tab.results.empty.button.click()
    assert window.current_tab == "data"


def test_typed_summaries_from_the_first_look_to_the_final_estimate(show, wait_idle):
    tab = show(PLANNED)
    first = tab.looks.forms[0]
    first.source.choose("summary")
    enter(first, "S1", "−0,58", "0.33", "46")
    assert first.summaries.ratios["S1"].text() == "0.56"
    wait_idle()
    assert "give the estimate" in first.message("looks.1.summary.S2") and not tab.banner.isVisible()
    enter(first, "S2", "0.05", "0.46", "24")
    wait_idle()
    assert tab.banner.text() == (
        "Continue in S1 only. Z = 1.76 lies between 0.79 and 3.03. The final analysis is at 200 events."
    )
    assert re.search(r"91\.0% under the design .* 96\.3% under the current", words(tab.view.pages["power"]))

    tab.looks.add_button.click()
    second = tab.looks.forms[1]
    assert not second["looks.2.summary.S2"].isVisible()
    enter(second, "S1", "-0.41", "0.16", "197")
    wait_idle()
    assert tab.banner.text().startswith("Efficacy is shown in S1.")
    final = words(tab.view.pages["final"])
    assert "p = 0.0103 (null hypothesis rejected)" in final
    assert "Adjusted | 0.69 (0.49 to 0.99)" in final and "Naive | 0.66 (0.49 to 0.91)" in final


def test_an_earlier_look_is_shown_as_it_stood_and_named_as_earlier(show, wait_idle):
    tab = show(with_looks(FIRST, LAST))
    tab.panel.show_page("final")
    tab.panel.stage.choose(1)
    wait_idle()
    assert tab.banner.text().startswith("At look 1: Continue in S1 only.") and tab.panel.page == "decision"
    assert "91.0%" in words(tab.view.pages["power"]) and "197" not in words(tab.view.pages["decision"])
    tab.panel.stage.choose(2)
    wait_idle()
    assert tab.banner.text().startswith("Efficacy is shown")


def test_a_short_last_look_shows_the_one_before_and_asks_beside_final(show, wait_idle):
    tab = show(with_looks(FIRST, typed(S1=(-0.41, 0.2, 120))))
    form = tab.looks.forms[1]
    assert "only 120 of the 200" in form.message("looks.2.final")
    assert tab.banner.text().startswith("At look 1: Continue") and codes(tab) == ["look-not-analysed"]
    assert (
        "only 120" not in tab.notices.notices[0].message and "looks.2.final" in tab.notices.notices[0].message
    )
    assert not tab.results.stale_reason and not tab.looks.add_button.isEnabled()
    form.final.click()
    wait_idle()
    assert tab.banner.text().startswith("The trial ends without showing efficacy")
    assert not form.message("looks.2.final") and "not rejected" in words(tab.view.pages["final"])


def test_going_on_past_a_non_binding_bound(show, wait_idle):
    study = with_looks(FIRST, typed(S1=(0.1, 0.2, 125)), timing=(0.6,), futility="non-binding")
    tab = show(study)
    assert "advises a stop" in tab.banner.text() and "If the trial stops here" in words(
        tab.view.pages["final"]
    )
    assert tab.looks.add_button.text() == "Go on past the bound to look 3"
    tab.looks.add_button.click()
    enter(tab.looks.forms[2], "S1", "-0.45", "0.155", "210")
    wait_idle()
    assert "went on past the non-binding futility bound of look 2" in words(tab.view.pages["decision"])


def test_an_overrun_that_reverses_is_told_beside_the_decision(show, wait_idle):
    tab = show(with_looks(FIRST, LAST))
    tab.looks.add_button.click()
    assert tab.looks.forms[2].overrun.value
    enter(tab.looks.forms[2], "S1", "-0.25", "0.155", "210")
    wait_idle()
    assert tab.banner.text().startswith("Efficacy is shown") and codes(tab) == ["overrun-reverses"]
    assert tab.banner.property("tone") == "warning" and "Z = 1.61" in words(tab.view.pages["overrun"])
    tab.looks.forms[2].overrun.click()
    wait_idle()
    assert "after the trial stopped" in tab.looks.forms[2].message("looks.3.overrun")


def test_a_result_never_looks_current_after_its_inputs_have_changed(show, wait_idle, qtbot):
    tab = show(with_looks(FIRST))
    field = tab.looks.forms[0].summaries.fields["S1"]["estimate"]
    field.setText("-0.7")
    assert tab.view is None and tab.results.stale_reason
    wait_idle()
    assert "Z = 2.12" in tab.banner.text() and not tab.results.stale_reason
    field.setText("-0.7x")
    assert tab.view is None and "cannot be read" in tab.results.stale_reason
    assert tab.looks.forms[0].summaries.ratios["S1"].text() == ""
    field.setText("-0.7")
    assert not tab.results.stale_reason
    tab.document.set("design.alpha", 7.0)
    wait_idle()
    assert not tab.banner.isVisible() and 'href="design.alpha"' in QLabel.text(tab.results.empty.text)


def test_changes_made_in_another_tab_are_analysed_on_return(show, window, wait_idle):
    tab = show(with_looks(FIRST))
    window.show_tab("data")
    window.document.set("looks.1.summary.S1.estimate", -1.2)
    wait_idle()
    window.show_tab("interim")
    assert tab.view is None and (tab.results.stale_reason or not tab.banner.isVisible())
    wait_idle()
    assert tab.banner.text().startswith("Stop for efficacy in S1")


def test_switching_the_source_and_back_loses_nothing(show):
    tab = show(with_looks(FIRST))
    tab.looks.forms[0].source.choose("data")
    assert tab.document.study.looks == (Look(),)
    tab.looks.forms[0].source.choose("summary")
    assert tab.document.study.looks == (FIRST,)


def test_a_fallback_stays_in_sight_on_every_page_and_without_one_there_is_no_decision(
    show, shared, wait_idle
):
    tab = show(load_study(shared / "studies" / "checkpac.toml"))
    tab.panel.show_page("methods")
    assert tab.banner.text().startswith("Continue in S1 only.")
    assert codes(tab) == ["fallback"] and tab.notices.isVisible()
    methods = words(tab.view.pages["methods"])
    assert methods.count("(decides)") == methods.count("Cox with biomarker* (decides)") == 3
    assert "no stable root" in methods and "the root folds back" in words(tab.view.pages["trust"])
    tab.document.set("analysis.fallback", "none")
    wait_idle()
    assert tab.banner.text().startswith("No decision at look 1.") and "(decides)" not in words(
        tab.view.pages["methods"]
    )
    assert not tab.view.pages["power"] and not tab.looks.add_button.isEnabled()


def test_a_plain_hazard_ratio_against_an_efficacy_decision_takes_away_its_green(show, tmp_path):
    # The drug raises the biomarker so much that it harms, though it helps at any given level.
    scenario = replace(RMST.scenario, log_hazard_ratio=(-1.5, 0.0), treatment_slope=(5.0, 0.0))
    study, _ = rehearsed(
        replace(PLANNED, scenario=scenario), tmp_path, lambda outcome: outcome["decision"] == 1
    )
    tab = show(study)
    assert (
        tab.view.analysis.evidence[-1].plain.estimate > 0 and "plain Cox hazard ratio is" in tab.banner.text()
    )
    assert "plain-hazard-ratio-disagrees" in codes(tab) and tab.banner.property("tone") == "warning"


def test_the_example_has_every_check_with_its_plots_and_a_forecast_that_follows_the_rate(
    show, wait_idle, qtbot, monkeypatch
):
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)
    tab = show(load_study(resources.EXAMPLE))
    findings = tab.view.analysis.evidence[0].diagnostics.findings
    assert all(finding.answer in words(tab.view.pages["trust"]) for finding in findings)
    tab.panel.show_page("trust")
    plots = sum(len(finding.plots) for finding in findings)
    qtbot.waitUntil(
        lambda: sum(bool(p.figure) for p in tab.panel.columns["trust"].findChildren(Plot)) == plots
    )

    page, dates = tab.panel.forecast, []
    tab.panel.show_page("forecast")
    for rate in ("", "8"):
        page.rate.setText(rate)
        wait_idle()
        dates.append(
            datetime.date.fromisoformat(re.search(r"expected on (\S+)", words(page.column.blocks))[1])
        )
    assert tab.document.study.looks[0].cutoff < dates[1] < dates[0] and not page.results.stale_reason
    page.rate.setText("fast")
    assert page.problem.isVisible() and page.results.stale_reason


def test_a_changed_file_is_analysed_again(show, tmp_path, wait_idle, qtbot):
    folder = shutil.copytree(resources.EXAMPLE.parent, tmp_path / "example")
    tab, file = show(load_study(folder / "study.toml")), folder / "patients.csv"
    z = tab.view.analysis.looks[0].populations["full"].z
    swapped = file.read_text("utf-8").replace("Control", "@").replace("Experimental", "Control")
    with qtbot.waitSignal(tab.document.files_changed):
        file.write_text(swapped.replace("@", "Experimental"), "utf-8")
    wait_idle()
    assert tab.view.analysis.looks[0].populations["full"].z == pytest.approx(-z)


def test_rmst_has_its_own_scale_sign_parameters_and_curves(show, tmp_path):
    study, _ = rehearsed(RMST, tmp_path, lambda outcome: outcome["looks"] == 2 and outcome["selected"] == 1)
    tab = show(replace(study, looks=study.looks[:1]))
    look, pages = tab.view.analysis.looks[0], tab.view.pages
    forest = figures(pages["decision"])[1]
    assert "benefit is above 0" in forest.x.label and not forest.x.log
    assert marks(forest, Points)[0].x[0] == look.populations["S1"].estimate > 0 < look.z
    tables = [block for block in pages["decision"] if isinstance(block, Grid)]
    assert tables and "hazard ratio" not in words([*pages["power"], *tables]).lower()
    assert "up to 1.5 years" in tab.panel.circumstances.text()
    assert re.search(r"Association, γ \| [\d.]+ \([\d.]+\)", words(pages["survival"]))
    for arm, name in enumerate(("Control", "Experimental")):
        fitted = marks(figures(pages["survival"])[0], Line, f"{name}, fitted")[0]
        observed = kaplan_meier(group(tab.view.analysis.evidence[0].data.cohort, 1, arm))
        at_half_a_year = observed.share[observed.time <= 0.5][-1]
        assert np.interp(6, fitted.x, fitted.y) == pytest.approx(at_half_a_year, abs=0.12)
    tab.looks.forms[0].source.choose("summary")
    assert not tab.looks.forms[0].summaries.ratios
