import pytest

from core.study.model import Look, Summary
from tests.ui.design.reading import table


@pytest.fixture
def guided(tab, wait_idle):
    tab.form["design.kind"].choose("guided")
    wait_idle()
    return tab


def shown(form):
    return {key for key, row in form.rows.items() if row.visible}


def pages(tab):
    return [name for index, name in enumerate(tab.pages.names) if tab.pages.isTabVisible(index)]


def test_switching_the_kind_switches_the_method_and_loses_nothing(tab, wait_idle):
    tab.form["analysis.method"].choose("cox")
    tab.form["design.futility"].choose("none")
    tab.document.set("looks", (Look(summary={"S1": Summary(-0.5, 0.3, 47)}),))
    before = tab.document.study
    tab.show_page("error")
    tab.form["design.kind"].choose("guided")
    wait_idle()
    design = tab.document.design.current
    assert (design.method, design.events_per_information, design.notices) == ("log-rank", (4, 4), ())
    assert tab.document.study.looks[0].summary == {"S1": Summary(events=47)}
    assert tab.form["analysis.method"].values == ["log-rank"]
    assert pages(tab) == ["overview", "timeline", "compare"] and tab.pages.current == "overview"
    tab.form.alpha_shares.lines[0].number.setText("0.4")
    tab.form["design.kind"].choose("threshold")
    assert tab.document.study == before and len(pages(tab)) == 8
    tab.form["design.kind"].choose("guided")
    assert tab.document.study.design.alpha_shares == {"S1": 0.4, "full": 0.5}
    wait_idle()


def test_only_the_keys_that_are_read_are_shown(guided, wait_idle):
    rows = shown(guided.form)
    assert {"design.alpha_shares", "analysis.strata", "analysis.better"} <= rows
    assert not rows & {"design.futility", "design.nominal_alpha", "analysis.horizon", "analysis.fallback"}
    guided.form.keep_if.adder.choose("rmst")
    assert shown(guided.form) - rows == {
        f"analysis.{key}" for key in ("horizon", "knots", "trajectory", "below_limit")
    }
    guided.form["analysis.trajectory"].choose("response")
    assert "analysis.response_weeks" in shown(guided.form)
    wait_idle()


def test_each_candidate_has_its_boundaries(guided, qtbot, wait_idle):
    shares = guided.form.alpha_shares
    shares.lines[1].number.setText("0.3")
    shares.adder.choose("S2")
    assert guided.document.study.design.alpha_shares == {"S1": 0.5, "full": 0.3, "S2": 0.2}
    wait_idle()
    last = [
        (row[0], row[-1]) for row in table(guided.show_page("overview"), "Events and").rows if row[1] == "2"
    ]
    assert last == [("S1", "0.0125"), ("Full population", "0.0075"), ("S2", "0.005")]
    shares.lines[2].number.setText("0.9")
    qtbot.waitUntil(lambda: "add up to 1.7" in guided.form.message("design.alpha_shares"))
    assert "add up" not in guided.banner.text() and "“Shares of α”" in guided.banner.text()
    shares.default_button.click()
    assert [line.number.text() for line in shares.lines if line.number.isVisible()] == ["0.5", "0.5"]
    wait_idle()


def test_eight_subgroups(guided, wait_idle):
    while guided.form.subgroups.add_button.isVisible():
        guided.form.subgroups.add_button.click()
    wait_idle()
    assert len(guided.form.subgroups.names) == len(guided.document.design.current.subgroups) == 8


def test_strata_are_typed_or_chosen_from_the_free_columns(guided, tmp_path, wait_idle):
    (tmp_path / "patients.csv").write_text("id,days,R&D site,age\n1,5,a,60\n")
    guided.document.update({"patients.file": str(tmp_path / "patients.csv"), "patients.id": "ID"})
    guided.document.set("patients.time", "days")
    wait_idle()
    strata = guided.form.analysis.strata
    strata.field.setText("later; ")
    strata.list_columns()
    assert [action.text() for action in strata.menu.actions()] == ["R&&D site", "age"]
    strata.menu.actions()[0].trigger()
    assert guided.document.study.analysis.strata == ("later", "R&D site")
    assert strata.field.text() == "later; R&D site"
    wait_idle()
